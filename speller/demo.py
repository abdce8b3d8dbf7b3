"""The demo: a rehearsal on our own simulator, which can then go on in real time."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from drivers.devices.kinds import NO_HEADSET
from drivers.devices.no_headset import no_signal
from drivers.devices.simulator import Simulator
from drivers.source import now
from speller.layout import load_layout
from speller.loop.session import Hooks, Session
from speller.modes.spelling import Plan, SpellingRun
from speller.paradigms import paradigm_of, pattern_of
from speller.rehearsal import CALIBRATION_TEXT, Rehearsal
from speller.settings import Settings
from speller.simulation.person import train_simulated
from speller.simulation.typist import as_goal, next_key
from speller.voice import Voice

HEAD_START_S = 300.0
"""The demo's clock starts at least this far in the past, to calibrate and then join the real one."""
TRIES_PER_CHARACTER = 12
"""After this many selections for each character, the simulated person gives up."""


def _head_start_s(settings: Settings) -> float:
    """Return more than a calibration takes. No key needs over 120 flashes, and ten seconds around them."""
    paradigm = pattern_of(settings)
    interval_s = sum(paradigm.pace(paradigm.calibration_page(), settings.flash_s, settings.gap_s))
    return max(HEAD_START_S, len(paradigm.keys_to_copy(CALIBRATION_TEXT)) * (120 * interval_s + 10))


class Demo(Rehearsal):
    """A simulated person who is calibrated and then writes a text.

    Making one takes a few seconds. Then either ``run_headless``, or ``go_live`` and show it.
    """

    def __init__(self, text: str, plan: Plan, *, seed: int = 0) -> None:
        self.goal = as_goal(load_layout(plan.settings.layout, plan.settings.language), text)
        self.start_s = now() - _head_start_s(plan.settings)
        super().__init__(lambda clock: Simulator(seed=seed, clock=clock))
        self.plan = replace(plan, seed=seed)
        if not paradigm_of(plan.settings).modality:
            self.plan = replace(self.plan, switch=train_simulated(self.acquisition, self.clock, seed=seed))
        else:
            self.calibrate()
        self.aim_at(self.goal)
        self.finished, self._checked = False, -1
        self._selections = self.spelling.selections  # loads the language now, off the window's thread

    @property
    def text(self) -> str:
        """What was typed, without the space that follows a suggestion."""
        text = self.spelling.composer.text
        return self.goal if text == f"{self.goal} " else text

    def run_headless(self, on_text: Callable[[str], None] = lambda text: None) -> None:
        shown = ""
        with closing(self.new_session()):
            while not self.finished:
                self.run(1.0, until=lambda: self.finished)
                if shown != self.text:
                    on_text(shown := self.text)

    def go_live(self) -> None:
        """Catch up with the real clock, and from then on stream on the acquisition thread."""
        while self.clock() < now() - 0.05:
            self.clock.time_s = min(self.clock() + 0.5, now())
            self.acquisition.step()
        self.clock.released = True
        self.acquisition.start()

    def _attach(self, session: Session) -> None:
        super()._attach(session)
        session.listen(Hooks(on_step=self._check))

    def _check(self) -> None:
        if self._checked != (made := len(self._selections)):
            self._checked = made
            given_up = made >= TRIES_PER_CHARACTER * (len(self.goal) + 1)
            self.finished = given_up or next_key(self.spelling.composer, self.goal) is None


def without_headset(settings: Settings) -> SpellingRun:
    """Return a run in which a newcomer writes with a switch or a pointer. It keeps nothing."""
    return SpellingRun(no_signal(), Plan(replace(settings, device=NO_HEADSET), voice=Voice(settings)))
