"""When a trial is over, whether it types, and how likely it makes a rest in the next one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from calibration.decision.odds import Odds, log_odds
from drivers.recording import Flash

USUAL_IDLE = 0.15
"""The prior probability that nobody is attending, after a key was typed."""
GIVES_UP = 0.05
"""The probability that a person whose trial typed nothing stops trying."""
RESUMES, LEAST_RESUMES = 0.4, 0.05
"""The probability that a rest ends after its n-th trial is the first over n, but at least the second."""
IDLE_AT_CAP = math.log(4)
"""A trial that never became sure has these log odds more than others of having had no watcher."""
SOME_RESPONSE, CLEAR_RESPONSE = math.log(2), math.log(19)
"""The log Bayes factor for a watcher that a key needs when the flashes run out. The second holds where an
unsure trial is carried over, since waiting then loses nothing."""
PROBABLY_IDLE, SURELY_IDLE = math.log(1 / 20), math.log(1 / 500)
FEWEST_FLASHES = 4
"""No key is sure sooner. By then the first epoch is whole, so the start of a blink cannot choose a key."""
RESTING = "resting"
"""Under this name a trial's note gives the log of how much likelier than usual a rest is at this point."""
WEAK_SEPARATION = 1.3
"""Up to this d′ evidence is dear, and no more is asked for than the confidence demands."""


def affordable(separation: float) -> float:
    """Return the further log odds of a watcher that pay for themselves in a person with this d′.

    Evidence comes at a rate that grows as d′², and so do the odds at which waiting costs as much as strays.
    """
    return 2 * math.log(max(1.0, separation / WEAK_SEPARATION))


def resting_in(note: Mapping[str, object]) -> float:
    value = note.get(RESTING)
    return value if isinstance(value, float) and abs(value) < 10 else 0.0


@dataclass(frozen=True)
class Selection:
    """How a trial ended."""

    trial: int
    key: str | None
    """None if nothing is typed."""
    probability: float
    """The probability of the best key, typed or not."""
    flashes: int
    reason: str
    """Typed: sure, cap or repetitions. Not typed: idle, unsure, not locked, no response or no signal."""
    evidence: Mapping[str, float] = field(default_factory=dict)
    """Each sense's log likelihood ratio for the best key against the other keys, under the sense's name."""
    nobody: float = 0.5
    """The probability, from even odds, that no key was watched in this trial. Signs of sleep raise it."""
    attended: float = 0.0
    """The log likelihood ratio of a whole response to the typed key against only the early waves that a
    resting gaze evokes. It is 0 if the decoder cannot tell."""


@dataclass
class Trial:
    """How far a trial has come."""

    number: int
    keys: int
    flashes: int = 0
    usable: int = 0
    lit: int = 0
    largest: int = 1

    def add(self, flash: Flash, *, usable: bool) -> None:
        self.flashes += 1
        self.usable += usable
        self.lit += len(flash.keys)
        self.largest = max(self.largest, len(flash.keys))

    @property
    def repetitions(self) -> int:
        """The number of whole repetitions. One lights each key twice in groups, or once by itself."""
        return self.lit // (self.keys * min(2, self.largest))


class StoppingRule:
    """Stops when one key is ``confidence`` sure, or after a fixed number of repetitions.

    "Nobody is attending" competes with the keys, and its posterior gives the next trial's ``idle_prior``.
    The evidence since the last key must by itself be ``confidence`` sure of a watcher. Otherwise a very
    likely key would be typed on almost nothing in the first moments of a rest.
    """

    def __init__(
        self,
        confidence: float,
        repetitions: int | None = None,
        usual_idle: float = USUAL_IDLE,
    ) -> None:
        self.confidence, self._repetitions = confidence, repetitions
        self.carries_over = False
        """Whether the trial after an unsure one goes on with its evidence."""
        self.resting = 0.0
        """A key needs this much more evidence for a watcher. See ``RESTING`` and ``affordable``."""
        self.idle_prior = self._usual_idle = usual_idle
        self._empty = 0

    def is_due(self, trial: Trial) -> bool:
        """Whether a fixed number of repetitions was asked for, and has been reached."""
        return self._repetitions is not None and trial.repetitions >= self._repetitions

    def early(self, odds: Odds, trial: Trial) -> Selection | None:
        """Return the selection if the trial can stop here."""
        if self._repetitions or trial.flashes < FEWEST_FLASHES:
            return None
        probability = float(odds.belief.max()) * odds.attention(self.idle_prior)
        if probability >= self.confidence and self._for_a_watcher(odds) >= log_odds(self.confidence):
            return self._select(odds, trial, probability, "sure")
        if odds.log_attention < SURELY_IDLE:
            return self._select(odds, trial, probability, "idle")
        return None

    def final(self, odds: Odds, trial: Trial) -> Selection:
        """Return the selection of a trial that has no more flashes to come."""
        best, watcher = float(odds.belief.max()), self._for_a_watcher(odds)
        if 2 * trial.usable < trial.flashes:
            return Selection(trial.number, None, 0.0, trial.flashes, "no signal")
        if self._repetitions:
            return self._select(odds, trial, best, "repetitions")
        probability = best * odds.attention(1 / (1 + math.exp(-log_odds(self.idle_prior) - IDLE_AT_CAP)))
        responded = watcher > CLEAR_RESPONSE if self.carries_over else odds.log_attention > SOME_RESPONSE
        # A right key saves one selection and a wrong one costs one, to delete it.
        helps = probability > 0.5 and responded
        reason = "cap" if helps else "idle" if watcher < PROBABLY_IDLE else "unsure"
        return self._select(odds, trial, probability, reason)

    def _for_a_watcher(self, odds: Odds) -> float:
        """Return the log Bayes factor for a watcher, with what the trials since the last key have said."""
        return odds.log_attention + log_odds(self._usual_idle) - log_odds(self.idle_prior) - self.resting

    def _select(self, odds: Odds, trial: Trial, probability: float, reason: str) -> Selection:
        if typed := reason not in ("idle", "unsure"):
            self.idle_prior, self._empty = self._usual_idle, 0
        else:
            # Evidence that is not carried over must not add up against a weak response either.
            attention = odds.attention(self.idle_prior if self.carries_over else self._usual_idle)
            self._empty += 1
            stops = GIVES_UP if self.carries_over else self._usual_idle
            self.idle_prior = attention * stops + (1 - attention) * (
                1 - max(RESUMES / self._empty, LEAST_RESUMES)
            )
        key = odds.keys[odds.best] if typed else None
        return Selection(
            trial.number, key, probability, trial.flashes, reason, nobody=1 - odds.attention(0.5)
        )
