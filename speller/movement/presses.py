"""Presses as evidence: the person presses when their key flashes, as often as they can.

Each flash of the wanted key is answered with a probability that depends on the time since the last press,
after a log-normal reaction time. False presses are a Poisson process, whose rate may rise in a spasm.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, log_softmax, logit, ndtr, softmax

from calibration.decision.odds import Odds
from calibration.decision.response_model import Vector
from drivers.recording import Flash
from speller.movement.model import Choice, Example

REACTIONS = np.array([(s, spread) for s in np.geomspace(0.2, 2, 19).round(3) for spread in (0.15, 0.3)])
"""The candidates for a person's reaction time: its median in seconds, and the deviation of its logarithm."""
RESTS_S = np.geomspace(0.5, 4, 13).round(2)
"""The candidates for the time that a person's muscle rests after a press."""
READY = 0.2
"""The muscle counts as ready while at least this share of the wanted key's flashes is answered."""
SPASM_HZ, SPASM_SHARES = (0.3, 1.5), (0.02, 0.005)
"""The rates of false presses that a spasm adds, and the share of trials in which each is expected."""
ONE_PRESS = 2.0
"""One press may be a twitch, so its log ratio for somebody choosing is at most this. A key needs about 3."""
LEAST_FALSE_HZ = 1 / 60
PRIOR_FLASHES, PRIOR_S, PRIOR_TRIALS = 4.0, 20.0, 2.0
"""A new person's values weigh as much as this many flashes, seconds and trials of their own."""
MOST_HITS, PRESSING_SHARES = 0.9, (0.05, 0.9)
"""These bounds keep a person who tires from being disbelieved, and one who recovers from being ignored."""
INTERVALS_S = (1 / 3, 0.6)
"""Without EEG, flashes are 0.6 reaction times apart within these bounds, so that a press points to one."""
ITERATIONS = 3


@dataclass(frozen=True)
class PressModel:
    """The defaults are those of a person of whom nothing is known."""

    hits: Sequence[float] = (0.2, 0.4, 0.5, 0.4)
    """The share of the wanted key's flashes that are answered: within ``rest_s`` of a press, within twice
    that time, later, and before a trial's first press."""
    rest_s: float = 1.0
    false_hz: float = 4 / 60
    pressing: float = 0.7
    """The share of trials in which the person presses for their key at all."""
    reactions: Sequence[Sequence[float]] = tuple(
        (*each, round(1 / len(REACTIONS), 4)) for each in REACTIONS.tolist()
    )
    """The likely rows of ``REACTIONS``, each followed by its probability."""

    @property
    def usable_alone(self) -> bool:
        return self.pressing * max(self.hits[-2:]) >= 0.15

    @property
    def interval_s(self) -> float:
        reaction_s = sum(median_s * weight for median_s, _, weight in self.reactions)
        return min(max(0.6 * reaction_s, INTERVALS_S[0]), INTERVALS_S[1])

    def is_ready(self, inputs: Vector, time_s: float) -> bool:
        """Return whether a flash of the wanted key at this time would often be answered."""
        rest = _rests(_waited(np.array([time_s]), inputs[:, 0]), self.rest_s)[0]
        return bool(self.pressing * self.hits[rest] >= READY)

    def log_ratios(self, inputs: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float) -> Vector:
        reactions, presses = np.array(self.reactions), _during(inputs, flashes, until_s)
        each = self._by_reaction(reactions, presses, choice, flashes, until_s)
        ratios = np.logaddexp.reduce(each + np.log(reactions[:, 2:]))
        return ratios - max(0.0, Odds(choice.prior, ratios).log_attention - ONE_PRESS) * (len(presses) < 2)

    def example(
        self, inputs: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float, key: str | None
    ) -> Example:
        start_s, presses = flashes[0].onset_s, _during(inputs, flashes, until_s)
        # A wrong reaction time chooses keys that agree with it, so it is judged over all that were possible.
        fits = [
            Odds(choice.prior, row).log_attention
            for row in self._by_reaction(REACTIONS, presses, choice, flashes, until_s)
        ]
        return {
            "onsets": [round(flash.onset_s - start_s, 3) for flash in flashes if key in flash.keys],
            "presses": (presses - start_s).round(3).tolist(),
            "seconds": round(until_s - start_s, 3),
            "fits": np.round(np.multiply(fits, bool(key)), 2).tolist(),
        }

    def fitted(self, examples: Sequence[Example]) -> Self:
        if not examples:
            return self
        weights = softmax(np.sum([example["fits"] for example in examples], axis=0))
        likely = np.c_[REACTIONS, weights][weights > 0.001]
        trials = [
            (np.array(e["onsets"], float), np.array(e["presses"], float), e["seconds"]) for e in examples
        ]
        model = replace(self, reactions=likely.round(4).tolist())
        for _ in range(ITERATIONS):
            model = model._improved(trials)
        return model

    def _improved(self, trials: Sequence[tuple[Vector, Vector, float]]) -> Self:
        """Take one step of expectation-maximisation for the rates."""
        reactions = np.array(self.reactions)
        answers = []
        false, seconds = PRIOR_S * PressModel.false_hz, PRIOR_S
        pressing, wanted = PRIOR_TRIALS * PressModel.pressing, PRIOR_TRIALS
        for onsets, presses, until_s in trials:
            misses, intensity = self._answers(reactions, onsets, presses, until_s)
            odds = intensity.sum(axis=2) / self.false_hz
            weight = reactions[:, 2] * expit(
                misses.sum(axis=1) + np.log1p(odds).sum(axis=1) + logit(self.pressing)
            )
            caused = weight @ (intensity / self.false_hz / (1 + odds[..., None])).sum(axis=1)
            answers.append([_waited(onsets, presses), caused, weight @ _due(reactions, until_s - onsets)])
            false, seconds = false + len(presses) - caused.sum(), seconds + until_s
            if len(onsets):
                pressing, wanted = pressing + weight.sum(), wanted + 1
        waited_s, caused, due = np.hstack(answers)
        _, rest_s, hits = max(_hits(waited_s, caused, due, rest_s) for rest_s in RESTS_S.tolist())
        return replace(
            self,
            hits=hits,
            rest_s=rest_s,
            false_hz=round(max(float(false / seconds), LEAST_FALSE_HZ), 4),
            pressing=round(float(np.clip(pressing / wanted, *PRESSING_SHARES)), 4),
        )

    def _by_reaction(
        self, reactions: Vector, presses: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float
    ) -> Vector:
        """Return the log ratios as reactions × keys."""
        onsets = np.array([flash.onset_s for flash in flashes])
        lit = np.array([[key in flash.keys for key in choice.prior] for flash in flashes], float)
        misses, intensity = self._answers(reactions, onsets, presses, until_s)
        # Each rate of false presses has its posterior if no key is wanted, and its own ratio for each key.
        rates, shares = self.false_hz + np.array([0, *SPASM_HZ]), [1 - sum(SPASM_SHARES), *SPASM_SHARES]
        weights = log_softmax(np.log(shares) + len(presses) * np.log(rates) - rates * (until_s - onsets[0]))
        each = misses @ lit + np.log1p(intensity @ lit / rates[:, None, None, None]).sum(axis=2)
        pressed = np.logaddexp.reduce(each + weights[:, None, None])
        return np.logaddexp(np.log(self.pressing) + pressed, np.log1p(-self.pressing))

    def _answers(
        self, reactions: Vector, onsets: Vector, presses: Vector, until_s: float
    ) -> tuple[Vector, Vector]:
        """Return what each flash would add if it lit the wanted key.

        That is the log probability that it has had no answer (reactions × flashes), and the odds of an
        answer times their density at each press (reactions × presses × flashes).
        """
        hits = np.array(self.hits)[_rests(_waited(onsets, presses), self.rest_s)]
        unanswered = 1 - hits * _due(reactions, until_s - onsets)
        lags_s = np.maximum(presses[:, None] - onsets, 1e-3)
        median_s, spread = reactions[:, 0, None, None], reactions[:, 1, None, None]
        density = np.exp(-0.5 * (np.log(lags_s / median_s) / spread) ** 2) / (
            lags_s * spread * np.sqrt(2 * np.pi)
        )
        return np.log(unanswered), density * (hits / unanswered)[:, None, :]


def _during(inputs: Vector, flashes: Sequence[Flash], until_s: float) -> Vector:
    times_s = inputs[:, 0]
    return times_s[(times_s > flashes[0].onset_s) & (times_s <= until_s)]


def _waited(onsets: Vector, presses: Vector) -> Vector:
    """Return the time from the last press to each flash."""
    return onsets - np.r_[-np.inf, presses][np.searchsorted(presses, onsets)]


def _rests(waited_s: Vector, rest_s: float) -> NDArray[np.intp]:
    """Return each flash's place in ``PressModel.hits``."""
    return np.searchsorted([rest_s, 2 * rest_s, 1e9], waited_s)


def _hits(waited_s: Vector, caused: Vector, due: Vector, rest_s: float) -> tuple[float, float, list[float]]:
    """Return how well a time of rest explains which flashes were answered, that time, and its shares."""
    rests, usual = _rests(waited_s, rest_s), np.array(PressModel.hits)
    answered, chances = (np.bincount(rests, each, len(usual)) for each in (caused, due))
    hits = np.minimum((answered + PRIOR_FLASHES * usual) / (chances + PRIOR_FLASHES), MOST_HITS)
    return (
        float(answered @ np.log(hits) + (chances - answered) @ np.log1p(-hits)),
        rest_s,
        hits.round(4).tolist(),
    )


def _due(reactions: Vector, waited_s: Vector) -> Vector:
    """Return the probability that an answer would have come by now, as reactions × flashes."""
    return ndtr(np.log(np.maximum(waited_s, 1e-3) / reactions[:, :1]) / reactions[:, 1:2])
