"""Steps a session on a thread of its own, so that decoding and saving never delay a flash."""

import threading
import time

from speller.flashing.scheduler import in_the_way
from speller.session import Session

STEP_S = 0.008


class Worker:
    """Runs until stopped or until the session raises; either way it closes the session."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="session", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=10)

    def _run(self) -> None:
        try:
            while not self._stopping.is_set():
                if not in_the_way(self.session.slack_s(), STEP_S):
                    self.session.step()
                time.sleep(STEP_S)  # on Windows, Event.wait takes 16 ms at least
        finally:
            self.session.close()
