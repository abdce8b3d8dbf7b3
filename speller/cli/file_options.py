"""Options shared by the commands that read recordings."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from drivers.recording import Recording


def add_file_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for files that do not say")
    group.add_argument("--rate", type=float, metavar="HZ", help="samples a second")
    group.add_argument("--board", help="the board that made a BrainFlow file, such as cyton or synthetic")


def add_bridge_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--bridge-losses",
        action="store_true",
        default=None,
        help="fill losses of up to 20 ms, instead of setting aside the flashes that they touch",
    )


def read_recordings(paths: Iterable[Path | str], args: Namespace) -> list[Recording]:
    from drivers.files import read_recording

    return [read_recording(path, rate_hz=args.rate, board=args.board) for path in paths]


def read_for_decoding(paths: Iterable[Path | str], args: Namespace) -> list[Recording]:
    """Read recordings, and bridge their short losses if that is asked for or their live run did."""
    from drivers.bridging import bridged, was_bridged

    recordings = read_recordings(paths, args)
    return [bridged(each) if args.bridge_losses or was_bridged(each) else each for each in recordings]
