"""Compares our decoders with published ones on real recordings, and shows what each part contributes.

FOLDER has one folder for each person, with copy-spelling recordings in train/ and test/. An optional
person.json gives "language" (default none) and "flash_interval" (seconds, if the onsets do not show it).
Run from the project's folder: python -m benchmarks.accuracy FOLDER
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from benchmarks.peers import ShrinkageLDA, XdawnTangentSpace
from calibration.decoders import DECODERS, WaveletLDA
from calibration.fit import calibrate
from calibration.online import DecodeOptions, Scored, Selection
from drivers.files import read_recording
from drivers.recording import IDLE, Recording
from speller.language import load_language
from speller.modes.replay import Replay

MIN_AUC, MIN_NET, MAX_WRONG = 0.88, 6.0, 8
"""The level that the default decoder must keep on the 18 public recordings."""
PAUSE_S = 3.0
"""Charged for each selection: the last response, then finding the next key."""
MATRIX_KEYS = 20
"""Letters are counted only for people who had at least this many keys to choose from."""
SUFFIXES = (".vhdr", ".edf", ".dat", ".mat")

VARIANTS = {
    "shrinkage LDA": ShrinkageLDA,
    "xDAWN + tangent space": XdawnTangentSpace,
    "without wavelet denoising": partial(WaveletLDA, wavelet=None),
    "without artefact handling": partial(WaveletLDA, robust=False),
    "without stationary noise": partial(WaveletLDA, stationarity=1.0),
    "without local noise": partial(WaveletLDA, local_noise=0.0),
    "without latency jitter": partial(WaveletLDA, jitter=0.0),
    "without both, as a linear score": partial(WaveletLDA, local_noise=0.0, jitter=0.0),
}
COMPARED = ("shrinkage LDA", "xDAWN + tangent space", "db4-lda", "auto")
NO_LEARNING, NO_LANGUAGE = "without learning from use", "without the language prior"
NO_PROFILE = "without a profile"
PARTS = (*(name for name in VARIANTS if name.startswith("without")), NO_LEARNING, NO_LANGUAGE, NO_PROFILE)


@dataclass(frozen=True)
class Person:
    name: str
    train: Sequence[Recording]
    test: Sequence[Recording]
    language: str = "none"
    flash_interval: float | None = None


def read_people(
    folder: Path, pattern: str = "*", *, swap: bool = False, letters: int | None = None
) -> Iterator[Person]:
    for home in sorted(path for path in folder.glob(pattern) if (path / "train").is_dir()):
        train, test = (
            [read_recording(file) for file in sorted((home / part).iterdir()) if file.suffix in SUFFIXES]
            for part in (("test", "train") if swap else ("train", "test"))
        )
        details = home / "person.json"
        settings = json.loads(details.read_text(encoding="utf-8")) if details.exists() else {}
        yield Person(home.name, list(first_letters(train, letters)), test, **settings)


def first_letters(recordings: Sequence[Recording], count: int | None) -> Iterator[Recording]:
    for recording in recordings:
        kept = [trial for trial, key in recording.targets.items() if key != IDLE][:count]
        yield (
            recording
            if count is None
            else replace(recording, targets={t: recording.targets[t] for t in kept})
        )
        count = count and count - len(kept)


def score(person: Person, variant: str, delay_s: float = 0.0) -> tuple[float, Counter[str]]:
    """Return the AUC per flash and the counts of letters. Each run starts from the calibrated profile."""
    decoder = variant if variant in DECODERS else "auto"
    profile = None if variant == NO_PROFILE else calibrate(person.train, decoder=decoder).profile
    language = load_language("none" if variant == NO_LANGUAGE else person.language)
    count: Counter[str] = Counter()
    attended, scores = [], []
    for run in person.test:
        interval_s = person.flash_interval or np.median(np.diff([flash.onset_s for flash in run.flashes]))
        flashes = tuple(replace(flash, onset_s=flash.onset_s - delay_s) for flash in run.flashes)
        blind = replace(run, flashes=flashes, targets={})
        for event in Replay(blind, profile, language, DecodeOptions(adapt=variant != NO_LEARNING)).play():
            if isinstance(event, Scored) and (target := run.targets[event.flash.trial]) != IDLE:
                attended.append(target in event.flash.keys)
                scores.append(np.nan if event.score is None else event.score)
            elif isinstance(event, Selection) and (target := run.targets[event.trial]) == IDLE:
                count.update(idle=1, idle_typed=event.key is not None)
            elif isinstance(event, Selection) and len(run.keys) >= MATRIX_KEYS:
                count.update(asked=1, right=event.key == target, wrong=event.key not in (target, None))
                count.update(milliseconds=round(1000 * (event.flashes * interval_s + PAUSE_S)))
    return roc_auc_score(attended, np.nan_to_num(scores, nan=np.nanmedian(scores))), count


def net_per_minute(counts: Sequence[Counter[str]]) -> float:
    """Right less wrong letters a minute, averaged over those who spelled on a matrix."""
    rates = [max(0, c["right"] - c["wrong"]) / c["milliseconds"] * 60_000 for c in counts if c["asked"]]
    return float(np.mean(rates or np.nan))


def row(name: str, results: Sequence[tuple[float, Counter[str]]]) -> str:
    aucs, counts = zip(*results, strict=True)
    total = sum(counts, Counter())
    letters = "{right}, {wrong} of {asked} | {idle_typed} of {idle}".format_map(total)
    return f"| {name:31} | {np.mean(aucs):.3f} | {net_per_minute(counts):5.2f} | {letters} |"


def keeps_its_level(results: Sequence[tuple[float, Counter[str]]]) -> bool:
    aucs, counts = zip(*results, strict=True)
    wrong = sum(count["wrong"] for count in counts)
    return np.mean(aucs) >= MIN_AUC and net_per_minute(counts) >= MIN_NET and wrong <= MAX_WRONG


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="these people, such as 'matrix-*'")
    parser.add_argument("--decoders", nargs="*", default=COMPARED, choices=(*COMPARED, "peak"))
    parser.add_argument("--parts", action="store_true", help="also auto without each of its parts")
    parser.add_argument("--swap", action="store_true", help="calibrate on test/ and spell train/")
    parser.add_argument("--letters", type=int, metavar="N", help="calibrate on the first N letters only")
    parser.add_argument("--delay", type=float, default=0.0, metavar="S", help="make the tests' EEG so late")
    parser.add_argument("--each", action="store_true", help="also a row for each person")
    parser.add_argument("--check", action="store_true", help="fail if auto falls short on the 18 people")
    args = parser.parse_args()
    DECODERS.update(VARIANTS)
    people = list(read_people(args.folder, args.only, swap=args.swap, letters=args.letters))
    if not people:
        parser.error(f"no folder in {args.folder} matches {args.only!r} and has train/ and test/")
    print("| Decoder | AUC | Net letters a minute | Right, wrong | Typed while idle |\n|---|---|---|---|---|")
    for variant in (*args.decoders, *(PARTS if args.parts else ())):
        results = [score(person, variant, args.delay) for person in people]
        print(row(variant, results), flush=True)
        if args.each:
            print(
                *(row(f"  {p.name}", [result]) for p, result in zip(people, results, strict=True)), sep="\n"
            )
        if args.check and variant == "auto" and not keeps_its_level(results):
            raise SystemExit(f"auto needs an AUC of {MIN_AUC}, {MIN_NET} net and at most {MAX_WRONG} wrong.")


if __name__ == "__main__":
    main()
