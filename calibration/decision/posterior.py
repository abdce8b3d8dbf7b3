"""From one trial's scores to a belief over key, size of the response, and whether the person is watching.

docs/decoding.md gives the equations.
"""

import copy
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calibration.decision import response_model as person
from calibration.decision.odds import Odds, gaussian_log_ratio
from calibration.decision.places import NOWHERE, Places, neighbours
from calibration.decision.response_model import Vector
from calibration.decision.score_model import HEADROOM, LAGS, LOWEST, Observed, ScoreModel
from calibration.decision.search_time import AT_ONCE, Start
from drivers.recording import Flash

KNOWN_VARIANCE, LEAST_VARIANCE = 60.0, 0.8
"""The model's variance counts as this many flashes against the trial's own, which has this lower limit."""

DRIFT = 0.01
"""The scores' centre is known only roughly. That adds this share of variance for each full response."""

Table = NDArray[np.float64]

# A row of the tables below is one of five sizes of the response, in a steady person or in one who lapses.
_LAPSING, _STEPS = np.mgrid[:2, -2:3].reshape(2, -1, 1)
_LAPSE_SHARES = np.array(person.LAPSE_SHARES)[_LAPSING]
_SETTLED = np.array([1 - _LAPSE_SHARES, _LAPSE_SHARES])


class _Step(NamedTuple):
    """One flash. Its vectors have an entry for each key that may be the watched one."""

    onset_s: float
    score: float
    share: float
    sizes: Vector
    beside: NDArray[np.bool_]
    found: float
    """The prior probability that the search for the key had ended by this flash."""
    log_moves: Table
    """The transitions from watching and lapsed, to watching and lapsed, in each row."""
    log_ratios: Table
    """What the score says if the person was watching: rows × keys."""
    forward: Table
    """The forward variables after the flash: watching and lapsed × rows × keys."""


class Posterior:
    """A hidden Markov model of a person who searches for a key, watches it, and lapses now and then.

    A flash is any set of keys, and keys may be lit unevenly often. Overlapping epochs make scores
    correlated, but a matched filter's outputs still need only be added up, since the overlap enters in
    what is expected of that sum (Ungerboeck 1974).
    """

    def __init__(
        self, prior: Mapping[str, float], model: ScoreModel, places: Places = NOWHERE, start: Start = AT_ONCE
    ) -> None:
        self._prior, self._model, self._start = prior, model, start
        self._index = {key: index for index, key in enumerate(prior)}
        self._neighbours = neighbours(tuple(prior), places)
        unexplained = [model.separation**2 * part for part in person.UNEXPLAINED]
        self._passing, self._lasting = [0.0, DRIFT] if places else unexplained
        uncertainty = math.hypot(person.SIZE_SPREAD * model.separation, model.responses**-0.5)
        self._separations = np.maximum(model.separation + uncertainty * _STEPS, model.separation / 4)
        log_rows = model.lapsing * _LAPSING - _STEPS**2 / 2
        self._log_rows = log_rows - np.logaddexp.reduce(log_rows)
        self.steps: list[_Step] = []
        self._waited_s = np.full(len(prior), np.inf)
        self._energy = self._count = KNOWN_VARIANCE
        self._expected = 0.0

    def copy(self) -> "Posterior":
        other = copy.copy(self)
        other.steps = [*self.steps]
        return other

    def add(self, flash: Flash, score: float, share: float = 1.0) -> None:
        """Take the next flash. One whose score is NaN counts neither for a key nor against it.

        An unfinished or disturbed epoch has only a ``share`` of the usual response and variance in its score.
        """
        model, onset_s, recent = self._model, flash.onset_s, self.steps[-LAGS:]
        lit = np.zeros(len(self._index), dtype=bool)
        lit[[self._index[key] for key in flash.keys if key in self._index]] = True
        beside = self._neighbours[lit].any(axis=0) & ~lit
        gap_s = abs(onset_s - recent[-1].onset_s) if recent else 0.0
        waited_s = self._waited_s + min(gap_s, person.SLOWEST_S)
        sizes = lit * person.recovered(waited_s) + model.neighbour_share * beside
        self._waited_s = np.where(lit, 0, waited_s)

        share *= not math.isnan(score)
        z = min(max((score - share * model.centre) / model.spread, LOWEST), model.separation + HEADROOM)
        z = z if share else 0.0
        echoed = sizes
        if recent:
            gaps_s = onset_s - np.array([step.onset_s for step in recent])
            echo = model.autocorrelation(gaps_s, np.arange(len(recent), 0, -1))
            echoed = sizes + 2 * (echo * [step.share > 0 for step in recent]) @ [
                step.sizes for step in recent
            ]
        # Unclipped, an error in the autocorrelation would make evidence for a key that is always lit.
        expected = share * sizes * np.where(lit, np.maximum(echoed, 0), echoed)
        weight = 1.0 if recent else person.FIRST_FLASH
        log_ratios = weight * gaussian_log_ratio(self._separations, z * sizes, expected)
        self._energy, self._count = self._energy + z * z, self._count + share
        self._expected += float(expected.sum()) / len(sizes)

        found, log_moves = self._start.by(onset_s), _log_moves(gap_s)
        forward = np.log(_SETTLED) + np.full(len(lit), _log(found - (recent[-1].found if recent else 0)))
        if recent:
            forward = np.logaddexp(forward, np.logaddexp(*(recent[-1].forward[:, None] + log_moves)))
        forward[0] += log_ratios
        self.steps.append(_Step(onset_s, score, share, sizes, beside, found, log_moves, log_ratios, forward))

    def odds(self) -> Odds:
        """Return the marginal over keys."""
        if not self.steps:
            return Odds(self._prior)
        log = self._log_likelihoods
        # The trial's own noise level is judged without the best hypothesis's responses and their echoes.
        explained = 2 * max(0.0, log.max()) * (1 + 2 * sum(echo**2 for echo in self._model.echo))
        variance = max(LEAST_VARIANCE, (self._energy - explained) / self._count)
        variance *= 1 + self._passing + self._lasting * self._expected
        return Odds(self._prior, np.logaddexp.reduce(log / variance + self._log_rows))

    @property
    def lapsing(self) -> float:
        """The log likelihood ratio of a person who lapses against a steady one, if a key was watched."""
        log = self._log_likelihoods + self._log_rows + Odds(self._prior).log_prior
        steady, lapsing = np.logaddexp.reduce(log.reshape(2, -1), axis=1)
        return float(lapsing - steady) - self._model.lapsing

    @property
    def _log_likelihoods(self) -> Table:
        last = self.steps[-1]
        return np.logaddexp(np.logaddexp(*last.forward), _log(1 - last.found))

    def in_hindsight(self, attention: float, log_keys: Vector) -> tuple[Observed, Vector]:
        """Return the trial as it probably was, and how well each of the start's times explains it.

        This is the backward pass. ``attention`` is the probability that any key was watched, and
        ``log_keys`` is the log of each key's probability from all but the EEG.
        """
        steps, log_prior = self.steps, log_keys + self._log_rows
        backward = np.zeros((len(steps), *steps[0].forward.shape))
        entering = backward.copy()
        for index in reversed(range(len(steps))):
            entering[index] = backward[index]
            entering[index, 0] += steps[index].log_ratios
            if index:
                moved = entering[index] + steps[index].log_moves
                backward[index - 1] = np.logaddexp(moved[:, 0], moved[:, 1])
        entering += np.log(_SETTLED) + log_prior
        by_flash = np.logaddexp.reduce(entering.reshape(len(steps), -1), axis=1)
        onsets_s = np.array([step.onset_s for step in steps])
        by_start = np.append(by_flash, 0.0)[np.searchsorted(onsets_s, self._start.times_s)]
        total = np.logaddexp.reduce(by_start + np.log(self._start.shares))

        forward = np.array([step.forward[0] for step in steps])
        watched = attention * np.exp(forward + backward[:, 0] + log_prior - total).sum(axis=1)
        sizes = np.array([step.sizes for step in steps])
        mean = np.sum(sizes * watched, axis=1)
        observed = Observed(
            np.array([step.score for step in steps]),
            onsets_s,
            mean,
            np.maximum(np.sum(sizes**2 * watched, axis=1) - mean**2, 0),
            np.sum(watched * [step.beside for step in steps], axis=1),
            np.array([step.share for step in steps]),
            attention * self.lapsing,
        )
        return observed, np.exp(by_start - by_start.max())


def _log_moves(gap_s: float) -> Table:
    mixed = np.maximum(1e-9, 1 - np.exp(-gap_s / person.LAPSE_S / _SETTLED[0]))
    return np.log(mixed * _SETTLED + (1 - mixed) * np.eye(2)[:, :, None, None])


def _log(probability: float) -> float:
    return math.log(probability) if probability > 1e-12 else -math.inf
