"""Reading one trial with a profile: early looks, the posterior, and its rivals at other delays."""

import math
import statistics
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calibration.channels.swapped import is_drowsy
from calibration.decision.odds import Odds, gaussian_log_ratio
from calibration.decision.posterior import Posterior
from calibration.decision.response_model import Vector, response_sizes
from calibration.decision.search_time import AT_ONCE
from calibration.decoders.base import is_usable
from calibration.decoders.cleaning import Matrix, clean, robust_covariance
from calibration.decoders.unfinished import UnfinishedScorer
from calibration.decoders.wavelet_lda import WaveletLDA
from calibration.epochs.cutting import Epochs, EpochStream
from calibration.epochs.modality import MODALITIES
from calibration.online.delay import DELAYS_S, SHIFTS, ShiftBelief, sliding, weigh_shifts
from calibration.online.scoring import Question, Reading, Scorer
from calibration.profile import Profile
from drivers.recording import Flash

SEARCH_EVERY, NEARLY_SURE, NEARLY_IDLE = 12, 0.85, -5.0
"""Other delays are tried every so many flashes, and whenever the trial may be about to end."""
DISTURBED, SLEEP_EPOCHS, SLEEP_CAUTION = 0.9, 24, 3.0
"""A trial whose median reliability is below the first is searched for sleep, in at most so many epochs.
Slow waves lie at the flashes' rhythm, so the evidence for a key is then divided by the third."""
GAZE_FLASHES = 8
"""A gaze is told from attention by at most this many of the key's last flashes, so that it takes no time."""


class ProfileReading(Reading):
    """Reads at the shift that ``shifts`` has in use, and tries the others if it ``follows``.

    ``corrected`` turns an epoch of the stream into one of the profile's channels. In a ``hurry``, an epoch
    counts before it is whole. Only ``auto`` can follow or hurry, since both need its linear form.
    """

    def __init__(
        self,
        scorer: Scorer,
        question: Question,
        stream: EpochStream,
        corrected: Callable[[Matrix], Matrix],
        shifts: ShiftBelief,
        *,
        follows: bool,
        hurry: bool,
    ) -> None:
        super().__init__(scorer, question, stream)
        assert scorer.profile
        self._profile: Profile = scorer.profile
        self._estimator, self._meaning = self._profile.model.estimator, self._profile.model.scores
        self._corrected, self.shifts, self._follows, self._shape = corrected, shifts, follows, scorer.shape
        self._modality = MODALITIES[getattr(self._estimator, "modality", "visual")]
        self._least_times = self._times_by(self._modality.first_look_s)
        self._look_times = self._least_times if hurry else self._shape.times
        timed = question.selected_s > -math.inf
        self._start = self._profile.search_time.after(question.selected_s) if timed else AT_ONCE
        self.epochs: Epochs = np.empty((0, 0, 0))
        """After ``end``, the stream's epochs at the shift in use, for the flashes in ``posterior``."""
        self._looked: list[Flash] = []
        self._lit: list[NDArray[np.bool_]] = []
        self._shift_of: dict[Flash, int] = {}
        self._whole: dict[tuple[Flash, float], Matrix] = {}
        self._scores: dict[tuple[Flash, int], Vector] = {}
        self._wide_scores: list[Vector] = []
        self._rivals = 0.0, np.full(len(question.prior), -np.inf)
        self.posterior = self._fresh_posterior()
        """This takes whole epochs only. The unfinished ones are added to a copy."""
        self._odds = self._own = Odds(question.prior)
        self._gaze_shares = self._linear.shares(self._gaze_times) if self._gaze_times else (1.0, 1.0)

    @property
    def look_s(self) -> float:
        return SHIFTS[self.shifts.shift][0] + (self._look_times - 1) / self._shape.rate_hz

    @property
    def odds(self) -> Odds:
        return Odds(self.question.prior) if self._profile.indiscriminate else self._odds

    def delay_s(self, flash: Flash) -> float:
        """A flash is scored at the delay that was the best when it was looked at."""
        return SHIFTS[self._shift_of.get(flash, self.shifts.shift)][0]

    def look(self, flash: Flash) -> bool:
        self._looked.append(flash)
        self._look_until(flash.onset_s + self.look_s)
        usable = self._weigh() and self._stream.reached(flash.onset_s)
        ending = self._odds.belief.max() > NEARLY_SURE or self._odds.log_attention < NEARLY_IDLE
        if ending or len(self._looked) % SEARCH_EVERY == 0 or self._look_times == self._shape.times:
            self._look_for_sleep()
            self._try_other_shifts()
        self._shift_of[flash] = self.shifts.shift
        return usable

    def score(self, flash: Flash) -> float:
        self.trial.flashes.append(flash)
        self.trial.epochs.append(self._epoch(flash, 0.0))
        score = self._scored(flash, self._shift_of.get(flash, self.shifts.shift))[0]
        return float(score - self._meaning.centre) / self._meaning.spread

    def end(self) -> None:
        if flashes := self.trial.flashes:
            self._looked = flashes
            self._look_until(flashes[-1].onset_s + self.delay_s(flashes[-1]) + super().look_s)
            self._weigh()
            self._look_for_sleep()
            self._try_other_shifts()
            delay_s, sign = SHIFTS[self.shifts.shift]
            self.epochs = sign * np.array(
                [self._epoch(f, delay_s) for f in flashes[: len(self.posterior.steps)]]
            )

    def attended(self, key: str) -> float:
        index, steps = self._odds.keys.index(key), self.posterior.steps
        lit = [
            (f, step) for f, step in zip(self._looked, steps, strict=False) if key in f.keys and step.share
        ]
        lit = lit[-GAZE_FLASHES:]
        if not (self._gaze_times and lit):
            return 0.0
        # What the late part adds to a score is independent of the early part, and a gaze adds less.
        early = self._early_scores([flash for flash, _ in lit])[:, 0]
        late = (np.array([step.score for _, step in lit]) - early) / self._meaning.spread
        sizes = np.array([step.sizes[index] * step.found * step.share for _, step in lit])
        (shown, own), d = self._gaze_shares, self._meaning.separation
        variance = max(1 - shown, 0.05)
        late = np.nan_to_num(late - variance * self._meaning.centre / self._meaning.spread)
        whole, gaze = gaussian_log_ratio(d * np.array([1 - shown, own - shown]), sizes @ late, sizes @ sizes)
        return float(whole - gaze) / variance

    def log_gaze(self) -> float:
        """After ``end``, return the log Bayes factor of a key's early waves against nobody's looking."""
        flashes = self._looked[: len(self.epochs)]
        if not (self._gaze_times and flashes):
            return 0.0
        scores, shares = self._early_scores(flashes).T
        z, sizes = (
            (scores - shares * self._meaning.centre) / self._meaning.spread,
            self._sizes()[: len(flashes)],
        )
        expected = np.where(np.isnan(z), 0, shares) @ sizes**2
        ratios = gaussian_log_ratio(self._meaning.separation, np.nan_to_num(z) @ sizes, expected)
        return Odds(self.question.prior, ratios).log_attention

    @cached_property
    def _linear(self) -> UnfinishedScorer:
        assert isinstance(self._estimator, WaveletLDA)
        return UnfinishedScorer(self._estimator)

    @cached_property
    def _slid(self) -> Matrix:
        return np.tensordot(self._linear.weights, sliding(self._shape), 1).reshape(-1, len(DELAYS_S))

    @property
    def _gaze_times(self) -> int:
        gaze_s = self._modality.gaze_s
        return self._times_by(gaze_s) if gaze_s and isinstance(self._estimator, WaveletLDA) else 0

    def _times_by(self, seconds: float) -> int:
        """Return how many times of an epoch lie within so many seconds of its start."""
        return math.floor(seconds * self._shape.rate_hz + 1e-6) + 1

    def _look_until(self, time_s: float) -> None:
        """Move ``until_s`` on. If the recording ends sooner, its last epochs count as unfinished ones."""
        self.until_s = max(self.until_s, time_s if self._stream.reached(time_s) else self._stream.end_s)

    def _fresh_posterior(self) -> Posterior:
        return Posterior(self.question.prior, self._meaning, self.question.places, self._start)

    def _epoch(self, flash: Flash, delay_s: float) -> Matrix:
        if (flash, delay_s) not in self._whole:
            self._whole[flash, delay_s] = self._stream.cut(flash.onset_s + delay_s)
        return self._whole[flash, delay_s]

    def _scored(self, flash: Flash, shift: int) -> Vector:
        """Return a whole epoch's score, that score as evidence, and its reliability."""
        if (flash, shift) not in self._scores:
            delay_s, sign = SHIFTS[shift]
            epoch = sign * self._corrected(self._epoch(flash, delay_s))
            self._scores[flash, shift] = self._estimator.evidence(epoch[None])[0]
        return self._scores[flash, shift]

    def _early_scores(self, flashes: Sequence[Flash]) -> Matrix:
        delay_s, sign = SHIFTS[self.shifts.shift]
        early = [sign * self._corrected(self._epoch(f, delay_s))[:, : self._gaze_times] for f in flashes]
        return np.array(self._linear.scores(early))

    def _add(self, posterior: Posterior, flash: Flash, score: float, share: float) -> None:
        posterior.add(flash, score - share * self._meaning.spread * self._profile.own_score(flash), share)

    def _weigh(self) -> bool:
        """Bring the odds up to ``until_s``, and return whether the newest flash in them is usable."""
        (delay_s, sign), waiting, beginnings = SHIFTS[self.shifts.shift], [], []
        for flash in self._looked[len(self.posterior.steps) :]:
            times = self._times_by(self.until_s - flash.onset_s - delay_s)
            if times >= self._shape.times:
                self._add(self.posterior, flash, *self._scored(flash, self.shifts.shift)[1:])
            elif times >= self._least_times and isinstance(self._estimator, WaveletLDA):
                waiting.append(flash)
                beginnings.append(sign * self._corrected(self._stream.cut(flash.onset_s + delay_s, times)))
        posterior = self.posterior
        if waiting:
            posterior = posterior.copy()
            for flash, (score, share) in zip(waiting, self._linear.scores(beginnings), strict=True):
                self._add(posterior, flash, score, share)
        self._own = posterior.odds()
        self._mix()
        return bool(posterior.steps and posterior.steps[-1].share)

    def _mix(self) -> None:
        log_share, others = self._rivals
        ratios = np.logaddexp(log_share + self._own.log_ratios, others)
        self._odds = Odds(
            self.question.prior, np.minimum(ratios, ratios / SLEEP_CAUTION) if self.drowsy else ratios
        )

    def _look_for_sleep(self) -> None:
        """Judge epochs from all of the trial, since a spasm looks like sleep for as long as it lasts."""
        if not self.question.unsupervised:
            return
        read = [
            (f, step.share) for f, step in zip(self._looked, self.posterior.steps, strict=False) if step.share
        ]
        self.drowsy = bool(read) and statistics.median(share for _, share in read) < DISTURBED
        if self.drowsy:
            flashes = [flash for flash, _ in read[:: 1 + len(read) // SLEEP_EPOCHS]]
            epochs = np.array([self._corrected(self._epoch(flash, 0.0)) for flash in flashes])
            rows = np.flatnonzero(np.isnan(epochs[:, :, 0]).mean(axis=0) < 0.5)
            self.drowsy = is_drowsy(epochs, robust_covariance(epochs), self._estimator.whitening_, rows)
        self._mix()

    def _sizes(self) -> Matrix:
        """Return flashes × keys: the expected size of each response, allowing for the search."""
        keys, looked = self._odds.keys, self._looked
        self._lit += [np.array([key in flash.keys for key in keys]) for flash in looked[len(self._lit) :]]
        found = (
            np.array([flash.onset_s for flash in looked])[:, None] >= self._start.times_s
        ) @ self._start.shares
        return response_sizes(np.array(self._lit), looked) * found[:, None]

    def _try_other_shifts(self) -> None:
        if not self._follows:
            return
        log_ratios = weigh_shifts(self._score_all_delays(), self._sizes(), self._meaning.separation)
        before = self.shifts.shift
        self.shifts = self.shifts.given(log_ratios, self._odds.log_prior, self.question.idle_prior)
        self._rivals = self.shifts.rivals(log_ratios)
        if self.shifts.shift == before:
            self._mix()
        else:
            self.posterior = self._fresh_posterior()
            self._weigh()

    def _score_all_delays(self) -> Matrix:
        """Return flashes × delays, with NaN where too little has arrived."""
        length = sliding(self._shape).shape[1]
        onsets_s = [flash.onset_s + DELAYS_S[0] for flash in self._looked[len(self._wide_scores) :]]
        times = np.array([min(length, self._times_by(self.until_s - each)) for each in onsets_s], dtype=int)
        wide = np.zeros((len(times), len(self._profile.channels), length))
        for epoch, onset_s, count in zip(wide, onsets_s, times.tolist(), strict=True):
            if count > 0:
                epoch[:, :count] = self._corrected(self._stream.cut(onset_s, count))
        white, weights = clean(wide, self._estimator.whitening_)
        scores = white.reshape(len(wide), len(self._slid)) @ self._slid * np.sqrt(weights)[:, None]
        begun = times[:, None] - (DELAYS_S - DELAYS_S[0]) * self._shape.rate_hz > self._least_times - 1
        scores[~(begun & is_usable(wide)[:, None])] = np.nan
        known = np.array([*self._wide_scores, *scores])
        self._wide_scores += list(scores[times == length])
        return known
