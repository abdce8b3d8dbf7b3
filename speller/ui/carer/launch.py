"""Free spelling, from the press of Spell until the matrix closes."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject

from assets.translation import Text, joined
from drivers.devices.kinds import NO_HEADSET
from drivers.errors import FileError
from speller.people import Person
from speller.runtime.background import in_thread
from speller.settings import Settings
from speller.ui.widgets import Signal, when_done

if TYPE_CHECKING:
    from speller.modes.spelling import SpellingRun
    from speller.run.crash_note import Note
    from speller.runtime.signal_monitor import SignalMonitor
    from speller.ui.person.session_windows import SessionWindows

UNCONNECTED = Text("The headset is not connected. To use it once it is, press Finish and then Spell.")


class Launch(QObject):
    """Loads the person's profile and language in the background, then opens the matrix.

    Without a ``monitor`` the headset is not connected, and the person writes with a switch or a pointer.
    """

    news = Signal(str)
    """This carries what the carer's bar says."""
    changed = Signal(object)
    """This carries the settings that were changed during the run, by name."""
    ended = Signal(object)
    """This carries the reason, if the run could not begin."""

    def __init__(
        self,
        person: Person,
        settings: Settings,
        monitor: SignalMonitor | None,
        interrupted: Note | None = None,
    ) -> None:
        super().__init__()
        self.run: SpellingRun | None = None
        self.windows: SessionWindows | None = None
        """There is no run and there are no windows while it loads."""
        self._monitor, self._interrupted = monitor, interrupted
        when_done(in_thread(lambda: _prepare(person, settings, monitor)), self, self._open, self.ended.emit)

    @property
    def call(self) -> str:
        """What the strip below the matrix says of the open calls and the conditions; empty without a call."""
        if not (self.run and self.windows and self.run.calls.open):
            return ""
        bar = self.windows.window.carer_bar
        return f"{bar.alert.text()} {bar.words.text()}".strip()

    def _open(self, run: SpellingRun) -> None:
        from speller.ui.person.session_windows import SessionWindows

        if note := self._interrupted:
            run.stopped, run.asleep = note.stopped, note.asleep
        run.on_change = self.changed.emit
        self.windows, self.run = SessionWindows(run, monitor=self._monitor), run
        self.windows.window.carer_bar.changed.connect(self.news)
        self.windows.window.closed.connect(lambda: self.ended.emit(""))


def _prepare(person: Person, settings: Settings, monitor: SignalMonitor | None) -> SpellingRun:
    from drivers.devices.no_headset import no_signal
    from speller.modes.spelling import SpellingRun, plan_for

    if not monitor:
        settings = replace(settings, device=NO_HEADSET)
    try:
        plan = plan_for(person, settings)
    except FileError as error:
        raise FileError(joined([str(error), Text("Earlier calibrations are under Records.")])) from error
    if monitor:
        return SpellingRun(monitor.acquisition, plan)
    run = SpellingRun(no_signal(), plan)
    run.conditions.set("headset", UNCONNECTED)
    return run
