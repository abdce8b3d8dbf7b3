"""Puts together a session in which a person writes what they like."""

from __future__ import annotations

from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from calibration.online import DecodeOptions, Selection
from calibration.profile import Profile, load_profile
from drivers.acquisition import Acquisition
from drivers.errors import FileError
from drivers.source import Clock, now
from speller import outputs
from speller.activity import Activity, Event
from speller.engine import Engine
from speller.keeping import AdaptationKeeper, HistoryKeeper, RunRecording
from speller.language import load_language
from speller.layout import load_layout
from speller.lifeline import Lifeline
from speller.message.composer import Composer
from speller.people import Person
from speller.session import Session
from speller.settings import Settings
from speller.switch.profiles import load_models
from speller.trials import MOST_REPETITIONS, SheetWriter, Trials
from speller.voice import Voice

if TYPE_CHECKING:
    from calibration.tasks.model import TaskModel

SELECTIONS_KEPT = 10_000


@dataclass(frozen=True)
class Plan:
    """All that a sitting needs besides the signal."""

    settings: Settings
    profile: Profile | None = None
    options: DecodeOptions | None = None
    """By default, those that the settings imply."""
    person: Person | None = None
    """Keeps the message, the recordings and the history. Without one, the text is only in memory."""
    profile_path: Path | None = None
    """Where to save what the decoder learns."""
    voice: Voice | None = None
    seed: int | None = None
    switch: TaskModel | None = None
    """Does what the setting ``switch_action`` says."""


def plan_for(person: Person, settings: Settings) -> Plan:
    """Return a person's usual plan. If they have no profile, what is learned becomes their first."""
    path = person.current_profile
    profile, switch = load_models(path, person, settings.switch_action)
    path = path or person.new_profile_path()
    return Plan(settings, profile, None, person, path, Voice(settings.language), switch=switch)


class Spelling:
    """One sitting. It is one session, unless a failure calls for another, which takes over the message."""

    def __init__(self, acquisition: Acquisition, plan: Plan, *, clock: Clock = now) -> None:
        self.acquisition, self.plan = acquisition, plan
        self.selections: deque[Selection] = deque(maxlen=SELECTIONS_KEPT)
        self.recordings: list[Path] = []
        self._clock = clock
        self._layout = load_layout(plan.settings.layout, plan.settings.language)
        self._language = load_language(plan.settings.language)
        self.composer = self._compose()
        self._used = False

    def new_session(self) -> Session:
        if self._used:
            self._take_over()
        self._used = True
        plan, settings, info = self.plan, self.plan.settings, self.acquisition.info
        options = plan.options or DecodeOptions(confidence=settings.confidence)
        self.engine = Engine(SheetWriter(self.composer), plan.profile, info.channels, info.rate_hz, options)
        repetitions = options.repetitions or MOST_REPETITIONS
        trials = Trials(self.composer, self.engine, settings, repetitions=repetitions, seed=plan.seed)
        activity: Activity = trials
        if plan.switch:
            from speller.switch.live import with_switch

            activity = with_switch(trials, self.composer, plan.switch, info, settings, plan.voice)
        session = Session(
            self.acquisition,
            activity,
            display_delay_s=settings.display_delay_s,
            bridge_losses=settings.bridge_losses,
            clock=self._clock,
        )
        session.on_event.append(self._notice)
        Lifeline(session, self._clock)
        if plan.voice:
            outputs.speak_aloud(session, plan.voice)
        if settings.type_outside:
            outputs.type_outside(session, self._layout.alphabet)
        if settings.publish_markers:
            outputs.publish_markers(session, self._clock, display_delay_s=settings.display_delay_s)
        # A simulated brain must not teach a real person's profile.
        learns = options.adapt and settings.switch_action != "scan" and settings.device.lower() != "sim"
        if plan.profile_path and learns:
            AdaptationKeeper(session, self.engine, plan.profile_path)
        if plan.person:
            HistoryKeeper(session, plan.person, self._clock)
            if settings.record_spelling:
                self._record(session, plan.person, options)
        return session

    def _compose(self) -> Composer:
        store = self.plan.person.message_store() if self.plan.person else None
        return Composer(self._layout, self._language, store=store)

    def _take_over(self) -> None:
        before, self.composer = self.composer, self._compose()
        if self.composer.text != before.text:  # it was never on disk, or the disk failed
            self.composer.set_text(before.text)
        self.composer.set_asleep(before.asleep)
        if self.plan.profile_path:
            with suppress(FileError):  # what the last session learned, if it could be saved
                self.plan = replace(self.plan, profile=load_profile(self.plan.profile_path))

    def _record(self, session: Session, person: Person, options: DecodeOptions) -> None:
        recording = RunRecording(
            session, person.recordings_folder, "spelling", {"confidence": options.confidence}
        )
        self.recordings.append(recording.path)
        if self.plan.profile:
            recording.keep_starting_profile(self.plan.profile)

    def _notice(self, event: Event) -> None:
        if isinstance(event, Selection):
            self.selections.append(event)
