"""Checks a FIF file, and the parts that it is split into, before MNE reads them."""

import os
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from drivers.errors import FileError

_BLOCK_START, _BLOCK_END, _ROLE, _FILE_NAME = 104, 105, 115, 118
_NEXT_FILE = 2
_AVERAGE_OR_EPOCHS = {104, 373}
_CONTINUOUS = {102, 112, 119}
_MAX_NAME_BYTES = 4096


def check_fif(path: Path) -> None:
    """MNE trusts the sizes of tags, and would go round a loop of tags or of parts for ever."""
    seen = {path.resolve()}
    part = path
    while name := _next_part(part):
        part = part.parent / name
        if not part.is_file():
            raise FileError(
                f"{path} continues in {part.name}, which is missing. "
                "Put all its parts in one folder, under the names that they were saved with."
            )
        if part.resolve() in seen:
            raise FileError(f"{path} is split, and its parts run in a circle. Give them their old names.")
        seen.add(part.resolve())


def _next_part(path: Path) -> str:
    name, role, blocks = "", 0, set()
    with path.open("rb") as file:
        for kind, length in _tags(file):
            if kind == _BLOCK_START:
                blocks.add(int.from_bytes(file.read(4)))
            elif kind in (_ROLE, _BLOCK_END):
                role = int.from_bytes(file.read(4)) if kind == _ROLE else 0
            elif kind == _FILE_NAME and role == _NEXT_FILE:
                name = file.read(min(length, _MAX_NAME_BYTES)).decode("latin-1")
    if blocks & _AVERAGE_OR_EPOCHS and not blocks & _CONTINUOUS:
        raise FileError(f"{path} holds no continuous recording, but epochs or averages. Choose the raw file.")
    return name


def _tags(file: IO[bytes]) -> Iterator[tuple[int, int]]:
    """Yield each tag's kind and length, with the file at its data."""
    size, at = file.seek(0, os.SEEK_END), 0
    while at < size:
        file.seek(at)
        kind, _, length, following = struct.unpack(">iiIi", file.read(16).ljust(16, b"\0"))
        if at + 16 + length > size:
            raise ValueError(f"it breaks off in a tag that claims {length:,} bytes")
        yield kind, length
        if following < 0:
            return
        if 0 < following <= at:
            raise ValueError("its tags run in a circle")
        at = following or at + 16 + length
