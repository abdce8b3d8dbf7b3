"""XDF files, as LabRecorder writes them: one EEG stream, and marker streams as annotations."""

import logging
import re
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyxdf

from drivers.errors import FileError
from drivers.files.counters import blank_guesses, grid_indices, spread
from drivers.files.events import Events
from drivers.files.signals import choose_signals, numbered, stream_gain, to_microvolts
from drivers.files.stamped import place_by_stamps
from drivers.limits import MAX_HEADER_BYTES, MIN_RATE_HZ, check_channels, check_signal
from drivers.recording import Annotation, Flash, Recording

log = logging.getLogger(__name__)

_STREAM_HEADER, _SAMPLES = 2, 3
_ESSENTIALS_FLASH = re.compile(r"p300,[sm],\d+,(-?\d+),(\d+(?:,\d+)*)")


def read_xdf(path: Path) -> Recording:
    _check_chunks(path)
    streams = [stream for stream in _load(path) if len(stream["time_stamps"])]
    eeg = _choose_eeg(path, streams)
    rate_hz, values, stamps = (
        float(_field(eeg["info"], "nominal_srate")),
        eeg["time_series"],
        eeg["time_stamps"],
    )
    check_signal(str(path), values.shape[1], rate_hz, len(values))

    described = _field(_field(eeg["info"], "desc"), "channels")
    described = described.get("channel", []) if isinstance(described, dict) else []
    if len(described) != values.shape[1]:
        described = [{"label": [name]} for name in numbered(values.shape[1])]
    labels = [_field(channel, "label") or _field(channel, "name") for channel in described]
    gains_uv = [stream_gain(_field(channel, "unit")) or 1.0 for channel in described]
    kinds = [_field(channel, "type").lower() for channel in described]
    indices, channels = choose_signals(
        path, labels, [kind == "eeg" for kind in kinds] if "eeg" in kinds else None
    )

    counter = next((i for i, label in enumerate(labels) if label.lower() == "counter"), None)
    grid = np.arange(len(values))
    if counter is not None:
        grid = grid_indices(values[:, counter].astype(float), rate_hz, times_s=stamps)
    grid, stamps = place_by_stamps(grid, stamps, rate_hz)
    samples_uv = to_microvolts(values, indices, np.array(gains_uv)[indices])
    if "Interpolate" in labels:
        blank_guesses(samples_uv, values[:, labels.index("Interpolate")])
    samples_uv = spread(samples_uv, grid)

    annotations = []
    for stream in filter(_is_markers, streams):
        inside = np.clip(stream["time_stamps"], stamps[0], stamps[-1])
        onsets_s = np.interp(inside, stamps, grid) / rate_hz + stream["time_stamps"] - inside
        annotations += [
            Annotation(onset_s, 0.0, str(value[0]))
            for onset_s, value in zip(onsets_s.tolist(), stream["time_series"], strict=True)
        ]
    annotations.sort(key=lambda annotation: annotation.onset_s)
    return _essentials_events(annotations).attach(Recording(path.name, samples_uv, rate_hz, channels))


def _load(path: Path) -> list[dict[str, Any]]:
    """pyxdf logs a damaged chunk with a traceback and reads on. We want one message, and no hidden hole."""
    damage: list[logging.LogRecord] = []

    def keep_errors(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            damage.append(record)
        return False

    logger = logging.getLogger("pyxdf.pyxdf")
    logger.addFilter(keep_errors)
    try:
        with path.open("rb") as file:
            streams, _ = pyxdf.load_xdf(file, dejitter_timestamps=False)
    finally:
        logger.removeFilter(keep_errors)
    if damage:
        raise ValueError("one of its chunks cannot be read")
    return streams


def _field(element: Any, name: str) -> Any:
    return (element.get(name) or [""])[0] or "" if isinstance(element, dict) else ""


def _is_markers(stream: dict[str, Any]) -> bool:
    info = stream["info"]
    return _field(info, "channel_format") == "string" or "marker" in _field(info, "type").lower()


def _choose_eeg(path: Path, streams: list[dict[str, Any]]) -> dict[str, Any]:
    regular = [
        s for s in streams if not _is_markers(s) and float(_field(s["info"], "nominal_srate")) >= MIN_RATE_HZ
    ]
    candidates = [s for s in regular if _field(s["info"], "type").lower() == "eeg"] or [
        s for s in regular if _field(s["info"], "type").lower() in ("", "exg", "signal", "data")
    ]
    if not candidates:
        found = ", ".join(_summary(stream["info"]) for stream in streams)
        raise FileError(
            f"{path} holds no EEG of {MIN_RATE_HZ:g} Hz or more. Its streams with samples are: "
            f"{found or 'none'}. Choose another file."
        )
    chosen = max(candidates, key=lambda stream: stream["time_series"].size)
    if len(candidates) > 1:
        name = _field(chosen["info"], "name")
        log.warning(f"{path} has {len(candidates)} EEG streams; the largest, {name}, was read.")
    return chosen


def _summary(info: dict[str, Any]) -> str:
    return f"{_field(info, 'name')} ({_field(info, 'type')}, {float(_field(info, 'nominal_srate')):g} Hz)"


def _essentials_events(annotations: list[Annotation]) -> Events:
    """BCI Essentials marks a flash as ``p300,MODE,OBJECTS,TARGET,LIT...``; objects count from 0."""
    events = Events(annotations=annotations)
    trial, between = 0, True
    for annotation in annotations:
        if flash := _ESSENTIALS_FLASH.fullmatch(annotation.label):
            trial, between = trial + between, False
            events.flashes.append(Flash(annotation.onset_s, tuple(dict.fromkeys(flash[2].split(","))), trial))
            if not flash[1].startswith("-"):
                events.targets[trial] = flash[1]
        elif annotation.label.startswith("Trial "):
            between = True
    return events


def _check_chunks(path: Path) -> None:
    """pyxdf sets aside whatever memory a chunk asks for, so compare each claim with the file first."""
    size = path.stat().st_size
    channels: dict[bytes, int] = {}
    with path.open("rb") as file:
        file.seek(len("XDF:"))
        while file.tell() < size:
            length = _read_length(file)
            end = file.tell() + length
            if length < 2 or end > size:
                raise ValueError(f"it breaks off in a chunk that claims {length:,} bytes")
            tag, stream = int.from_bytes(file.read(2), "little"), file.read(4)
            if tag == _STREAM_HEADER:
                stated = re.search(rb"<channel_count>\s*(\d+)\s*<", file.read(min(length, MAX_HEADER_BYTES)))
                channels[stream] = int(stated[1]) if stated else 0
                check_channels(str(path), channels[stream])
            elif tag == _SAMPLES and (samples := _read_length(file)) * channels.get(stream, 1) > length:
                raise ValueError(f"it claims {samples:,} samples in a chunk of {length:,} bytes")
            file.seek(end)


def _read_length(file: IO[bytes]) -> int:
    width = int.from_bytes(file.read(1))
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else 0
