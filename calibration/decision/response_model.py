"""How large a response a flash evokes in a person who watches a key. Each constant has its source here."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from drivers.recording import Flash

Vector = NDArray[np.float64]

REFRACTORY_LOSS, RECOVERY_S = 0.6, 0.35
"""A response straight after another lacks this share, and the loss fades with this time constant. Public
recordings of 12 people show about 0.8 of the mean response within 0.25 s, and 0.9 to 1 after 0.5 s."""
SLOWEST_S = 0.2
"""A flash counts as at most this much time for recovery, since a key that repeats surprises less at any
pace. It was chosen on public recordings."""
NEIGHBOUR_SHARE = 0.18
"""A flash beside the watched key evokes this share of a response, until the person's own is learned. It is
the mean of the same 12 people, who range from 0.04 to 0.35."""
LAPSE_SHARES, LAPSE_S = (0.01, 0.15), 3.0
"""Attention lapses for the first share of the time in a steady person, and for the second in one who
lapses. Which kind a person is, is learned. The shares and a lapse's mean length are assumptions."""
SIZE_SPREAD = 0.15
"""The response's size varies from trial to trial by this share of it. It was chosen on public recordings."""
FIRST_FLASH = 0.6
"""A trial's first flash surprises whichever keys it lights, so it has this weight, chosen in the same way."""
UNEXPLAINED = (0.02, 0.004)
"""Where the keys' places are unknown, their neighbours add this variance, in squared responses: the first
part from flash to flash, and the second through the whole trial. Both were chosen in the same way."""


def recovered(waited_s: Vector) -> Vector:
    """Return the size of a response that comes after this much time for recovery."""
    return 1 - REFRACTORY_LOSS * np.exp(-waited_s / RECOVERY_S)


def response_sizes(lit: NDArray[np.bool_], flashes: Sequence[Flash]) -> Vector:
    """Return the size of the response to each flash, given whether it lit the watched key.

    ``lit`` has one row for each flash, and may have a column for each key.
    """
    onsets_s = np.cumsum(
        np.minimum(np.abs(np.diff([flash.onset_s for flash in flashes], prepend=0)), SLOWEST_S)
    )
    order = np.arange(len(lit)).reshape(-1, *[1] * (lit.ndim - 1))
    before = np.roll(np.maximum.accumulate(np.where(lit, order, -1)), 1, axis=0)
    before[:1] = -1
    return lit * recovered(onsets_s[order] - np.append(onsets_s, -np.inf)[before])
