"""What the models of a switch and of a pointer have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, Protocol, Self

from calibration.decision.response_model import Vector
from drivers.recording import Flash

Example = dict[str, Any]
"""The JSON values that a model keeps of a trial whose key is known."""


@dataclass(frozen=True)
class Choice:
    """What was put to the person in one trial."""

    prior: Mapping[str, float]
    places: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Each key's column and row. It is empty if the keys are not side by side."""
    dwell_s: float = inf
    """A pointer that stays on a key for this long chooses it. With any other input, looking never does."""
    left: Sequence[float] = ()
    """The pointer's column and row when the trial just before this one chose a key, if it did."""


class Model(Protocol):
    """One person's way with one input. It is a frozen dataclass of JSON values.

    ``inputs`` has one row for each press or point, and begins with its position in the stream in seconds.
    """

    @property
    def usable_alone(self) -> bool:
        """Whether what the input has shown so far is good enough to write with."""

    def log_ratios(self, inputs: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float) -> Vector:
        """Return log p(inputs | key is wanted) - log p(inputs | none is), for each key of the prior."""

    def example(
        self, inputs: Vector, choice: Choice, flashes: Sequence[Flash], until_s: float, key: str | None
    ) -> Example | None:
        """Return what is to be learned from a trial in which ``key``, or no key, was wanted."""

    def fitted(self, examples: Sequence[Example]) -> Self:
        """Return the model that fits these examples, of which the newest is last."""
