"""Feeds a recording's flashes to the decoder as its samples arrive."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from calibration.decision.places import places_in
from calibration.decision.stopping_rule import resting_in
from calibration.online import DecodeOptions, OnlineDecoder, Selection
from calibration.online.options import RULES
from calibration.profile import Profile
from drivers.errors import FileError
from drivers.recording import Recording
from speller.language.model import LanguageModel
from speller.layout import Key, Page
from speller.loop.activity import Arrived, Event, Phase, View, decode_into
from speller.loop.flash_scheduler import FlashLimit
from speller.message.transcript import Transcript
from speller.movement.sensors import sensors_in

USUAL_FLASH_S = 0.06
"""How long a replayed flash is shown if the recording does not say."""


class Replay:
    """Replays recordings, one after another, into one transcript. It never reads their targets."""

    view: View

    def __init__(
        self,
        first: Recording,
        profile: Profile | None,
        language: LanguageModel | None,
        options: DecodeOptions,
    ) -> None:
        self.transcript = Transcript(language)
        self._limit = FlashLimit()
        self._recorded_lit: tuple[str, ...] = ()
        self._load(first)
        self._as_it_ran = options.confidence == recorded_confidence(first)
        self.decoder = OnlineDecoder(
            profile, first.channels, first.rate_hz, prior=self._prior, options=options.as_in(first)
        )

    def follow_with(self, recording: Recording) -> None:
        """Go on with another recording, keeping the text and what was learned."""
        self._load(recording)
        self.decoder.next_recording(recording.channels, recording.rate_hz)

    def play(self) -> Iterator[Event]:
        """Run through the whole recording at once, a second of samples at a time."""
        samples, size = self._recording.samples_uv, round(self._recording.rate_hz)
        for start in range(0, samples.shape[1], size):
            yield from self.step(Arrived(0.0, samples[:, start : start + size]))

    def step(self, arrived: Arrived) -> Iterator[Event]:
        if self.view.phase is Phase.DONE:
            return
        samples_uv, stopped = arrived.samples_uv, arrived.stopped
        if samples_uv.size:
            self.decoder.add_samples(samples_uv)
            self._heard += samples_uv.shape[1]
        over = self._heard >= self._recording.samples_uv.shape[1]
        heard_s = self._heard / self._recording.rate_hz
        self._add_flashes(math.inf if over else heard_s)
        if over:
            self.decoder.finish()
        chosen = self.view.chosen
        for event in decode_into(self.transcript.press, self.decoder):
            if isinstance(event, Selection):
                chosen, self._chosen_until_s = event.key, heard_s + 1
            yield event
        last = self._recording.flashes[self._next - 1]
        lit = 0 <= heard_s - last.onset_s < (last.duration_s or USUAL_FLASH_S)
        self.view = replace(
            self.view,
            phase=Phase.DONE if over else Phase.STOPPED if stopped else Phase.FLASHING,
            text=self.transcript.text,
            message="The replay goes on without flashes." if stopped else f"Replaying {self._recording.name}",
            lit=self._shown(last.keys if lit and not stopped else (), arrived.time_s),
            chosen=chosen if heard_s < self._chosen_until_s else None,
            belief=self.decoder.belief,
        )

    def _shown(self, keys: tuple[str, ...], time_s: float) -> tuple[str, ...]:
        """Return the keys to light, leaving out a flash that would break the limit at this speed."""
        if keys == self._recorded_lit:
            return self.view.lit
        self._recorded_lit = keys
        self._limit.went_dark(self.view.lit, time_s)
        return keys if time_s >= self._limit.earliest_s(keys) else ()

    def _prior(self, trial: int) -> Mapping[str, float]:
        note = self._recording.notes.get(trial, {})
        if self._as_it_ran and (confidence := _confidence_in(note)):
            self.decoder.set_confidence(confidence)  # a carer may have changed it during the run
        self.decoder.typed_live = _typed_live(self._recording.notes, trial) if self._as_it_ran else None
        self.decoder.places, self.decoder.resting = places_in(note), resting_in(note)
        prior = self.transcript.prior(trial)
        self.decoder.sensors = sensors_in(note, prior, self.decoder.places)
        return prior

    def _load(self, recording: Recording) -> None:
        if not recording.flashes:
            raise FileError(
                f"{recording.name} has no flashes, so there is nothing to decode. "
                "Put an events table (NAME_events.tsv) beside it."
            )
        self._recording = recording
        self._heard = self._next = 0
        self._chosen_until_s = 0.0
        self._last = {flash.trial: index for index, flash in enumerate(recording.flashes)}
        self._abandon = {trial for trial, note in recording.notes.items() if note.get("abandoned")}
        self.transcript.load(recording.keys, recording.notes)
        page = infer_page(flash.keys for flash in recording.flashes)
        self.view = View(page, Phase.READING)

    def _add_flashes(self, until_s: float) -> None:
        flashes = self._recording.flashes
        while self._next < len(flashes) and (flash := flashes[self._next]).onset_s <= until_s:
            self.decoder.add_flash(flash)
            if flash.trial in self._abandon:
                self._abandon.remove(flash.trial)
                self.decoder.abandon_trial(flash.trial)
            if self._last[flash.trial] == self._next:
                self.decoder.end_trial(flash.trial)
            self._next += 1


def recorded_confidence(recording: Recording) -> float | None:
    """Return the stopping threshold of the live run that made a recording, if it was one."""
    return next(filter(None, map(_confidence_in, recording.notes.values())), None)


def _typed_live(notes: Mapping[int, Mapping[str, Any]], trial: int) -> bool | None:
    """Return whether a trial of an earlier version's run typed a key, which changed the next trial's note."""
    now, following = notes.get(trial, {}), notes.get(trial + 1, {})
    if now.get("rules") == RULES or "message" not in now or "message" not in following:
        return None
    return bool(now["message"] != following["message"])


def _confidence_in(note: Mapping[str, Any]) -> float | None:
    value = note.get("confidence")
    return value if isinstance(value, float) and 0.5 <= value < 1 else None


def infer_page(flashes: Iterable[tuple[str, ...]]) -> Page:
    """Lay out a recording's keys: as its matrix if it flashed rows and columns, else in a square."""
    groups = {frozenset(keys) for keys in flashes if keys}
    names = sorted(frozenset().union(*groups), key=lambda name: (len(name) > 1, not name.isalpha(), name))
    top = next((group for group in groups if group >= set(names[:2])), frozenset())
    rows = sorted(
        (group for group in groups if group == top or not group & top),
        key=lambda row: min(map(names.index, row)),
    )
    columns = sorted(groups - set(rows), key=lambda column: min(map(names.index, column & top)))
    grid = [[min(row & column, default="") for column in columns] for row in rows]
    if sorted(name for line in grid for name in line) != sorted(names):
        width = math.ceil(math.sqrt(len(names))) or 1
        grid = [names[start : start + width] for start in range(0, len(names), width)]
    return Page("replay", tuple(tuple(Key(name, name) for name in line) for line in grid))
