"""Runs a converted model, and turns what it says of tokens into probabilities of words."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from speller.language.model import LanguageModel
from speller.language.neural.conversion import CONFIG, TOKENIZER

_HEADING = "Things that a person who cannot speak says at home with a communication aid:\n"
_EXAMPLES = 24  # everyday sentences that go before the message, to show what kind of text it is
_CONTEXT_TOKENS = 24  # each costs time at every word
_WORDS_AT_ONCE = 1000  # tokenizing more in one go would keep the window's thread waiting

# Fitted like the language's own weights. The two are multiplied, so that each can rule a word out.
_NEURAL_POWER, _BUILT_IN_POWER = 0.5, 0.48
_BUILT_IN_SHARE = 0.05


class Network:
    def __init__(self, folder: Path, language: LanguageModel) -> None:
        from ctranslate2 import Generator
        from tokenizers import Tokenizer

        self._alphabet = language.alphabet
        self._tokenizer = Tokenizer.from_file(str(folder / TOKENIZER))
        self._generator = Generator(str(folder), compute_type="int8", intra_threads=1)
        examples = language.examples[:: max(len(language.examples) // _EXAMPLES, 1)]
        start = json.loads((folder / CONFIG).read_bytes())["bos_token"]
        lines = [_HEADING, *(line if line.endswith("?") else line + "." for line in examples)]
        self._prompt = [start, *self._tokens("\n".join(lines))]
        words = list(language.frequencies)
        capitals = [self._capital(word) for word in words]
        self._opening = [self._first_tokens("", capitals)]
        self._within = [self._first_tokens(" ", words), self._first_tokens(" ", capitals)]
        self.next_tokens(self.context([[]]))  # the prompt is worked through once, now

    def context(self, sentences: Sequence[Sequence[str]]) -> tuple[str, ...]:
        """Return the tokens of a message's end, written as people write: a model knows little of capitals."""
        kept = [*filter(None, sentences[:-1]), sentences[-1]][-_CONTEXT_TOKENS:]
        lines = [self._alphabet.join(map(self._cased, words[-_CONTEXT_TOKENS:])) for words in kept]
        return tuple(self._tokens("\n" + ".\n".join(map(self._capital, lines)))[-_CONTEXT_TOKENS:])

    def next_tokens(self, context: Sequence[str]) -> np.ndarray:
        """Return each token's probability of coming next. This is the slow step."""
        (result,) = self._generator.generate_batch(
            [list(context)],
            static_prompt=self._prompt,
            include_prompt_in_result=False,
            max_length=1,
            return_logits_vocab=True,
            end_token=[],
        )
        logits = np.array(result.logits[0][0])
        if not np.isfinite(logits.max()):
            raise ValueError("its answer is no number")
        weights = np.exp(logits - logits.max())
        return weights / weights.sum()

    def mix(self, tokens: np.ndarray, built_in: np.ndarray, *, opening: bool) -> np.ndarray:
        """Return each word's probability. Words with the same first token share it as ``built_in`` says."""
        neural = np.zeros_like(built_in)
        for first in self._opening if opening else self._within:
            neural += tokens[first] * built_in / np.bincount(first, built_in)[first]
        both = (neural + 1e-12) ** _NEURAL_POWER * built_in**_BUILT_IN_POWER
        return (1 - _BUILT_IN_SHARE) * both / both.sum() + _BUILT_IN_SHARE * built_in

    def _tokens(self, text: str) -> list[str]:
        return self._tokenizer.encode(text, add_special_tokens=False).tokens

    def _first_tokens(self, gap: str, words: Sequence[str]) -> np.ndarray:
        first = []
        for start in range(0, len(words), _WORDS_AT_ONCE):
            texts = [gap + word for word in words[start : start + _WORDS_AT_ONCE]]
            first += [each.ids[0] for each in self._tokenizer.encode_batch(texts, add_special_tokens=False)]
        return np.array(first)

    def _capital(self, text: str) -> str:
        return self._alphabet.upper(text[:1]) + text[1:]

    def _cased(self, word: str) -> str:
        """A name takes fewer tokens with its capital, since that is how the tokenizer met it."""
        capital = self._capital(word)
        if self._alphabet.code == "en" and word.partition("'")[0] == "i":
            return capital
        return min(word, capital, key=lambda form: len(self._tokens(" " + form)))
