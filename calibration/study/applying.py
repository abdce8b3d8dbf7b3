"""Putting a study's winner into a profile."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from calibration.errors import CalibrationError
from calibration.fit import calibrate
from calibration.profile import Profile, load_profile, save_profile
from calibration.result import response_found
from calibration.study.comparison import Study
from drivers.recording import Recording
from drivers.storage import write_atomically


def existing_profile(path: Path) -> Profile | None:
    """None if there is no file yet. A file that is no profile is an error: it must not be replaced."""
    return load_profile(path) if path.exists() else None


def apply_winner(
    recordings: Sequence[Recording], study: Study, path: Path, decoder: str, channels: Sequence[str] | None
) -> tuple[str, Path | None]:
    """Fit ``decoder`` with its best wavelet and save it. Returns that wavelet and the old file's copy."""
    if decoder not in study.rankings:  # peak picking, with only SNAP to choose from
        raise CalibrationError(
            f"The profile {path} picks peaks in a rebuilt signal, and snap cannot rebuild one. "
            "Add other wavelets, such as bior3.7."
        )
    wavelet = study.rankings[decoder].best
    if not response_found(study.calibration):
        raise CalibrationError(
            f"No response found in these recordings, so no wavelet was applied to {path}. "
            "Record a new calibration."
        )
    profile = calibrate(recordings, decoder=decoder, channels=channels, wavelet=wavelet).profile
    kept = None
    if path.exists():  # it may hold weeks of learning from use
        kept = next(free for n in count(1) if not (free := path.with_name(f"{path.name}.{n}.old")).exists())
        write_atomically(kept, path.read_bytes())
    save_profile(profile, path)
    return wavelet, kept
