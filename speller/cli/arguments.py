"""Parsing and checking of the kinds of argument that several commands take."""

import os
from argparse import ArgumentTypeError
from collections.abc import Iterable, Mapping
from glob import glob
from pathlib import Path

from drivers.errors import SpellerError


def count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise ArgumentTypeError(f"give a whole number of 1 or more, not {text!r}")
    return int(text)


def names(text: str) -> tuple[str, ...] | None:
    """Split at commas, dropping blanks and repeats. An empty list is the same as leaving the option out."""
    return tuple(dict.fromkeys(filter(None, map(str.strip, text.split(","))))) or None


def expand_patterns(paths: Iterable[Path]) -> list[Path]:
    """Replace a name with * or ? by the files that it matches, as Windows' shells do not."""
    files: list[Path] = []
    for path in paths:
        pattern = str(path).replace("[", "[[]")
        # Path.exists raises in a folder that may not be read, and Path.glob refuses an absolute pattern.
        matches = [] if os.path.exists(path) else sorted(glob(pattern))  # noqa: PTH110, PTH207
        files += map(Path, matches or [str(path)])
    return files


def check_destinations(recordings: Iterable[Path], destinations: Mapping[str, Path | None]) -> None:
    """Refuse now what would otherwise fail, or do harm, after minutes of work. The keys are options."""
    taken = {path.resolve(): "a recording" for path in recordings}
    for option, path in destinations.items():
        if path is None:
            continue
        if path.is_dir():
            raise SpellerError(f"{option} {path} is a folder. Give the name of a file.")
        if other := taken.get(path.resolve()):
            raise SpellerError(f"{option} {path} would overwrite {other}. Choose another name.")
        taken[path.resolve()] = f"the file of {option}"
