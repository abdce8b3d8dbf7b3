"""What a session leaves on disk. A failing disk is reported, and spelling goes on."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from calibration.online import Selection
from calibration.profile import Profile, save_profile
from drivers import bridging
from drivers.errors import FileError
from drivers.files.recorder import Recorder, stamp
from drivers.recording import Flash
from drivers.source import Clock
from speller.activity import Event, Noted, Phase, TrialStarted
from speller.engine import Engine
from speller.message.effects import Edited, Unlearn, Warn
from speller.people import Person
from speller.session import Session

SAVE_EVERY = 20
"""Selections between two saves of what the decoder has learned."""
LONGEST_TRIAL_S = 90.0


class RunRecording:
    """Records a session as it happens. Attach it before the first step: replays need every sample."""

    def __init__(
        self, session: Session, folder: Path, task: str, note: Mapping[str, Any] | None = None
    ) -> None:
        info = session.acquisition.info
        self._recorder = Recorder(folder, f"task-{task}_acq-{stamp()}", info.channels, info.rate_hz)
        self._session, self._note = session, {**(note or {}), bridging.NOTE: bool(session.bridge)}
        self._cue: str | None = None
        self._undecided: int | None = None
        self._warned = False
        self.path = self._recorder.path
        session.on_samples.append(self._recorder.add_samples)
        session.on_event.append(self._notice)
        session.on_step.append(self._check)
        session.resources.callback(self._close)

    def keep_starting_profile(self, profile: Profile) -> None:
        """The profile goes on adapting, so a replay needs a copy of it as it was."""
        _save(
            self._session, profile, self.path.with_name(self.path.name.replace("_eeg.vhdr", "_start.profile"))
        )

    def _notice(self, event: Event) -> None:
        if isinstance(event, TrialStarted):
            self._cue, self._undecided = event.cue, event.trial
            self._recorder.add_note(event.trial, dict(self._note))
        elif isinstance(event, Flash):
            self._recorder.add_flash(event, self._cue)
        elif isinstance(event, Noted):
            self._recorder.add_note(event.trial, dict(event.note))
        elif isinstance(event, Selection) and event.trial == self._undecided:
            self._undecided = None

    def _close(self) -> None:
        if self._undecided is not None:  # a replay would take it for a whole trial, and type its best key
            self._recorder.add_note(self._undecided, {"abandoned": True})
        self._recorder.close()

    def _check(self) -> None:
        if self._recorder.warning and not self._warned:
            self._warned = True
            self._session.announce(Warn(self._recorder.warning))


class AdaptationKeeper:
    """Saves what the decoder has learned, now and then between trials and at the end."""

    def __init__(self, session: Session, engine: Engine, path: Path) -> None:
        self._session, self._engine, self._path = session, engine, path
        self._unsaved = 0
        session.on_event.append(self._notice)
        session.on_step.append(self._save_if_due)
        session.resources.callback(self._save)

    def _notice(self, event: Event) -> None:
        self._unsaved += isinstance(event, Selection) and event.key is not None

    def _save_if_due(self) -> None:
        if self._unsaved >= SAVE_EVERY and self._session.activity.view.phase is Phase.READING:
            self._save()

    def _save(self) -> None:
        if self._unsaved and (profile := self._engine.decoder.adapted_profile()):
            _save(self._session, profile, self._path)
        self._unsaved = 0


class HistoryKeeper:
    """Adds a session's accuracy and speed to the person's history when it closes."""

    def __init__(self, session: Session, person: Person, clock: Clock) -> None:
        self._session, self._person, self._clock = session, person, clock
        self._began_s = clock()
        self._busy_s = 0.0
        self._selections = self._wrong = self._characters = 0
        session.on_event.append(self._notice)
        session.resources.callback(self._save)

    def _notice(self, event: Event) -> None:
        if isinstance(event, Selection):
            # Time spent resting is not slow typing.
            spent_s, self._began_s = self._clock() - self._began_s, self._clock()
            if event.reason != "idle" and not self._session.activity.view.asleep:
                self._busy_s += min(spent_s, LONGEST_TRIAL_S)
            self._selections += event.key is not None
        elif isinstance(event, Unlearn):
            self._wrong += 1
        elif isinstance(event, Edited) and not event.whole_message:
            self._characters += len(event.inserted) - event.erased

    def _save(self) -> None:
        if self._selections:
            with suppress(FileError):  # the text matters, and this does not
                self._person.log_run(
                    "spelling",
                    duration_s=self._busy_s,
                    selections=self._selections,
                    wrong=self._wrong,
                    characters=max(0, self._characters),
                )


def _save(session: Session, profile: Profile, path: Path) -> None:
    try:
        save_profile(profile, path)
    except FileError as error:
        session.announce(Warn(str(error)))
