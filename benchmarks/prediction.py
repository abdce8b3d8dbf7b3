"""How many selections a character the everyday layout needs, and what a selection costs in time.

    python -m benchmarks.prediction [--sentences FILE] [--language en] [--model NAME] [--writing FILE ...]

A simulated person writes each sentence afresh, with nothing learned from the others, and takes every useful
suggestion. A slip is a key drawn from the prior, which the person then corrects. No EEG is involved.
"""

import argparse
import math
import os
import random
import re
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from drivers.disk.text import read_text
from speller.language import LANGUAGES
from speller.language.model import LanguageModel
from speller.layout import Action, Layout, load_layout
from speller.message.composer import Composer
from speller.message.store import MessageStore
from speller.simulation.typist import command_key, next_key


def sentence_file() -> Path:
    """Return the AAC corpus's development lines if they are at hand, or else our model-written sentences."""
    real = Path(os.environ.get("SPELLER_TEST_DATA", "."), "text", "aac-dev.txt")
    return real if real.is_file() else Path(__file__).with_name("sentences.txt")


def sentences(path: Path | None = None) -> list[str]:
    """Return the lines that hold only words, two or more, without their final mark."""
    lines = (line.strip().rstrip(".?!") for line in read_text(path or sentence_file()).splitlines())
    return [line for line in lines if re.fullmatch(r"(?:[^\W\d_]|')+(?: (?:[^\W\d_]|')+)+", line)]


def write(
    composer: Composer, goal: str, rng: random.Random, slips: float = 0.0, overlooks: float = 0.0
) -> Iterator[tuple[float, float]]:
    """Yield, for each selection, the bits of evidence that the wanted key needed, and its CPU seconds."""
    while key := next_key(composer, goal, suggestions=rng.random() >= overlooks):
        prior = composer.prior()
        bits = -math.log2(prior.pop(key))
        if rng.random() < slips:
            key = rng.choices(list(prior), list(prior.values()))[0]
        start = time.process_time()
        composer.note()
        composer.press(key, 0)
        yield bits, time.process_time() - start


def report(title: str, composer: Composer, texts: list[str], **faults: float) -> None:
    rng, selections = random.Random(0), []
    for text in texts:
        composer.discard()
        selections += write(composer, text, rng, **faults)
    (bits, seconds), characters = np.transpose(selections), sum(map(len, texts))
    slow_ms = 1000 * np.percentile(seconds, 95)
    print(
        f"{title:38} {len(bits) / characters:10.3f} {bits.sum() / characters:6.2f} {slow_ms:9.0f}", flush=True
    )


def selection_ms(layout: Layout, model: LanguageModel, texts: list[str], characters: int) -> float:
    """Return the median CPU time of a saved selection, after a spoken message of that length."""
    with tempfile.TemporaryDirectory() as folder:
        composer = Composer(layout, model, store=MessageStore(Path(folder)))
        once = " ".join(texts[5:]) + " "
        composer.set_text((once * (characters // len(once) + 1))[:characters] + " ")
        composer.press(command_key(composer, Action.SPEAK), 0)
        selections = write(composer, composer.text + " ".join(texts[:5]), random.Random(0))
        return 1000 * statistics.median(seconds for _, seconds in selections)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--language", default="en", choices=LANGUAGES)
    parser.add_argument("--sentences", type=Path, default=sentence_file())
    parser.add_argument("--count", type=int, default=200, help="of the sentences, from the first")
    parser.add_argument("--model", help="also measure this neural model")
    parser.add_argument("--writing", type=Path, nargs="+", help="also measure after learning from these")
    args = parser.parse_args()
    texts = sentences(args.sentences)[: args.count]
    layout, model = load_layout("everyday", args.language), LanguageModel(args.language)

    print(f"{len(texts)} sentences of {args.sentences.name}")
    print(f"{'Per character:':38} selections   bits   ms, p95")
    report("No language", Composer(layout, None), texts)
    report("Without the corpus and the network", Composer(layout, LanguageModel(args.language, {})), texts)
    report("Built in", Composer(layout, model), texts)
    report("Built in, 5% slips", Composer(layout, model), texts, slips=0.05)
    report("Built in, 20% overlooked", Composer(layout, model), texts, overlooks=0.2)
    if args.writing:
        with tempfile.TemporaryDirectory() as folder:
            store = MessageStore(Path(folder))
            store.learn_writing(args.writing, layout.alphabet)
            report("Built in, with the own writing", Composer(layout, model, store=store), texts)
    if args.model:
        composer = Composer(layout, model, language_model=args.model, wait_for_model=True)
        if warnings := composer.press(None, 0):
            raise SystemExit(warnings[0].message)
        report(args.model, composer, texts)
    for length in (1_000, 100_000):
        print(f"A selection after {length:,} characters: {selection_ms(layout, model, texts, length):.1f} ms")


if __name__ == "__main__":
    main()
