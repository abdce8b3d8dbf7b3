"""What a user can ask of the decoder, and the scorer that does it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from assets.translation import Text
from calibration.decoders import PeakPicker, make_decoder
from calibration.epochs.cutting import eeg_channels
from calibration.errors import CalibrationError
from calibration.online.peak_picking import PeakScorer
from calibration.online.scoring import Scorer
from calibration.online.uncalibrated import UncalibratedScorer
from calibration.online.with_profile import ProfileScorer
from calibration.profile import Profile
from drivers.recording import Recording

RULES = 2
"""A run's notes hold this number. Raise it when a change makes the same EEG end trials elsewhere."""


@dataclass(frozen=True)
class DecodeOptions:
    """Which decoder to use, on what, and when it should stop."""

    decoder: str | None = None
    """By default the profile's, or ``auto``. ``peak`` can be used with any profile or none."""
    channels: Sequence[str] | None = None
    wavelet: str | None = None
    """A profile fixes these two, except for ``peak``."""
    repetitions: int | None = None
    """Use exactly this many and type the best key, instead of stopping when sure."""
    confidence: float = 0.95
    adapt: bool = True
    follow: bool = True
    """With ``auto``: follow changes of delay, leads and cap, and decide before the last epochs are whole."""
    late_start: bool = False
    """Allow for a person who is still looking for the key, as in free spelling. Needs ``follow``."""
    carry_over: bool = False
    """A trial that typed nothing, or whose key was deleted, counts towards the trial that repeats it."""
    eeg: bool = True
    """Without it the decoder's sensors choose alone, and the samples serve only as a clock."""

    def __post_init__(self) -> None:
        if not 0.5 <= self.confidence < 1:
            raise CalibrationError(f"Confidence must be from 0.5 to just under 1, not {self.confidence}.")
        if self.repetitions is not None and self.repetitions < 1:
            raise CalibrationError(f"Repetitions must be 1 or more, not {self.repetitions}.")

    def as_note(self) -> dict[str, int]:
        """Return what a recording must keep of a live run's options, besides those of the command line."""
        return {
            "follow": self.follow,
            "late_start": self.late_start,
            "carry_over": self.carry_over,
            "eeg": self.eeg,
            "rules": RULES,
        }

    def as_in(self, recording: Recording) -> "DecodeOptions":
        """Return the options that replay a recording as it ran. Runs of the first release did not follow."""
        note = next(
            (note for note in recording.notes.values() if {"confidence", "follow"} & note.keys()), None
        )
        if note is None:
            return self
        follow, late, carry = (note.get(name) is True for name in ("follow", "late_start", "carry_over"))
        return replace(
            self, follow=follow, late_start=late, carry_over=carry, eeg=note.get("eeg") is not False
        )


def choose_scorer(
    profile: Profile | None, available: Sequence[str], rate_hz: float, options: DecodeOptions
) -> tuple[Scorer, tuple[str, ...]]:
    """Return the scorer, and the channels that its epochs must have."""
    if not options.eeg:
        return Scorer(), ()
    name = options.decoder or (profile.decoder if profile else "auto")
    own = profile.model.estimator.get_params().get("wavelet") if profile and profile.decoder == name else None
    decoder = make_decoder(name, options.wavelet or own)
    channels = eeg_channels(
        available, options.channels or (profile.channels if profile else None), where=Text("The EEG")
    )
    if isinstance(decoder, PeakPicker):
        return PeakScorer(decoder, profile), channels
    if not profile:
        if name != "auto":
            raise CalibrationError(
                f"The decoder {name} needs a profile. Make one with `speller calibrate --decoder {name}`, "
                "or use auto or peak."
            )
        return UncalibratedScorer(
            channels, rate_hz, options.wavelet, adapt=options.adapt, may_rest=options.late_start
        ), channels
    needed = eeg_channels(available, profile.channels, where=Text("The EEG"))
    for option, asked, fixed in (
        ("decoder", name, profile.decoder),
        ("wavelet", decoder.get_params().get("wavelet"), own),
        ("channels", ",".join(sorted(channels)), ",".join(sorted(needed))),
    ):
        if asked != fixed:
            raise CalibrationError(
                f"The profile was calibrated with --{option} {fixed}, not {asked}. "
                f"Leave --{option} out, or calibrate again with it."
            )
    return scorer_of(profile, profile.channels, options), profile.channels


def scorer_of(profile: Profile, channels: Sequence[str], options: DecodeOptions) -> ProfileScorer:
    return ProfileScorer(
        profile, channels, adapt=options.adapt, follow=options.follow, hurry=not options.repetitions
    )
