"""Which keys light up together, and in what order."""

import math
from collections import deque
from collections.abc import Collection, Iterable, Mapping
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from calibration.decision.places import neighbours
from speller.layout import Page

Group = tuple[str, ...]
Cells = Mapping[str, tuple[int, int]]
"""The row and column of each key that can be chosen."""

SAFE_GAP_S = 0.45
"""A key that lights again sooner than this evokes a much smaller response."""
LEAST_GAP = 3
"""At any pace a key is lit at most once in this many flashes, so that a press points to few keys."""
SCORING_S = 0.55
"""About how long it takes for a flash to show in the belief."""

FEW_KEYS = 9
"""Up to this many keys flash one by one: in rows, the wanted key would be lit too often to surprise."""


class Pattern(Protocol):
    """The flashes of one trial."""

    repetition: int
    """The number of flashes in one repetition."""

    def next(self, belief: Mapping[str, float]) -> Group:
        """Return the keys of the next flash."""


class Shuffled:
    """Fixed groups, in a new random order each repetition, never the same one twice running."""

    def __init__(self, groups: list[Group], rng: np.random.Generator) -> None:
        self.repetition = len(groups)
        self._groups, self._rng = groups, rng
        self._waiting: list[Group] = []
        self._last: Group = ()

    def next(self, belief: Mapping[str, float]) -> Group:
        if not self._waiting:
            self._waiting = [self._groups[i] for i in self._rng.permutation(len(self._groups))]
            if self._waiting[-1] == self._last:
                self._waiting.reverse()
        self._last = self._waiting.pop()
        return self._last


class Checkerboard:
    """Townsend et al. 2010: neighbours never flash together, and no key flashes twice running."""

    def __init__(self, cells: Cells, rng: np.random.Generator) -> None:
        self._colours = [[key for key, cell in cells.items() if sum(cell) % 2 == odd] for odd in (0, 1)]
        self._rng = rng
        self._waiting = self._deal()
        self.repetition = len(self._waiting)

    def next(self, belief: Mapping[str, float]) -> Group:
        if not self._waiting:
            self._waiting = self._deal()
        return self._waiting.pop()

    def _deal(self) -> list[Group]:
        """Shuffle each colour into a hidden grid; flash the rows of both, then their columns."""
        rows: list[Group] = []
        columns: list[Group] = []
        for colour in filter(None, self._colours):
            keys = [colour[i] for i in self._rng.permutation(len(colour))]
            width = math.ceil(math.sqrt(len(keys)))
            rows += [tuple(keys[i : i + width]) for i in range(0, len(keys), width)]
            columns += [tuple(keys[i::width]) for i in range(width)]
        return rows + columns


class Adaptive:
    """Lights the keys that best separate the likely ones from each other, and from watching none.

    Each pair of keys has a need: how likely both are, less what earlier flashes did to tell them apart.
    A flash serves the pairs of which it lights just one, so it is a cut of that graph, grown greedily.
    The neighbours of likely keys are lit together with them, or else seldom.

    A press is too inexact to tell apart flashes that follow each other closely. While one may come, those
    flashes therefore count as a single cut, so that some likely keys flash and their rivals wait.
    The constants were chosen in simulation, over weak and strong responses.
    """

    SHARPNESS, SHARPNESS_FOR_PRESS = 1.15, 1.6
    """The power to which chances are raised."""
    PENDING, PENDING_PRESS, SCORED = 1.2, 0.5, 0.1
    """How much a flash lowers the log of a need: before its score or press is in the belief, and after."""
    WATCHING_NONE, LEAST_CHANCES = 0.05, 0.01
    """These chances are added: one for watching no key, and one that all keys share, so each gets a turn."""
    NEIGHBOUR, MASKING = 0.2, 0.1
    """A flash beside a key evokes the first share of a response. It also overlaps the responses to the key's
    own flashes, which takes the second share of a flash's worth from them."""

    def __init__(self, cells: Cells, rng: np.random.Generator, interval_s: float) -> None:
        self.expects_press = False
        """Whether the person is ready to press a switch at their key's next flash."""
        self._keys, self._rng = list(cells), rng
        size = round(math.sqrt(len(cells)))
        self.repetition = 2 * math.ceil(len(cells) / size)
        self._close = math.ceil(SAFE_GAP_S / interval_s)
        self._gap = min(max(LEAST_GAP, self._close), len(cells) - 1)
        self._size = max(1, min(size, len(cells) // (self._gap + 1)))  # some keys are always rested
        self._lag = math.ceil(SCORING_S / interval_s)
        # One place more than there are keys: the last stands for watching none, and is never lit.
        self._waited = np.full(len(cells) + 1, max(self._gap, self._close))
        self._served = np.zeros((len(cells) + 1, len(cells) + 1))
        self._alone = np.eye(len(cells) + 1, dtype=bool)
        self._neighbours = np.pad(neighbours(self._keys, cells), (0, 1))
        self._pending: deque[NDArray[np.float64]] = deque()

    def next(self, belief: Mapping[str, float]) -> Group:
        chance = np.array([*(belief.get(key, 0.0) for key in self._keys), self.WATCHING_NONE])
        sharpness = self.SHARPNESS_FOR_PRESS if self.expects_press else self.SHARPNESS
        weight = (chance + self.LEAST_CHANCES / len(chance)) ** sharpness
        weight *= self._rng.uniform(0.5, 1.0, len(chance))  # so that the rhythm is unpredictable
        np.fill_diagonal(self._served, np.inf)
        need = np.outer(weight, weight) * np.exp(self._served.min() - self._served)
        lit = self._best_group(np.diag(need.sum(axis=1)) - need)
        self._remember(lit)
        return tuple(self._keys[index] for index in np.flatnonzero(lit))

    def _best_group(self, laplacian: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Add keys while that raises the squared differences between responses, summed by need."""
        lit = beside = np.zeros(len(laplacian), dtype=bool)
        worth = -np.inf
        rested = np.flatnonzero(self._waited[:-1] >= self._gap)
        while len(rested) and lit.sum() < self._size:
            groups = lit | self._alone[rested]
            distracted = (beside | self._neighbours[rested]) & ~groups
            if self.expects_press:
                sizes, masked = 1.0 * (groups | (self._waited < self._close)), np.zeros(len(groups))
            else:
                sizes, masked = groups + self.NEIGHBOUR * distracted, distracted @ laplacian.diagonal()
            worths = np.sum(sizes @ laplacian * sizes, axis=1) - self.MASKING * masked
            if worths[best := worths.argmax()] <= worth:
                break
            lit, beside, worth, rested = groups[best], distracted[best], worths[best], np.delete(rested, best)
        return lit

    def _remember(self, lit: NDArray[np.bool_]) -> None:
        self._waited = np.where(lit, 1, self._waited + 1)
        parted, pending = lit[:, None] != lit, self.PENDING_PRESS if self.expects_press else self.PENDING
        self._served += pending * parted
        self._pending.append((pending - self.SCORED) * parted)
        if len(self._pending) > self._lag:
            self._served -= self._pending.popleft()


class OneAtATime(Adaptive):
    """Rapid serial presentation: single keys, the likely ones most often."""

    def __init__(self, cells: Cells, rng: np.random.Generator, interval_s: float) -> None:
        super().__init__(cells, rng, interval_s)
        self._size, self.repetition = 1, math.ceil(len(cells) / 2)


def singly(keys: Iterable[str], rng: np.random.Generator) -> Shuffled:
    """Return the pattern that flashes each key alone, once in each repetition."""
    return Shuffled([(key,) for key in keys], rng)


def cells_of(page: Page, keys: Collection[str]) -> Cells:
    """Return the places of those of the page's keys that are in ``keys``."""
    return {
        key.name: (row, column)
        for row, line in enumerate(page.rows)
        for column, key in enumerate(line)
        if key and key.name in keys
    }


def lines_of(cells: Cells) -> list[Group]:
    """Return the keys of each row, and then those of each column."""
    return [
        tuple(key for key, cell in cells.items() if cell[axis] == place)
        for axis in (0, 1)
        for place in sorted({cell[axis] for cell in cells.values()})
    ]
