"""Makes assets/languages/en/talk.npz from benchmarks/talk.txt and the shipped counts of triples.

python -m benchmarks.train_talk

It takes about three minutes. Real people's triples and model-written sentences differ in style, so each kind
has its own bias in the hidden layer, and the file keeps that of the real people.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from assets import asset_path
from speller.language import listed
from speller.language.alphabet import START, Alphabet
from speller.language.model import LanguageModel
from speller.language.ngrams import parse_triples
from speller.language.talk import CONTEXT, OTHER, Weights, context_of, softmax, tokens_of

WIDTH, HIDDEN = 96, 384
PASSES, BATCH, RATE, DECAY, DROPOUT = 12, 512, 8e-3, 0.1, 0.25
REAL_WEIGHT = 2
"""A real triple is shown this many times in each pass."""

Example = tuple[Sequence[str], str, bool]
"""The words before, the next word, and whether a real person wrote them."""


def written() -> list[list[str]]:
    lines = Path(__file__).with_name("talk.txt").read_text(encoding="utf-8").splitlines()
    return Alphabet().sentences("\n".join(line for line in lines if not line.startswith("#")))


def examples(triples: Mapping[str, Mapping[str, int]]) -> Iterator[Example]:
    for words in written():
        yield from ((words[:index], word, False) for index, word in enumerate(words))
    for context, followers in triples.items():
        before = [word for word in context.split() if word != START]
        before = before if START in context else [*[""] * CONTEXT, *before]  # earlier words are not known
        for word, count in followers.items():
            yield from [(before, word, True)] * (REAL_WEIGHT * count)


def gradients(weights: Weights, batch: np.ndarray, rng: np.random.Generator) -> Weights:
    """Return the gradients of the cross-entropy. A row of ``batch`` is a context, a word and its kind."""
    contexts, wanted, real = batch[:, :CONTEXT], batch[:, CONTEXT], batch[:, -1]
    kept_seen, kept_hidden = (
        (rng.random((len(batch), size), np.float32) > DROPOUT) / np.float32(1 - DROPOUT)
        for size in (CONTEXT * WIDTH, HIDDEN)
    )
    seen = weights["vectors"][contexts].reshape(len(batch), -1) * kept_seen
    hidden = np.maximum(seen @ weights["hidden"] + weights["hidden_bias"][real], 0) * kept_hidden
    output = hidden @ weights["output"]
    miss = softmax(output @ weights["vectors"].T + weights["output_bias"])
    miss[np.arange(len(batch)), wanted] -= 1
    by_output = miss @ weights["vectors"]
    by_hidden = by_output @ weights["output"].T * kept_hidden * (hidden > 0)
    by_vectors = miss.T @ output
    np.add.at(by_vectors, contexts, (by_hidden @ weights["hidden"].T * kept_seen).reshape(-1, CONTEXT, WIDTH))
    return {
        "vectors": by_vectors,
        "hidden": seen.T @ by_hidden,
        "hidden_bias": np.eye(2, dtype=np.float32)[real].T @ by_hidden,
        "output": hidden.T @ by_output,
        "output_bias": miss.sum(axis=0),
    }


def train(rows: np.ndarray, size: int) -> dict[str, np.ndarray]:
    """Fit the weights for so many tokens by AdamW, with a rate that falls to nothing."""
    rng = np.random.default_rng(0)
    start = {
        "vectors": rng.normal(0, 0.1, (size, WIDTH)),
        "hidden": rng.normal(0, (CONTEXT * WIDTH) ** -0.5, (CONTEXT * WIDTH, HIDDEN)),
        "hidden_bias": np.zeros((2, HIDDEN)),
        "output": rng.normal(0, HIDDEN**-0.5, (HIDDEN, WIDTH)),
        "output_bias": np.log((np.bincount(rows[:, CONTEXT], minlength=size) + 0.01) / len(rows)),
    }
    weights = {name: each.astype(np.float32) for name, each in start.items()}
    means, squares = ({name: np.zeros_like(each) for name, each in weights.items()} for _ in range(2))
    order = np.concatenate([rng.permutation(len(rows)) for _ in range(PASSES)])
    batches = np.array_split(order, len(order) // BATCH)
    for step, batch in enumerate(batches, 1):
        rate = RATE * (1 - step / len(batches))
        for name, gradient in gradients(weights, rows[batch], rng).items():
            means[name] += max(0.1, 1 / step) * (gradient - means[name])
            squares[name] += max(0.001, 1 / step) * (gradient**2 - squares[name])
            weights[name] *= 1 - rate * DECAY * ("bias" not in name)
            weights[name] -= rate * means[name] / (np.sqrt(squares[name]) + 1e-5)
    return weights | {"hidden_bias": weights["hidden_bias"][1]}


def make(triples: Mapping[str, Mapping[str, int]], path: Path) -> None:
    shown, listed_words = list(examples(triples)), LanguageModel("en", dict(triples)).frequencies
    counts = Counter(word for _, word, _ in shown)
    words = [word for word, count in counts.most_common() if count > 1 and word in listed_words]
    tokens = tokens_of(words)
    rows = [[*context_of(before, tokens), tokens.get(word, OTHER), real] for before, word, real in shown]
    weights = train(np.array(rows), max(tokens.values()) + 1)
    halves = {name: each.astype(np.float16) for name, each in weights.items()}
    np.savez_compressed(path, words=" ".join(words), **halves)


if __name__ == "__main__":
    make(parse_triples(listed("en", "triples.txt")), asset_path("languages", "en", "talk.npz"))
