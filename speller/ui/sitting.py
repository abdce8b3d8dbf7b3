"""Free spelling, from the press of Spell until the matrix closes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject

from drivers.errors import FileError
from speller.background import in_thread
from speller.people import Person
from speller.settings import Settings
from speller.ui.parts import Signal
from speller.ui.waiting import when_done

if TYPE_CHECKING:
    from speller.monitor import Monitor
    from speller.spelling import Spelling
    from speller.ui.showing import Showing


class Sitting(QObject):
    """Loads the person's profile and language in the background, then opens the matrix."""

    news = Signal(str)
    """What the carer's bar says."""
    ended = Signal(str)
    """With the reason, if it could not begin."""

    def __init__(self, person: Person, settings: Settings, monitor: Monitor) -> None:
        super().__init__()
        self.showing: Showing | None = None
        """None while loading."""
        self._settings, self._monitor = settings, monitor
        when_done(in_thread(lambda: _prepare(person, settings, monitor)), self, self._open, self.ended.emit)

    def _open(self, spelling: Spelling) -> None:
        from speller.ui.showing import Showing

        voice = spelling.plan.voice
        self.showing = Showing(spelling.new_session, self._settings, voice=voice, monitor=self._monitor)
        stage = self.showing.stage
        stage.carer_bar.changed.connect(self.news)
        stage.closed.connect(lambda: self.ended.emit(""))
        if voice:
            stage.closed.connect(voice.close)


def _prepare(person: Person, settings: Settings, monitor: Monitor) -> Spelling:
    from speller.spelling import Spelling, plan_for

    try:
        plan = plan_for(person, settings)
    except FileError as error:
        raise FileError(f"{error} Earlier calibrations are under Records.") from error
    return Spelling(monitor.acquisition, plan)
