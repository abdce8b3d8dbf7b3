"""Puts together the sessions in which a person copies a text: to calibrate, and to test a profile."""

from pathlib import Path

from calibration.online import DecodeOptions
from calibration.profile import Profile
from drivers.acquisition import Acquisition
from drivers.source import Clock, now
from speller import outputs
from speller.copy_sheet import Collector, CopySheet
from speller.engine import Engine
from speller.keeping import RunRecording
from speller.session import Session
from speller.settings import Settings
from speller.trials import SheetWriter, Trials

REPETITIONS = 10


def calibration_session(
    acquisition: Acquisition,
    settings: Settings,
    sheet: CopySheet,
    folder: Path,
    *,
    repetitions: int = REPETITIONS,
    seed: int | None = None,
    clock: Clock = now,
) -> Session:
    """Return a session that flashes for what is left of ``sheet``, and records into ``folder``."""
    collector = Collector(sheet, acquisition.info.rate_hz)
    trials = Trials(sheet, collector, settings, repetitions=repetitions, seed=seed)
    return _recorded(acquisition, trials, settings, folder, "calibration", clock)


def tryout_session(
    acquisition: Acquisition,
    settings: Settings,
    sheet: CopySheet,
    folder: Path,
    profile: Profile,
    *,
    clock: Clock = now,
) -> Session:
    """Return a session that tries a profile out: it decodes each key, without a language or learning."""
    options, info = DecodeOptions(confidence=settings.confidence, adapt=False), acquisition.info
    engine = Engine(SheetWriter(sheet), profile, info.channels, info.rate_hz, options)
    return _recorded(acquisition, Trials(sheet, engine, settings), settings, folder, "test", clock)


def _recorded(
    acquisition: Acquisition, trials: Trials, settings: Settings, folder: Path, task: str, clock: Clock
) -> Session:
    session = Session(
        acquisition,
        trials,
        display_delay_s=settings.display_delay_s,
        bridge_losses=settings.bridge_losses,
        clock=clock,
    )
    RunRecording(session, folder, task)
    if settings.publish_markers:
        outputs.publish_markers(session, clock, display_delay_s=settings.display_delay_s)
    return session
