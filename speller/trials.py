"""The rhythm of live use: time to find a key, flashes, the chosen key, and again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration.online import Selection
from drivers.recording import Flash, Samples
from speller.activity import Event, Noted, Phase, TrialStarted, View
from speller.copy_sheet import Collector, CopySheet
from speller.engine import Engine
from speller.flashing.patterns import make_pattern
from speller.flashing.scheduler import Ended, Order
from speller.message.composer import Composer
from speller.message.effects import Effect
from speller.settings import Settings

MOST_REPETITIONS = 15
SETTLING_S = 3.0
"""The least wait before the first flash, and after a break in the signal: amplifiers and filters ring."""

NO_KEY = {
    "idle": "No key was being watched, so nothing was typed.",
    "unsure": "The answer was not clear, so nothing was typed. Watch the key again.",
    "not locked": "Still learning this person's response. Keep watching the key you want.",
    "no signal": "Too much of the signal was missing, so nothing was typed. "
    "Check the electrodes and the radio link.",
}


@dataclass(frozen=True)
class SheetWriter:
    """Lets the engine write on a sheet. Live, a sheet is only ever asked about the trial under way."""

    sheet: Composer | CopySheet

    def prior(self, trial: int) -> Mapping[str, float]:
        return self.sheet.prior()

    def press(self, name: str | None, trial: int) -> Sequence[Effect]:
        return self.sheet.press(name, trial)


@dataclass
class _Trial:
    order: Order
    flashes: int = 0
    ended: bool = False
    decided: bool = False
    abandoned: bool = False


class Trials:
    """Runs one trial after another on a message or a copy sheet, for as long as there is a signal."""

    def __init__(
        self,
        sheet: Composer | CopySheet,
        engine: Engine | Collector,
        settings: Settings,
        *,
        repetitions: int = MOST_REPETITIONS,
        seed: int | None = None,
    ) -> None:
        self.sheet, self.engine = sheet, engine
        self._settings, self._repetitions = settings, repetitions
        self._rng = np.random.default_rng(seed)
        self._trial: _Trial | None = None
        self._until_s = 0.0
        self._time_s = 0.0
        self.view = View(sheet.page)
        self._show(Phase.WAITING, "Waiting for the signal…")

    def step(
        self,
        time_s: float,
        samples_uv: Samples,
        flashes: Sequence[Flash | Ended],
        *,
        problem: str,
        held: bool,
    ) -> Iterator[Event]:
        self._time_s = time_s
        if samples_uv.size:
            self.engine.add_samples(samples_uv)
        yield from self._take(flashes)
        if (problem or held) and self.view.phase is not Phase.DONE:
            yield from self.interrupt()
            self._show(Phase.HELD if held else Phase.WAITING, problem or "Paused.")
        else:
            yield from self._decide()
            yield from self._advance()

    def interrupt(self) -> Iterator[Event]:
        """Stop flashing and type nothing from the trial under way. The next step starts afresh."""
        trial = self._trial
        if trial and not trial.decided:
            trial.abandoned = trial.decided = True
            trial.order = replace(trial.order, active=False)
            if trial.flashes:
                self.engine.abandon_trial(trial.order.trial)
                yield Noted(trial.order.trial, {"abandoned": True})
        yield from self.engine.poll()
        self._show(Phase.WAITING)

    def _take(self, flashes: Sequence[Flash | Ended]) -> Iterator[Flash]:
        for item in flashes:
            trial = self._trial
            if trial is None or item.trial != trial.order.trial:
                continue
            if isinstance(item, Ended):
                trial.ended = True
                if trial.flashes:
                    self.engine.end_trial(item.trial)
                else:
                    trial.decided = True
                    self._read()
            elif not trial.abandoned:
                trial.flashes += 1
                self.engine.add_flash(item)
                yield item

    def _decide(self) -> Iterator[Event]:
        selection, heard = None, False
        for event in self.engine.poll():
            heard = True
            if isinstance(event, Selection) and self._trial:
                selection = event
                # Now, because typing the key, saving and predicting can take as long as a flash.
                self._trial.order = replace(self._trial.order, active=False)
                self.view = replace(self.view, order=self._trial.order)
            yield event
        if selection and self._trial:
            self._trial.decided = True
            self._until_s = self._time_s + self._settings.pause_s / 2
            silent = selection.key or self.sheet.asleep
            # The old page stays for a moment, so that the person sees which of its keys was chosen.
            self.view = replace(
                self.view,
                phase=Phase.CHOSEN,
                text=self.sheet.text,
                to_copy=self._to_copy.replace("_", " "),
                chosen=selection.key,
                belief=dict(self.engine.belief) or self.view.belief,
                message="" if silent else NO_KEY.get(selection.reason, NO_KEY["unsure"]),
                cue=None,
            )
        elif heard and self.view.phase is Phase.FLASHING:
            self.view = replace(self.view, belief=dict(self.engine.belief) or self.view.belief)

    def _advance(self) -> Iterator[Event]:
        phase, due = self.view.phase, self._time_s >= self._until_s
        if phase in (Phase.WAITING, Phase.HELD):
            self._read()
            self._until_s = max(self._until_s, self._time_s + SETTLING_S)
        elif phase is Phase.CHOSEN and due:
            self._read(self.view.message)
        elif phase is Phase.READING:
            if self.sheet.prompt and self.sheet.prompt != self.view.message:
                self._show(phase)
            if (self._trial is None or self._trial.ended) and self.engine.rest() and due:
                yield from self._begin()

    def _read(self, message: str = "") -> None:
        finished = isinstance(self.sheet, CopySheet) and not self.sheet.to_copy
        self._show(Phase.DONE if finished else Phase.READING, message)
        wait_s = self._settings.pause_s / 2 + self._settings.reading_s * self.sheet.needs_reading
        self._until_s = self._time_s + wait_s

    def _begin(self) -> Iterator[Event]:
        number = self._trial.order.trial + 1 if self._trial else 1
        prior, pace = dict(self.sheet.prior()), self._settings
        pattern = make_pattern(
            pace.pattern, self.sheet.page, prior, self._rng, interval_s=pace.flash_s + pace.gap_s
        )
        order = Order(number, pattern, pattern.repetition * self._repetitions, pace.flash_s, pace.gap_s)
        self._trial = _Trial(order)
        yield TrialStarted(number, self.view.cue)
        if note := self.sheet.note():
            yield Noted(number, note)
        self._show(Phase.FLASHING)
        self.view = replace(self.view, belief=prior)

    @property
    def _to_copy(self) -> str:
        return self.sheet.to_copy if isinstance(self.sheet, CopySheet) else ""

    def _show(self, phase: Phase, message: str = "") -> None:
        to_copy = self._to_copy
        running = phase in (Phase.READING, Phase.FLASHING)
        self.view = View(
            page=self.sheet.page,
            phase=phase,
            text=self.sheet.text,
            message=(self.sheet.prompt or message) if running else message,
            cue=to_copy[:1] or None,
            to_copy=to_copy.replace("_", " "),
            order=self._trial.order if self._trial else None,
            belief=self.view.belief,
            asleep=self.sheet.asleep,
        )
