"""The annotation signals of EDF+: timed texts, and the start of each data record.

edfio reads them too, but passes over any list with a line break in it, which the format allows.
"""

import logging
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from drivers.errors import FileError
from drivers.files.counters import with_gaps
from drivers.recording import Annotation

log = logging.getLogger(__name__)

_TIMED_LIST = re.compile(rb"([+-]\d{1,20}(?:\.\d*)?)(?:\x15(\d{1,20}(?:\.\d*)?))?\x14([^\0]*)")


def read_annotations(path: Path, spans: Iterable[Sequence[slice]]) -> tuple[list[Annotation], list[float]]:
    """Return the annotations and each record's start (NaN if unstated), counted from the first sample.

    ``spans`` gives, for each data record, where in the file its annotation signals lie.
    """
    found: list[tuple[float, float, bytes]] = []
    starts_s: list[float] = []
    with path.open("rb") as file:
        for record in spans:
            lists = []
            for span in record:
                file.seek(span.start)
                content = file.read(span.stop - span.start)
                if not (timed := _TIMED_LIST.findall(content)) and content.strip(b"\0"):
                    raise ValueError(f"the annotations of its record {len(starts_s) + 1:,} make no sense")
                lists += timed
            starts_s.append(float(lists[0][0]) if lists else np.nan)
            notes = [
                (float(onset), float(duration or 0), text)
                for onset, duration, texts in lists
                for text in texts.removesuffix(b"\x14").split(b"\x14")
            ]
            found += notes if notes and notes[0][2] else notes[1:]  # an empty first one only keeps time
    first_s = float(np.nan_to_num(starts_s[0])) if starts_s else 0.0
    annotations = []
    for onset_s, duration_s, text in sorted(found):
        try:
            annotations.append(Annotation(round(onset_s - first_s, 12), duration_s, text.decode()))
        except UnicodeError:
            continue
    if len(annotations) < len(found):
        log.warning(f"{path} has annotations that are not in UTF-8, as EDF+ demands. Those were left out.")
    return annotations, [start_s - first_s for start_s in starts_s]


def place_records(path: Path, starts_s: Sequence[float], rate_hz: float, length: int) -> np.ndarray:
    """Return each sample's index on an even time grid, for EDF+D records of ``length`` samples."""
    late = np.multiply(starts_s, rate_hz) - length * np.arange(len(starts_s))
    if np.isnan(late).any():
        raise ValueError(f"its record {np.isnan(late).argmax() + 1:,} does not say when it starts")
    if (early := np.diff(late) < -1).any():
        raise ValueError(f"its record {early.argmax() + 2:,} starts before the previous one ends")
    late = np.maximum.accumulate(np.rint(late.round(3)))  # or noise could tip half a sample either way
    lost = np.zeros(length * len(late))
    lost[::length] = np.diff(late, prepend=0)
    try:
        return with_gaps(lost, rate_hz)
    except ValueError as error:
        raise FileError(
            f"{path} has gaps of {late[-1] / rate_hz:,.0f} s in all (EDF+D), too long to fill. "
            "Export each continuous part as its own file."
        ) from error
