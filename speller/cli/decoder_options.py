"""Options of the commands that fit or use a decoder."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from speller.cli.arguments import count, names

if TYPE_CHECKING:
    from calibration.online import DecodeOptions


def add_decoder_options(parser: ArgumentParser) -> None:
    parser.add_argument("--decoder", choices=("auto", "db4-lda", "peak"), help="default: auto, our best")
    parser.add_argument("--channels", type=names, metavar="A,B", help="use only these electrodes")
    parser.add_argument("--wavelet", metavar="NAME", help="another wavelet than the decoder's own")


def add_spelling_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--profile", type=Path, metavar="P", help="without one, it learns as the person spells"
    )
    add_decoder_options(parser)
    parser.add_argument(
        "--repetitions",
        type=count,
        metavar="N",
        help="always use N repetitions, instead of stopping when sure",
    )
    parser.add_argument(
        "--confidence", type=_probability, metavar="C", help="how sure to be before typing; lower is faster"
    )
    parser.add_argument("--language", metavar="CODE", help="en (default), es, de, fr, tr, or none")
    parser.add_argument("--no-adapt", action="store_true", help="do not learn from selections")


def decode_options_from(args: Namespace, *, confidence: float | None = None) -> DecodeOptions:
    """Collect the options; ``confidence`` applies where the command line gives none."""
    from calibration.online import DecodeOptions

    return DecodeOptions(
        decoder=args.decoder,
        channels=args.channels,
        wavelet=args.wavelet,
        repetitions=args.repetitions,
        confidence=args.confidence or confidence or DecodeOptions().confidence,
        adapt=not args.no_adapt,
    )


def _probability(text: str) -> float:
    try:
        if 0.5 <= float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"give a number from 0.5 to just under 1, such as 0.95, not {text!r}")
