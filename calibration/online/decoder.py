"""The one decoding path of live use, replay and evaluation: samples and flashes in, selections out."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf, isnan

import numpy as np

from assets.translation import Text, joined
from calibration.decision.carry_over import CarryOver
from calibration.decision.odds import Odds
from calibration.decision.places import Places
from calibration.decision.sensor import DEAD_EEG, EEG, Sensor, Stimuli
from calibration.decision.stopping_rule import (
    CLEAR_RESPONSE,
    GIVES_UP,
    USUAL_IDLE,
    Selection,
    StoppingRule,
    Trial,
    affordable,
)
from calibration.epochs.cutting import EpochStream
from calibration.epochs.modality import VISUAL
from calibration.online.delay import DELAYS_S
from calibration.online.findings import Finding, Findings
from calibration.online.options import DecodeOptions, choose_scorer, scorer_of
from calibration.online.recovery import RECOVERED, Recovery
from calibration.online.scoring import Question, Reading
from calibration.online.uncalibrated import UncalibratedScorer
from calibration.online.with_profile import ProfileScorer
from calibration.profile import Profile
from drivers.electrodes.names import pick
from drivers.recording import Flash, Samples

NO_RESPONSE = Text("This profile's calibration found no response. If nothing is typed, calibrate again.")
IDLE_IF_DROWSY = 0.95
"""A background that looks like sleep makes it this probable that nobody attends."""
PLAIN_RESPONSE = 7.0
"""The log odds against "nobody is attending" that it takes to type before locking on."""

_DEFAULTS = DecodeOptions()


@dataclass(frozen=True)
class Scored:
    """A flash, and how much its epoch looks like a response."""

    flash: Flash
    score: float | None
    """In standard deviations above a flash without a response. None means unusable."""


@dataclass(eq=False)
class _Current:
    """The latest trial, with what each sense has made of it."""

    tally: Trial
    reading: Reading
    stimuli: Stimuli
    sensors: Sequence[Sensor]
    needed_s: float
    """The stream must be kept from this position on. It is infinite once the reading has ended."""
    sensed: dict[str, Odds]
    decided: Odds | None = None
    closed: bool = False
    """The trial has been learned from, if it ever will be."""

    @property
    def number(self) -> int:
        return self.tally.number

    def look(self, flash: Flash) -> None:
        usable = self.reading.look(flash)
        self.stimuli.flashes.append(flash)
        for sensor in self.sensors:
            ratios = sensor.log_ratios(self.stimuli, self.reading.until_s)
            self.sensed[sensor.name] = Odds(self.reading.question.prior, ratios)
            together = np.sum([odds.log_ratios for odds in self.sensed.values()], axis=0)
            self.reading.sensed = Odds(self.reading.question.prior, together)
        self.tally.add(flash, usable=usable or bool(self.reading.sensed.log_ratios.any()))

    def odds(self, *, eeg: bool) -> tuple[Odds, Mapping[str, Odds]]:
        """Return the odds from all senses together, and those from each."""
        prior = self.reading.question.prior
        senses = {EEG: self.reading.odds if eeg else Odds(prior), **self.sensed}
        if not self.sensed:
            return senses[EEG], senses
        from_eeg, sensed = senses[EEG].log_ratios, self.reading.sensed
        if sensed.log_attention > CLEAR_RESPONSE:
            from_eeg = np.logaddexp(from_eeg + np.log1p(-DEAD_EEG), np.log(DEAD_EEG))
        return Odds(prior, from_eeg + sensed.log_ratios), senses


class OnlineDecoder:
    """The decoder of a stream: it takes samples and flashes, and ``poll`` yields scores and selections.

    ``channels`` and ``rate_hz`` describe the stream; without a ``profile`` it learns as it goes.
    What it yields depends only on the samples, the flashes and the priors: not on how they were
    chunked, nor on when ``poll`` and ``learn`` were called. ``prior`` is asked once for each trial's keys
    and their probabilities, after the selection before it has been yielded. The attributes ``places``,
    ``resting`` and ``sensors`` are read just after that, and hold for that trial.
    """

    def __init__(
        self,
        profile: Profile | None,
        channels: Sequence[str],
        rate_hz: float,
        *,
        prior: Callable[[int], Mapping[str, float]],
        options: DecodeOptions = _DEFAULTS,
        sensors: Sequence[Sensor] = (),
    ) -> None:
        self.sensors = sensors
        self.places: Places = {}
        self.resting = 0.0
        self.typed_live: bool | None = None
        """In a replay of an earlier version's run, this says whether the trial typed anything then."""
        self._prior, self.options = prior, options
        self._scorer, self._channels = choose_scorer(profile, channels, rate_hz, options)
        idle_share = profile.idle_share if profile else USUAL_IDLE
        self._rule = StoppingRule(options.confidence, options.repetitions, idle_share)
        self._current: _Current | None = None
        self._queue: deque[Flash] = deque()
        self._told: Findings = {}
        self._recovery: Recovery | None = None
        self.findings: Findings = {}
        """The findings that hold now."""
        self.warnings: list[str] = []
        """The words of every finding that has held, each once, in the order in which they arose."""
        self._gather_findings()
        self.next_recording(channels, rate_hz)

    @property
    def locked(self) -> bool:
        """False while it is still finding the response of a person without a profile."""
        return not isinstance(self._scorer, UncalibratedScorer)

    @property
    def trying(self) -> bool:
        """Whether the person may be trying to write although nothing is typed."""
        return not self.locked or bool(self._recovery and self._recovery.suspects)

    @property
    def belief(self) -> dict[str, float]:
        """Each key's probability in the latest trial, if the person is watching one."""
        if not (current := self._current):
            return {}
        return (current.decided or current.odds(eeg=self._scorer.stops_early)[0]).belief_by_key

    @property
    def waiting(self) -> bool:
        """Whether a flash has yet to be scored."""
        return bool(self._queue)

    @property
    def looks(self) -> int:
        """How many flashes of the latest trial ``belief`` rests on."""
        return self._current.tally.flashes if self._current else 0

    @property
    def wait_s(self) -> float | None:
        """How long after a selection this person is ready for flashes; None if that is not being learned."""
        scorer = self._scorer
        return scorer.search_time.wait_s if isinstance(scorer, ProfileScorer) and self._late else None

    @property
    def misfit(self) -> str:
        """Why the carer is needed, if the profile has stopped fitting and nothing else has helped."""
        return self.findings.get(Finding.MISFIT, "")

    @property
    def _late(self) -> bool:
        return self.options.late_start and self.options.follow

    def changed_findings(self) -> Findings:
        """Return the findings that have changed since the last call. A cleared one has empty words."""
        told, self._told = self._told, self.findings
        now = {**dict.fromkeys(told, ""), **self.findings}
        return {name: words for name, words in now.items() if words != told.get(name)}

    def next_recording(self, channels: Sequence[str], rate_hz: float) -> None:
        """Start a new stream, whose time and trial numbers begin afresh. What was learned is kept."""
        self._rows = pick(channels, self._channels, where=Text("The EEG"))
        self._close()
        self._current, self._finished, self._carry = None, False, CarryOver()
        self._stream = EpochStream(self._scorer.shape, len(self._rows) or 1, rate_hz)
        self._queue.clear()
        self._unseen: deque[Flash] = deque()
        """Flashes that have yet to count towards a decision."""
        self._selected_s, self._typed = -inf, False
        self._ended: set[int] = set()
        self._abandoned: set[int] = set()

    def add_samples(self, samples_uv: Samples) -> None:
        """Take the stream's next channels × samples, in µV. A lost sample is NaN."""
        oldest_s = min(
            self._current.needed_s if self._current else inf, self._queue[0].onset_s if self._queue else inf
        )
        picked = samples_uv[self._rows] if len(self._rows) else np.zeros((1, samples_uv.shape[1]), np.float32)
        self._stream.add(picked, keep_from_s=oldest_s + DELAYS_S[0])

    def add_flash(self, flash: Flash) -> None:
        """Announce a flash, in order of onset, before or up to a few seconds after its samples."""
        self._queue.append(flash)
        self._unseen.append(flash)

    def end_trial(self, trial: int) -> None:
        """Say that the trial's last flash has been announced."""
        self._ended.add(trial)

    def abandon_trial(self, trial: int) -> None:
        """End the trial at once. It types nothing and teaches nothing; its flashes are still scored."""
        self._ended.add(trial)
        self._abandoned.add(trial)

    def set_confidence(self, confidence: float) -> None:
        """Change how sure it must be. Call it between trials, or from ``prior``."""
        self.options = replace(self.options, confidence=confidence)
        self._rule.confidence = confidence

    def finish(self) -> None:
        """Say that no more samples or flashes will come."""
        self._finished = True

    def learn(self) -> None:
        """Do now, between trials, the fitting that would otherwise delay the next trial's first score."""
        if self._current and self._current.decided and self._is_over(self._current):
            self._close()
            _ = self._scorer.profile

    def unlearn(self, trial: int) -> None:
        """Take back what was learned from a selection that the person deleted, from the next trial on."""
        if self._recovery:
            self._recovery.doubt()
        self._carry.note_deleted(trial)
        if (current := self._current) and current.number == trial and current.decided and not current.closed:
            self._abandoned.add(trial)
        else:
            self._scorer.unlearn(trial)

    def adapted_profile(self) -> Profile | None:
        """The profile with what has been learned from use; None if there is none yet."""
        return self._recovery.own if self._recovery and self._recovery.borrowed else self._scorer.profile

    def poll(self) -> Iterator[Scored | Selection]:
        """Yield a score for each flash whose samples are in, and one selection for each trial."""
        while True:
            current = self._current
            if current and not current.decided and (selection := self._decide(current)):
                yield selection
            elif current and self._can_look(current):
                current.look(self._unseen.popleft())
            elif current and current.needed_s < inf and self._is_over(current):
                self._end(current)
            elif not self._queue:
                return
            elif not current or self._queue[0].trial != current.number:
                self._begin(self._queue[0])
            elif self._can_score(current, self._queue[0]):
                score = current.reading.score(flash := self._queue.popleft())
                yield Scored(flash, None if isnan(score) else score)
            else:
                return

    def _begin(self, first: Flash) -> None:
        self._close()
        if self._current:
            self._ended.discard(self._current.number)
            self._abandoned.discard(self._current.number)
        while self._unseen[0] is not first:
            self._unseen.popleft()
        scorer, prior = self._scorer, dict(self._prior(first.trial))
        profile = scorer.profile if isinstance(scorer, ProfileScorer) else None
        # Without a known response, evidence that is added up for long enough would type something.
        self._rule.carries_over = bool(self.options.carry_over and profile and profile.responds)
        self._rule.resting = 0.0
        if profile and self._rule.carries_over:
            prior = dict(self._carry.prior(prior))
            strength = 0.0 if self.sensors else profile.model.scores.separation  # a sensor may be alone
            self._rule.resting = self.resting + affordable(strength)
        watching = not self._typed and self._rule.idle_prior < 0.5  # still, after an unsure trial
        timed = self._late and self._selected_s > -inf and not watching
        selected_s, self._selected_s = self._selected_s if timed else -inf, -inf
        searching, free = timed and self._typed, self.options.carry_over
        question = Question(
            first.trial, prior, self.places, self._rule.idle_prior, selected_s, searching, free
        )
        reading, stimuli = scorer.begin(question, self._stream), Stimuli(prior, self.places)
        self._current = _Current(
            Trial(first.trial, len(prior)), reading, stimuli, tuple(self.sensors), first.onset_s, {}
        )
        recovers = isinstance(scorer, ProfileScorer) and scorer.follows and scorer.shape == VISUAL.epoch
        if profile and recovers and self.options.adapt and not (self._recovery or profile.indiscriminate):
            self._recovery = Recovery(profile, self._channels)

    def _can_look(self, current: _Current) -> bool:
        """Whether enough of the next flash's epoch has arrived for it to count."""
        if current.decided or not (self._unseen and self._unseen[0].trial == current.number):
            return False
        return self._finished or self._stream.reached(self._unseen[0].onset_s + current.reading.look_s)

    def _can_score(self, current: _Current, flash: Flash) -> bool:
        """Whether a flash has been looked at and its epochs are whole, with a hair against rounding."""
        looked = current.decided or not self._unseen or self._unseen[0] is not flash
        start_s = flash.onset_s + max(0.0, current.reading.delay_s(flash)) + 1e-5
        return self._finished or bool(looked and self._stream.has(start_s))

    def _end(self, current: _Current) -> None:
        """Take from the stream all that the trial still needs, so that the stream may move on."""
        if current.needed_s < inf and current.number not in self._abandoned:
            current.reading.end()
        current.needed_s = inf

    def _decide(self, current: _Current) -> Selection | None:
        tally, rule = current.tally, self._rule
        if current.number in self._abandoned:
            current.decided = Odds(current.reading.question.prior)
            return Selection(current.number, None, 0.0, 0, "no signal")
        last = rule.is_due(tally) or (self._is_over(current) and current.needed_s == inf)
        stops_early = self._scorer.stops_early or bool(current.sensors)
        if not (last or (stops_early and tally.usable)):
            return None
        odds, senses = current.odds(eeg=last or self._scorer.stops_early)
        selection = (rule.early(odds, tally) if stops_early else None) or (
            rule.final(odds, tally) if last else None
        )
        if not selection:
            return None
        selection = self._vetted(selection, odds, current)
        current.decided, self._selected_s, self._typed = odds, current.reading.until_s, bool(selection.key)
        if selection.key:
            self._carry.note_key(current.number, odds)
            selection = replace(selection, attended=current.reading.attended(selection.key))
        else:
            watched = senses[EEG].attention(current.reading.question.idle_prior)
            self._carry.note_empty(senses[EEG], min(1.0, watched * (1 - GIVES_UP) / (1 - rule.idle_prior)))
        return replace(selection, evidence={name: each.support(odds.best) for name, each in senses.items()})

    def _vetted(self, selection: Selection, odds: Odds, current: _Current) -> Selection:
        """Withhold a key that rests on a response which is not known yet, or is known to mean nothing."""
        # An earlier version ended its flashes when it was sure, and a near miss now must not change the text.
        if self.typed_live and selection.reason == "unsure" and odds.belief.max() > 0.5:
            return replace(selection, key=odds.keys[odds.best], reason="cap")
        if self.typed_live is False and selection.reason == "cap":
            return replace(selection, key=None, reason="unsure")
        # Until the response is known, probabilities are too rough to type on a mere majority.
        doubtful = selection.probability < self.options.confidence or odds.log_attention < PLAIN_RESPONSE
        if doubtful and not self.locked and selection.reason in ("cap", "idle", "unsure"):
            return replace(selection, key=None, reason="not locked")
        if current.reading.drowsy and selection.reason in ("idle", "unsure"):
            nobody = 1 - odds.attention(IDLE_IF_DROWSY)
            return replace(selection, nobody=nobody, reason="idle" if nobody > 0.5 else "unsure")
        profile = self._scorer.profile
        if profile and profile.indiscriminate and not current.sensed and selection.reason != "no signal":
            return replace(selection, key=None, reason="no response")
        return selection

    def _is_over(self, current: _Current) -> bool:
        if self._queue:
            return self._queue[0].trial != current.number
        return self._finished or current.number in self._ended

    def _close(self) -> None:
        current, scorer = self._current, self._scorer
        if not current or current.closed:
            return
        current.closed = True
        self._end(current)
        if not current.tally.flashes or current.number in self._abandoned:
            return
        scorer.learn(current.reading.trial)
        better = None if self.locked else scorer.profile
        if self._recovery and isinstance(scorer, ProfileScorer):
            better = self._recovery.note(scorer.reading, scorer.profile, scorer.channel_state)
        if better:
            self._scorer = scorer_of(better, self._channels, self.options)
        self._gather_findings()

    def _gather_findings(self) -> None:
        scorer, recovery, findings = self._scorer, self._recovery, dict(self._scorer.findings)
        if isinstance(scorer, ProfileScorer):
            findings[Finding.NO_RESPONSE] = "" if scorer.profile.responds else NO_RESPONSE
            if recovery:
                findings[Finding.BORROWED] = RECOVERED if recovery.borrowed else ""
                findings[Finding.MISFIT] = recovery.misfit and joined(
                    [scorer.channel_state.leads, recovery.misfit]
                )
        self.findings = {name: words for name, words in findings.items() if words}
        self.warnings += [words for words in self.findings.values() if words not in self.warnings]
