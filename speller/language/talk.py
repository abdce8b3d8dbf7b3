"""A small neural network that has learned the word order of everyday talk (Bengio et al. 2003).

Unlike counts, it carries what it knows of one word over to words that are used alike.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

CONTEXT = 5
"""The network sees this many words."""
BEFORE, OTHER = 0, 1
"""The first two tokens stand for the place before a sentence, and for every word that it does not know."""
TRUST, TRUST_AFTER_OTHER = 0.7, 0.3
"""Its share of the answer. The first was fitted to a fifth of the corpus's training lines, held out."""

Weights = Mapping[str, np.ndarray]


def context_of(before: Sequence[str], tokens: Mapping[str, int]) -> list[int]:
    return [*[BEFORE] * CONTEXT, *(tokens.get(word, OTHER) for word in before[-CONTEXT:])][-CONTEXT:]


def tokens_of(words: Sequence[str]) -> dict[str, int]:
    return {word: token for token, word in enumerate(words, OTHER + 1)}


def softmax(logits: np.ndarray) -> np.ndarray:
    weights = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


class Talk:
    """Reads a file that benchmarks/train_talk.py made. ``words`` are those of the language, in order."""

    def __init__(self, path: Path, words: Sequence[str]) -> None:
        with np.load(path) as stored:
            self._tokens = tokens_of(str(stored["words"]).split())
            self._weights = {name: stored[name].astype(np.float32) for name in stored if name != "words"}
        self._of_words = np.array([self._tokens.get(word, OTHER) for word in words])

    def refine(self, before: Sequence[str], counted: np.ndarray) -> np.ndarray:
        """Mix its own probabilities into the ``counted`` ones, which also share out those of other words."""
        weights, tokens, context = self._weights, self._of_words, context_of(before, self._tokens)
        seen = weights["vectors"][context].ravel()
        hidden = np.maximum(seen @ weights["hidden"] + weights["hidden_bias"], 0)
        chances = softmax(weights["vectors"] @ (hidden @ weights["output"]) + weights["output_bias"])
        shares = chances[tokens] * counted / np.bincount(tokens, counted)[tokens]
        trust = TRUST_AFTER_OTHER if context[-1] == OTHER else TRUST
        return trust * shares / shares.sum() + (1 - trust) * counted
