"""What one person's scores mean: where they lie without a response, and how far a response lifts them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from calibration.decision.response_model import NEIGHBOUR_SHARE, Vector

LAGS = 6
"""Epochs overlap, so scores are correlated with up to this many flashes on each side."""
REMEMBERED_FLASHES, REMEMBERED_PAIRS, REMEMBERED_RESPONSES, REMEMBERED_NEIGHBOURS = (
    400.0,
    1200.0,
    100.0,
    600.0,
)
"""The past counts for at most this much against a new trial, so that the model follows drift."""
UNCORRELATED_PAIRS = 100.0
"""In calibration, the assumption that scores are uncorrelated counts as this many pairs of flashes."""
MOST_ECHO, MOST_NEIGHBOUR_SHARE = 0.4, 0.5
STEADY, SUREST_OF_LAPSES = -2.0, 4.0
"""The log odds that a person lapses begin at the first, and stay within the second, since people tire."""
LOWEST, HEADROOM = -3.0, 2.5
"""A score counts as at most this many spreads below the centre, or above a full response."""


@dataclass(frozen=True, eq=False)
class Observed:
    """Consecutive flashes' scores (NaN if unusable) and the expected size of the response to each."""

    scores: Vector
    onsets_s: Vector
    sizes: Vector
    variances: Vector | float = 0.0
    """The variance of each size, where the watched key is not known for certain."""
    beside: Vector | float = 0.0
    """The probability that each flash lit a neighbour of the watched key, and not that key."""
    shares: Vector | float = 1.0
    """The reliability of each score, to which its mean and variance are proportional."""
    lapsing: float = 0.0
    """The log likelihood ratio of a person who lapses against a steady one."""


@dataclass(frozen=True)
class ScoreModel:
    """Scores are ``centre + spread × (separation × size + noise)``, and echo in those of nearby flashes."""

    centre: float = 0.0
    spread: float = 1.0
    separation: float = 1.0
    """This is d′ for a full response."""
    echo: tuple[float, ...] = ()
    """The autocorrelation of the noise at one, two and more times ``interval_s``."""
    responses: float = REMEMBERED_RESPONSES
    """The number of attended flashes that ``separation`` rests on."""
    interval_s: float = 0.0
    """The time between flashes at which ``echo`` was first measured, or 0 if that is unknown."""
    neighbour_share: float = NEIGHBOUR_SHARE
    """The share of a response that a flash beside the watched key evokes."""
    lapsing: float = STEADY
    """The log odds that this person's attention lapses often."""

    def __post_init__(self) -> None:
        unsigned = [self.separation, self.interval_s, self.neighbour_share]
        numbers = [self.centre, self.spread, self.responses, self.lapsing, *unsigned, *self.echo]
        sound = len(self.echo) <= LAGS and all(abs(number) < 1e12 for number in numbers)
        if not (sound and min(self.spread, self.responses) > 0 and min(unsigned) >= 0):
            raise ValueError(f"Impossible score model: {self}")

    def autocorrelation(self, gaps_s: Vector, lags: ArrayLike) -> Vector:
        """Return the correlation of scores that are so many seconds, and so many flashes, apart."""
        intervals = np.abs(gaps_s) / self.interval_s if self.interval_s else np.add(lags, 0 * gaps_s)
        return np.interp(intervals, np.arange(len(self.echo) + 2), [1, *self.echo, 0])

    @classmethod
    def fit(cls, observed: Observed) -> "ScoreModel":
        """Estimate the model from scores that were not used to fit their decoder."""
        model = cls(float(np.nanmedian(observed.scores)), float(np.nanstd(observed.scores)) + 1e-9, 0.0)
        for _ in range(8):
            model = model._moved(observed, 1.0, 1e-3, UNCORRELATED_PAIRS, towards=())
        return model

    def updated(self, observed: Observed) -> "ScoreModel":
        """Return the model after one more trial."""
        responses = min(self.responses, REMEMBERED_RESPONSES)
        moved = self._moved(observed, REMEMBERED_FLASHES, responses, REMEMBERED_PAIRS, towards=self.echo)
        return moved.with_lapses(observed.lapsing)

    def with_lapses(self, log_ratio: float) -> "ScoreModel":
        """Return the model after this much evidence for a person who lapses."""
        return replace(self, lapsing=min(max(self.lapsing + log_ratio, -SUREST_OF_LAPSES), SUREST_OF_LAPSES))

    def _moved(
        self, observed: Observed, flashes: float, responses: float, pairs: float, towards: tuple[float, ...]
    ) -> "ScoreModel":
        """Take a step of least squares, with the past counting as so many flashes, responses and pairs."""
        usable, d = ~np.isnan(observed.scores), self.separation
        sizes, beside, shares = observed.sizes * usable, observed.beside * usable, observed.shares * usable
        gaps_s = {lag: observed.onsets_s[lag:] - observed.onsets_s[:-lag] for lag in range(1, LAGS + 1)}
        echoed = observed.sizes.copy()
        for lag, gaps in gaps_s.items():
            echo = self.autocorrelation(gaps, lag)
            echoed[lag:] += echo * observed.sizes[:-lag]
            echoed[:-lag] += echo * observed.sizes[lag:]
        echoed *= shares
        z = np.clip((observed.scores - shares * self.centre) / self.spread, LOWEST - 1, d + HEADROOM + 1)
        miss = np.where(usable, z - d * echoed, 0)

        doubt, count = float(np.sum(observed.variances * shares)), shares.sum()
        responses += max(0.0, float(sizes @ echoed)) + doubt
        gain = (sizes @ miss - d * doubt) / responses
        shift = (miss.sum() - gain * echoed.sum()) / (flashes + count)
        miss -= gain * echoed + shift * shares
        variance = (flashes + miss @ miss) / (flashes + count)
        share = self.neighbour_share + d * beside @ miss / (REMEMBERED_NEIGHBOURS + d * d * beside @ shares)

        interval_s = self.interval_s or (abs(float(np.median(gaps_s[1]))) if len(usable) > 1 else 0.0)
        # Each pair of flashes speaks for the two lags between which its gap lies.
        intervals = np.abs(np.concatenate(list(gaps_s.values()))) / (interval_s or 1)
        weights = np.maximum(0, 1 - np.abs(intervals - np.arange(1, LAGS + 1)[:, None]))
        counts = weights @ np.concatenate([np.sqrt(shares[lag:] * shares[:-lag]) for lag in gaps_s])
        products = np.concatenate([miss[lag:] * miss[:-lag] for lag in gaps_s]) / variance
        past = pairs * np.pad(towards, (0, LAGS - len(towards)))
        echo = np.clip((past + weights @ products) / (pairs + counts), -MOST_ECHO, MOST_ECHO)
        return replace(
            self,
            centre=float(self.centre + shift * self.spread),
            spread=float(self.spread * np.sqrt(variance)) + 1e-12,
            separation=float(max(0, d + gain) / np.sqrt(variance)),
            echo=tuple(echo.tolist()),
            responses=float(responses),
            interval_s=interval_s,
            neighbour_share=float(np.clip(share, 0, MOST_NEIGHBOUR_SHARE)),
        )
