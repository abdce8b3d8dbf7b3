"""Choosing channels, and sub-bands, from training letters alone."""

from collections.abc import Callable

from sklearn.base import clone

from calibration.decoders import Decoder, SubbandLDA
from calibration.letters import Letters
from calibration.selection.best_channels import best_channels
from calibration.selection.subbands import choose_channels_and_bands


def select(
    estimator: Decoder, letters: Letters, max_channels: int | None, progress: Callable[[float], None]
) -> tuple[Decoder, list[int]]:
    """Return an unfitted copy of the estimator, and the channels to fit it on."""
    channels = letters.epochs.shape[1]
    most = min(channels, max_channels or channels)
    if isinstance(estimator, SubbandLDA):
        rows, bands = choose_channels_and_bands(estimator, letters, most, progress)
        return clone(estimator).set_params(bands=bands), rows
    rows = best_channels(estimator, letters, most) if most < channels else list(range(channels))
    return clone(estimator), rows
