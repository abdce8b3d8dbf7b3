"""What the decoder asks of every scorer. The base classes score nothing, which suits sensors alone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from calibration.decision.odds import Odds
from calibration.decision.places import Places
from calibration.decoders.cleaning import Matrix
from calibration.epochs.cutting import EpochStream
from calibration.epochs.modality import VISUAL
from calibration.online.findings import Findings
from calibration.profile import Profile
from drivers.recording import Flash


@dataclass(frozen=True, eq=False)
class Question:
    """All that is known of a trial before its first flash."""

    number: int
    prior: Mapping[str, float]
    places: Places
    idle_prior: float
    selected_s: float = -math.inf
    """The position in the stream of the selection before it, if the person may not be watching yet."""
    searching: bool = False
    """Whether that selection typed a key, so that the person must find another."""
    unsupervised: bool = False
    """Whether the person may fall asleep unnoticed, as in free spelling and unlike in copying."""


@dataclass(eq=False)
class Unlabelled:
    """One trial's epochs as they came, without any correction."""

    number: int
    prior: Mapping[str, float]
    flashes: list[Flash] = field(default_factory=list)
    epochs: list[Matrix] = field(default_factory=list)


class Scorer:
    """Holds what outlasts a trial, and makes a ``Reading`` of each."""

    shape = replace(VISUAL.epoch, times=2)
    stops_early = True
    """Whether a reading's ``odds`` are cheap and honest enough to be asked after every flash."""

    @property
    def profile(self) -> Profile | None:
        """The profile with all that has been learned. Asking for it does any fitting that is outstanding."""
        return None

    @property
    def findings(self) -> Findings:
        return {}

    def begin(self, question: Question, stream: EpochStream) -> "Reading":
        return Reading(self, question, stream)

    def score(self, epoch: Matrix) -> float:
        """Return an epoch's score, or NaN if it is unusable."""
        return 0.0

    def weigh(self, trial: Unlabelled) -> Odds:
        return Odds(trial.prior)

    def learn(self, trial: Unlabelled) -> None:
        """Take a finished trial that was not abandoned."""

    def unlearn(self, trial: int) -> None:
        """Forget what a trial taught."""


class Reading:
    """One trial. Each flash is looked at until the decision, and each is scored once its epoch is whole.

    A look at a flash uses every sample up to ``look_s`` after it, and no later one, so the odds do not
    depend on how much has arrived.
    """

    def __init__(self, scorer: Scorer, question: Question, stream: EpochStream) -> None:
        self._scorer, self.question, self._stream = scorer, question, stream
        self.trial = Unlabelled(question.number, question.prior)
        self.until_s = -math.inf
        """The position in the stream up to which the odds have used it."""
        self.drowsy = False
        """Whether the background EEG looks like sleep."""
        self.sensed = Odds(question.prior)
        """What the other senses say together. It is no part of ``odds``, and helps only to learn."""
        self._taken: dict[Flash, float] = {}

    @property
    def look_s(self) -> float:
        return float(self._scorer.shape.times_s[-1])

    @property
    def odds(self) -> Odds:
        return self._scorer.weigh(self.trial)

    def delay_s(self, flash: Flash) -> float:
        """Return how long after its onset a flash's epoch begins."""
        return 0.0

    def look(self, flash: Flash) -> bool:
        """Add a flash to the odds, and return whether it is usable."""
        self.until_s = flash.onset_s + self.look_s
        return not math.isnan(self.score(flash))

    def score(self, flash: Flash) -> float:
        if flash not in self._taken:
            self.trial.flashes.append(flash)
            self.trial.epochs.append(self._stream.cut(flash.onset_s))
            self._taken[flash] = self._scorer.score(self.trial.epochs[-1])
        return self._taken[flash]

    def attended(self, key: str) -> float:
        """Return the log likelihood ratio of a whole response to a key against a resting gaze's."""
        return 0.0

    def end(self) -> None:
        """Take the last look, once every flash has been scored. The stream is not needed after it."""
