"""Options that ``speller tasks evaluate`` and ``speller tasks train`` share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from speller.cli.arguments import count, names
from speller.cli.device_options import seconds
from speller.cli.file_options import add_file_options

if TYPE_CHECKING:
    from calibration.tasks.methods import Method

METHOD_NAMES = ("auto", "subband-svm", "subband-perceptron", "fft-perceptron", "left-right")


def add_search_options(parser: ArgumentParser, *, labels: str, test: str) -> None:
    """``labels`` and ``test`` are the help for those two options."""
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="recordings with labelled tasks")
    parser.add_argument("--labels", type=names, metavar="A,B", help=labels)
    parser.add_argument("--test", nargs="+", type=Path, default=[], metavar="FILE", help=test)
    parser.add_argument("--channels", type=names, metavar="A,B", help="use only these electrodes")
    parser.add_argument(
        "--seconds", type=seconds, metavar="S", help="the length of a trial, in place of what the labels say"
    )
    group = parser.add_argument_group("what is searched")
    group.add_argument("--method", choices=METHOD_NAMES, default="auto", help="default: auto, our best")
    group.add_argument("--wavelets", type=names, metavar="A,B", help="in place of the method's own; or all")
    group.add_argument("--levels", type=_levels, metavar="3,4", help="in place of the method's own; 1 to 8")
    add_file_options(parser)


def method_from(args: Namespace) -> Method:
    from calibration.tasks.methods import get_method

    return get_method(args.method, wavelets=args.wavelets, levels=args.levels)


def _levels(text: str) -> tuple[int, ...]:
    return tuple(map(count, names(text) or ()))
