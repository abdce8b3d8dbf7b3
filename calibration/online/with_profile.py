"""What outlasts a trial when there is a profile: the delay, the leads, and all that is learned from use."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calibration.decision.odds import Odds
from calibration.decision.search_time import SearchTime
from calibration.decoders.wavelet_lda import WaveletLDA
from calibration.epochs.cutting import EpochStream
from calibration.online.adaptation import CONFIDENT, Adaptation
from calibration.online.channel_state import ChannelState
from calibration.online.delay import NOTABLE_S, SHIFTS, ShiftBelief, describe_shift
from calibration.online.findings import Finding, Findings
from calibration.online.profile_reading import ProfileReading
from calibration.online.scoring import Question, Scorer, Unlabelled
from calibration.profile import Day, Profile

SURE_OF_SHIFT = 0.95
"""A shift is reported and stored once it is this probable."""
SURE = 0.9
"""A trial must be this probable to teach the search time, or to teach at all if its background is unusual."""
REPEATS = 2
"""Only this many trials in a row with their key in one place teach anything: the gaze may be resting."""


class ProfileScorer(Scorer):
    """Scores with a profile, which changes only between trials.

    If it may ``follow``, an ``auto`` profile follows the delay and the leads, and can be in a ``hurry``.
    """

    def __init__(
        self, profile: Profile, channels: Sequence[str], *, adapt: bool, follow: bool, hurry: bool
    ) -> None:
        self._profile, self.shape = profile, profile.model.estimator.shape
        self._rows = np.array([channels.index(name) for name in profile.channels])
        self.follows = follow and isinstance(profile.model.estimator, WaveletLDA)
        self._hurry = hurry and self.follows
        self._adaptation = Adaptation(profile.model, profile.calibrated) if adapt else None
        day = profile.day if self.follows else Day()
        self.channel_state = ChannelState(profile.channels, day.order if self.follows else None)
        self._shifts = ShiftBelief.at_first(day.delay_s, day.sign)
        self._found = self._told = day.delay_s, day.sign
        self._place: object = None
        self._repeats = 0

    @property
    def profile(self) -> Profile:
        if self._adaptation and (model := self._adaptation.model) is not self._profile.model:
            self._profile = replace(self._profile, adapted=model)
        return self._profile

    @property
    def search_time(self) -> SearchTime:
        return self._profile.search_time

    @property
    def findings(self) -> Findings:
        return {Finding.DELAY: describe_shift(*self._told), **self.channel_state.findings}

    def begin(self, question: Question, stream: EpochStream) -> ProfileReading:
        self.reading = ProfileReading(
            self,
            question,
            stream,
            lambda epoch: self.channel_state.corrected(epoch[self._rows]),
            self._shifts,
            # What a stimulus evokes by itself is known at one delay only, and would pass for attention.
            follows=self.follows and not self._profile.own_scores,
            hurry=self._hurry,
        )
        return self.reading

    def learn(self, trial: Unlabelled) -> None:
        reading, state, estimator = self.reading, self.channel_state, self._profile.model.estimator
        if not len(reading.epochs):
            return
        sensed, question, epochs = reading.sensed, reading.question, reading.epochs[:, self._rows]
        odds = Odds(question.prior, reading.odds.log_ratios + sensed.log_ratios)
        corrected = np.array([state.corrected(epoch) for epoch in epochs])
        read_rightly = not hasattr(estimator, "whitening_") or state.judge(epochs, estimator.whitening_)
        attention = odds.attention(question.idle_prior) * (reading.shifts.confidence if self.follows else 1)
        sureness = attention * float(odds.belief.max())
        place = question.places.get(odds.keys[odds.best], odds.keys[odds.best])
        if sureness >= CONFIDENT:
            self._place, self._repeats = place, self._repeats + 1 if place == self._place else 1
        if (place == self._place and self._repeats > REPEATS) or (state.drowsy and attention < SURE):
            return
        self._follow(reading.shifts, watched=attention >= CONFIDENT)
        # If every trial of a rest counted a little as a weak response, an hour would wear the profile away.
        # So would a switch's keys while the headset is dead. The EEG itself must favour a watcher.
        watched = odds.log_attention > max(0, sensed.log_attention) and not (
            state.unlike and attention < SURE
        )
        if self._adaptation and read_rightly and watched:
            observed, by_start = reading.posterior.in_hindsight(attention, np.log(sensed.belief + 1e-300))
            self._adaptation.learn(trial.number, corrected, observed, sureness)
            if question.searching and sureness > SURE:
                self._profile = replace(
                    self._profile, search_time=self._profile.search_time.updated(by_start)
                )

    def unlearn(self, trial: int) -> None:
        if self._adaptation:
            self._adaptation.unlearn(trial)

    def _follow(self, shifts: ShiftBelief, *, watched: bool) -> None:
        if not self.follows:
            return
        self._shifts = shifts.next_trial()
        if watched and shifts.confidence > SURE_OF_SHIFT:
            delay_s, sign = self._found = SHIFTS[shifts.shift]
            if sign != self._told[1] or abs(delay_s - self._told[0]) >= NOTABLE_S:
                self._told = self._found
        day = Day(*self._found, tuple(self.channel_state.order.tolist()) if self.channel_state.leads else ())
        if self._adaptation and day != self._profile.day:
            self._profile = replace(self._profile, day=day)
