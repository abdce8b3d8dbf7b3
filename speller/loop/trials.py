"""The rhythm of live use: time to find a key, flashes, the chosen key, and again."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from assets.translation import Text
from calibration.decision import places
from calibration.decision.stopping_rule import resting_in
from calibration.epochs import modality
from calibration.online import OnlineDecoder, Selection
from drivers.recording import Flash
from speller.layout import Action
from speller.loop.activity import (
    MISFIT,
    SWITCH,
    Arrived,
    Event,
    Noted,
    Phase,
    TrialStarted,
    View,
    decode_into,
)
from speller.loop.flash_scheduler import Ended, Order
from speller.message.copy_text import CopyText
from speller.message.effects import Effect, Warn
from speller.message.gaze import EEG_TRUST
from speller.message.writer import Writer
from speller.paradigms import pattern_of
from speller.paradigms.paradigm import Turn
from speller.settings import Settings

MOST_REPETITIONS = 15
RESPONSE_S = 1.0
"""This much EEG is collected after a trial's last flash."""
SHOWN_S, LEAST_WAIT_S = 0.5, 1.0
"""At a learned pace: how long the chosen key is shown, and the least time from then to the next flash."""
SETTLING_S = 3.0
"""The least wait before the first flash, and after a break in the signal: amplifiers and filters ring."""
ANSWER_CONFIDENCE = 0.999
"""A false Yes or No can do harm, so an answer that is less sure than this must be confirmed.
Pages that send a message or operate the home ask for as much."""

NO_KEY = {
    "idle": Text("No key was being watched, so nothing was typed."),
    "unsure": Text("The answer was not clear, so nothing was typed. Watch the key again."),
    "not locked": Text("Still learning this person's response. Keep watching the key you want."),
    "no signal": Text(
        "Too much of the signal was missing, so nothing was typed. Check the electrodes and the radio link."
    ),
}


class Trials:
    """An activity that runs one trial after another on a writer, for as long as there is a signal.

    Without a ``decoder`` the writer is a ``CopyText``, and a trial is done once its EEG has arrived.
    ``settings`` gives the live settings, so that a change counts from the next trial on.
    """

    def __init__(
        self,
        writer: Writer,
        decoder: OnlineDecoder | None,
        settings: Callable[[], Settings],
        rate_hz: float,
        *,
        repetitions: int = MOST_REPETITIONS,
        seed: int | None = None,
    ) -> None:
        self.writer, self.decoder = writer, decoder
        self.least_interval_s = 0.0
        """The flashes of the next trial begin at least this far apart, whatever the settings say."""
        self.heard_s = 0.0
        """The present position in the stream."""
        self._live_settings = settings
        self._rate_hz, self._repetitions = rate_hz, repetitions
        self._rng = np.random.default_rng(seed)
        self._order: Order | None = None
        """The latest trial's order is active until that trial is decided."""
        self._flashes: list[Flash] = []
        self._ended, self._abandoned = True, False
        self._looks = 0
        self._learned_wait_s: float | None = None
        self._time_s = self._until_s = 0.0
        self._turn = self._next_turn = Turn(writer.page)
        self.view = View(writer.page)
        self._show(Phase.WAITING, Text("Waiting for the signal…"))

    @property
    def settings(self) -> Settings:
        return self._live_settings()

    def step(self, arrived: Arrived) -> Iterator[Event]:
        self._time_s = arrived.time_s
        self.heard_s += arrived.samples_uv.shape[1] / self._rate_hz
        if self.decoder and arrived.samples_uv.size:
            self.decoder.add_samples(arrived.samples_uv)
        yield from self._take(arrived.flashes)
        if (arrived.problem or arrived.stopped) and self.view.phase is not Phase.DONE:
            yield from self.interrupt()
            self._show(
                Phase.STOPPED if arrived.stopped else Phase.WAITING, arrived.problem or Text("Stopped.")
            )
        else:
            yield from self._decide()
            yield from self._advance()

    def interrupt(self) -> Iterator[Event]:
        """Stop flashing and type nothing from the trial under way. The next step starts afresh."""
        if (order := self._order) and order.active:
            self._order, self._abandoned = replace(order, active=False), True
            if self._flashes:
                yield Noted(order.trial, {"abandoned": True})
                if self.decoder:
                    self.decoder.abandon_trial(order.trial)
                else:
                    yield from self._copied(order.trial, None)
        yield from self._outcomes()
        self._show(Phase.WAITING)

    def _take(self, flashes: Sequence[Flash | Ended]) -> Iterator[Flash]:
        for item in flashes:
            if self._order is None or item.trial != self._order.trial:
                continue
            if isinstance(item, Ended):
                self._ended = True
                if not self._flashes:
                    self._order = replace(self._order, active=False)
                    self._read()
                elif self.decoder:
                    self.decoder.end_trial(item.trial)
            elif not self._abandoned:
                self._flashes.append(item)
                if self.decoder:
                    self.decoder.add_flash(item)
                yield item

    def _outcomes(self) -> Iterator[Event]:
        if self.decoder:
            sure, attended = False, math.inf

            def press(key: str | None, trial: int) -> Sequence[Effect]:
                return self.writer.press(key, trial, sure=sure, attended=attended)

            for event in decode_into(press, self.decoder):
                if isinstance(event, Selection):  # it is pressed once this loop goes on
                    sure = event.probability >= ANSWER_CONFIDENCE
                    if pattern_of(self.settings).side_by_side:  # else looking selects nothing
                        attended = EEG_TRUST * event.attended
                        attended += max(0.0, event.evidence.get(SWITCH, 0.0))
                yield event
        elif (order := self._order) and order.active and self._ended:
            heard = self.heard_s >= self._flashes[-1].onset_s + RESPONSE_S
            yield from self._copied(order.trial, self._to_copy[0]) if heard else ()

    def _copied(self, trial: int, key: str | None) -> Iterator[Selection]:
        yield Selection(trial, key, math.nan, len(self._flashes), "copied" if key else "no signal")
        self.writer.press(key, trial)

    def _decide(self) -> Iterator[Event]:
        selection = None
        for event in self._outcomes():
            if isinstance(event, Selection) and self._order:
                selection = event
                # Now, because typing the key, saving and predicting can take as long as a flash.
                self._order = replace(self._order, active=False)
                self.view = replace(self.view, order=self._order)
            yield event
        if self.decoder and self.view.phase is Phase.FLASHING and self._looks != self.decoder.looks:
            self._looks = self.decoder.looks
            self.view = replace(self.view, belief=self.decoder.belief or self.view.belief)
        if selection:
            self._next_turn = self._turn.followed_by(selection.key)
            if note := self.writer.corrected_note():
                yield Noted(selection.trial, note)
            if self.decoder and self.decoder.misfit:  # told again and again, so that the call is repeated
                yield Warn(self.decoder.misfit, MISFIT)
            self._learned_wait_s = self._wait_after(selection)
            self._until_s = self._time_s + (SHOWN_S if self._learned_wait_s else self.settings.pause_s / 2)
            silent = selection.key or self.writer.asleep
            # The old page stays for a moment, so that the person sees which of its keys was chosen.
            self.view = replace(
                self.view.showing(self.writer),
                phase=Phase.CHOSEN,
                to_copy=self._to_copy.replace("_", " "),
                chosen=selection.key,
                message="" if silent else NO_KEY.get(selection.reason, NO_KEY["unsure"]),
                cue=None,
            )

    def _wait_after(self, selection: Selection) -> float | None:
        """Return the person's own time to find the next key, unless there is something to read."""
        if pattern_of(self.settings).player:  # the time to think comes after the trial's preface
            return LEAST_WAIT_S
        ordinary = (
            self.settings.learn_pace and selection.key and not (self.writer.prompt or self.writer.asleep)
        )
        return self.decoder.wait_s if self.decoder and ordinary else None

    def _advance(self) -> Iterator[Event]:
        phase, due = self.view.phase, self._time_s >= self._until_s
        if phase in (Phase.WAITING, Phase.STOPPED):
            self._read()
            self._until_s = max(self._until_s, self._time_s + SETTLING_S)
        elif phase is Phase.CHOSEN and due:
            self._read(self.view.message)
        elif phase is Phase.READING:
            if self.writer.prompt and self.writer.prompt != self.view.message:
                self._show(phase)
            if self._ended and not (self.decoder and self.decoder.waiting):
                if self.decoder:
                    self.decoder.learn()
                if due and self.writer.prior():
                    yield from self._begin()

    def _read(self, message: str = "") -> None:
        finished = isinstance(self.writer, CopyText) and not self.writer.to_copy
        self._show(Phase.DONE if finished else Phase.READING, message)
        self._until_s = self._time_s + self._reading_s
        if self._learned_wait_s:
            self._until_s = self._time_s + max(self._learned_wait_s, LEAST_WAIT_S) - SHOWN_S
            self._learned_wait_s = None

    def _begin(self) -> Iterator[Event]:
        number = self._order.trial + 1 if self._order else 1
        prior, page = dict(self.writer.prior()), self.writer.page
        paradigm, cue = pattern_of(self.settings), None if self.decoder else self._to_copy[:1]
        flash_s, gap_s = paradigm.pace(page, self.settings.flash_s, self.settings.gap_s)
        if limited := paradigm.flashes and not self.settings.fast_flashes:
            gap_s = max(gap_s, paradigm.least_interval_s - flash_s)
        gap_s = max(gap_s, self.least_interval_s - flash_s)
        pattern = paradigm.pattern(page, prior, self._rng, interval_s=flash_s + gap_s, cue=cue)
        flashes = pattern.repetition * self._repetitions
        self._order = Order(number, pattern, flashes, flash_s, gap_s, limited=limited)
        message = self.writer.prompt or self.writer.hint
        self._turn = replace(self._next_turn, page=page, cue=self.view.cue, message=message)
        if paradigm.player:
            self._order = replace(
                self._order, preface=paradigm.preface(self._turn), silence_s=self._reading_s
            )
        self._flashes, self._ended, self._abandoned = [], False, False
        yield TrialStarted(number, self.view.cue)
        note = self.writer.note() | {modality.NOTE: paradigm.modality, places.NOTE: paradigm.places(page)}
        if self.decoder:
            grave = any(key.action is Action.ANSWER or key.action.rule.outward for key in page.keys)
            confidence = max(self.settings.confidence, ANSWER_CONFIDENCE * grave)
            self.decoder.set_confidence(confidence)
            self.decoder.places, self.decoder.resting = paradigm.places(page), resting_in(note)
            note |= self.decoder.options.as_note() | {"confidence": confidence}
        yield Noted(number, note)
        self._show(Phase.FLASHING)
        self.view = replace(self.view, belief=prior)

    @property
    def _reading_s(self) -> float:
        return self.settings.pause_s / 2 + self.settings.reading_s * self.writer.needs_reading

    @property
    def _to_copy(self) -> str:
        return self.writer.to_copy if isinstance(self.writer, CopyText) else ""

    def _show(self, phase: Phase, message: str = "") -> None:
        to_copy = self._to_copy
        running = phase in (Phase.READING, Phase.FLASHING)
        self.view = View(
            page=self.writer.page,
            phase=phase,
            message=(self.writer.prompt or message or self.writer.hint) if running else message,
            cue=to_copy[:1] or None,
            to_copy=to_copy.replace("_", " "),
            order=self._order,
            belief=self.view.belief,
            asleep=self.writer.asleep,
        ).showing(self.writer)
