"""A pointer as evidence: the person looks at their key, and a tracker puts the pointer somewhere near it.

Only the latest fixation counts. Its mean is the key's place, plus an offset that drifts from trial to trial,
plus scatter. Distances are shares of the matrix's width and height, so that they hold on every page.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from calibration.decision.odds import Odds
from calibration.decision.response_model import Vector
from drivers.recording import Flash
from speller.movement.model import Choice, Example

BIN_S, LONGEST_S = 0.25, 4.0
"""Points are averaged over the first of these times. A fixation is followed back for at most the second."""
PARKED_S = 3.0
"""A pointer that has not moved for this long says nothing. One that follows a person always trembles."""
LEAST_SCATTER = 0.025
NO_EYES = 1.0
"""A reliable tracker that sees no eyes has this log ratio against choosing. It is small, as trackers fail."""
DWELT = 12.0
"""The log ratio by which a finished dwell says that a key is wanted."""
MOVED_ON, MOVED_KEYS, STEADY_S = 1.5, 1.0, 3.0
"""A gaze that goes this many keys on from a chosen key, and stays for so long, has this log ratio for
somebody choosing. A key needs about 3. It assumes that two in nine who stop writing do the same."""
FEWEST_EXAMPLES, FORGETTING = 4, 0.95
CANDIDATES = np.array(list(product((0, 0.15, 0.35, 0.6), np.geomspace(0.025, 1, 17), (0.05, 0.5, 0.8, 0.95))))
"""The fit tries each share of an error by which the offset moves, with each ``error`` and ``reliability``."""


class Fixation(NamedTuple):
    mean: Vector
    bins: int
    scatter: float


@dataclass(frozen=True)
class PointerModel:
    """The defaults are those of a person of whom nothing is known."""

    offset: Sequence[float] = (0.0, 0.0)
    error: float = 0.035
    """The standard deviation of a long fixation's mean around the key's place plus ``offset``."""
    scatter: float = 0.035
    """The standard deviation of the bins within a fixation."""
    reliability: float = 0.5
    """The share of long fixations that have to do with the wanted key."""

    @property
    def usable_alone(self) -> bool:
        return self.error <= 0.06 and self.reliability >= 0.5  # a third of a key in the usual matrix

    def log_ratios(self, inputs: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float) -> Vector:
        dwelling = choice.dwell_s < np.inf
        since_s = flashes[0].onset_s if dwelling else -np.inf  # reading the keys is not dwelling on them
        if not (fixation := self._fixation(inputs, choice, since_s, until_s)):
            return np.full(len(choice.prior), -NO_EYES if self.reliability > 0.5 and not dwelling else 0.0)
        places = np.array([choice.places.get(key, (np.inf, np.inf)) for key in choice.prior]) / _size(choice)
        apart = fixation.mean - self.offset - places
        squared = (apart**2).sum(axis=1)
        on_a_key = (abs(apart * _size(choice)) <= 0.5).all(axis=1).any()
        if dwelling and on_a_key and fixation.bins * BIN_S >= choice.dwell_s:
            ratios = np.maximum((squared.min() - squared) / (2 * self.error**2), -50.0)
            return ratios - Odds(choice.prior, ratios).log_attention + DWELT
        reliability = self.reliability * fixation.bins / (fixation.bins + 1)  # a brief one may be a search
        ratios = _log_ratio(squared, _variance(self.error, self.scatter, fixation.bins), reliability)
        moved = len(choice.left) and np.linalg.norm(fixation.mean * _size(choice) - choice.left) > MOVED_KEYS
        going_on = MOVED_ON * reliability * min(1.0, fixation.bins * BIN_S / STEADY_S) if moved else 0.0
        return ratios - Odds(choice.prior, ratios).log_attention + going_on  # looking alone never chooses

    def example(
        self, inputs: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float, key: str | None
    ) -> Example | None:
        fixation = self._fixation(inputs, choice, -np.inf, until_s)
        if not (fixation and key and key in choice.places):
            return None
        miss = fixation.mean - choice.places[key] / _size(choice)
        return {"miss": miss.round(4).tolist(), "bins": fixation.bins, "scatter": round(fixation.scatter, 4)}

    def fitted(self, examples: Sequence[Example]) -> Self:
        """Choose the candidate that would have predicted each example best from those before it."""
        if len(examples) < FEWEST_EXAMPLES:
            return self
        scatter = max(LEAST_SCATTER, float(np.median([example["scatter"] for example in examples])))
        gain, error, reliability = CANDIDATES.T
        offset, fit = np.zeros((len(CANDIDATES), 2)), np.zeros(len(CANDIDATES))
        for example in examples:
            apart, variance = example["miss"] - offset, _variance(error, scatter, example["bins"])
            squared = (apart**2).sum(axis=1)
            fit = FORGETTING * fit + _log_ratio(squared, variance, reliability)
            offset += (gain / np.sqrt(np.maximum(1, squared / (9 * variance))))[:, None] * apart  # Huber's
        best = fit.argmax()
        return replace(
            self,
            offset=offset[best].round(4).tolist(),
            error=round(float(error[best]), 4),
            scatter=round(scatter, 4),
            reliability=float(reliability[best]),
        )

    def _fixation(self, inputs: Vector, choice: Choice, since_s: float, until_s: float) -> Fixation | None:
        """Return the run of the latest bins that one place explains best, against a gaze that roams."""
        points = inputs[(inputs[:, 0] > max(since_s, until_s - LONGEST_S)) & (inputs[:, 0] <= until_s)]
        if not (len(points) and choice.places) or points[-1, 0] < until_s - PARKED_S:
            return None
        ages = ((points[-1, 0] - points[:, 0]) // BIN_S).astype(int)
        counts = np.bincount(ages)
        sums = np.stack([np.bincount(ages, points[:, axis]) for axis in (1, 2)], axis=1)
        bins = sums[counts > 0] / counts[counts > 0, None] / _size(choice)
        lengths = np.arange(1, len(bins) + 1)
        means = bins.cumsum(axis=0) / lengths[:, None]
        squares = (bins**2).sum(axis=1).cumsum() - lengths * (means**2).sum(axis=1)
        per_bin = max(2.0, -np.log(2 * np.pi * self.scatter**2))
        best = int(np.argmax(lengths * per_bin - squares / (2 * self.scatter**2)))
        steps = np.linalg.norm(bins[2:] - bins[:-2], axis=1)  # neighbouring bins are correlated
        return Fixation(
            means[best], best + 1, float(np.median(steps)) / 1.665 if len(steps) else self.scatter
        )


def _size(choice: Choice) -> Vector:
    return np.max(list(choice.places.values()), axis=0) + 1.0


def _variance(error: float | Vector, scatter: float, bins: int) -> Vector:
    return np.asarray(error**2 + scatter**2 / max(1.0, bins / 2))


def _log_ratio(squared: Vector, variance: Vector, reliability: float | Vector) -> Vector:
    """Weigh Student's t with five degrees of freedom against a pointer that could be anywhere on the keys."""
    density = (1 + squared / (5 * variance)) ** -3.5 / (2 * np.pi * variance)
    return np.log(1 - reliability + reliability * density)
