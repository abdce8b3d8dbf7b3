"""What is known of a language before the person has written anything."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial

import numpy as np

from assets import asset_path
from speller.language import listed
from speller.language.alphabet import Alphabet
from speller.language.lexicon import Lexicon
from speller.language.ngrams import (
    Counts,
    EnglishPairs,
    contexts,
    count_words,
    is_word,
    kneser_ney,
    parse_triples,
)
from speller.language.talk import Talk

_LETTERS = {"en": "'", "es": "áéíñóúü", "de": "äöüß", "fr": "àâæçéèêëîïôœùûü'", "tr": "âçğıîöşûü'"}
_ONE_LETTER_WORDS = {"en": "ai", "es": "aeouy", "de": "", "fr": "aày", "tr": "o"}
_FRENCH_ELISIONS = {"c", "d", "j", "l", "m", "n", "s", "t", "qu", "jusqu", "lorsqu", "puisqu", "quelqu"}

# Fitted to the likelihood of a tenth of the corpus's training lines, with counts from the rest.
_DISCOUNTS = (0.4, 0.8, 0.8)  # taken from each count after no word, one and two words
_DOUBTS = (4500.0, 5.0, 0.1)  # as many sightings as what is more general is worth
_PAIRS_WEIGHT = 0.6
_PAIRS_DOUBT = 5.0  # a word with few listed followers has many unlisted ones


class LanguageModel:
    """Word frequencies from wordfreq, with word order from everyday talk. It never changes.

    ``triples`` replace the shipped counts and network of everyday talk, to measure what those give.
    """

    def __init__(self, code: str, triples: Counts | None = None) -> None:
        self.alphabet = Alphabet(code)
        self.examples = listed(code, "sentences.txt").splitlines()
        """Model-written everyday sentences."""
        if shipped := triples is None and code == "en":
            triples = parse_triples(listed(code, "triples.txt"))
        self._counts = kneser_ney(count_words(self.alphabet.sentences("\n".join(self.examples)), triples))
        in_print = _frequencies(code)
        self.frequencies = dict.fromkeys(self._counts[""], min(in_print.values())) | in_print
        """Each word's share of running text. Arrays over the words are in this order."""
        self._places = {word: place for place, word in enumerate(self.frequencies)}
        self._in_print = np.array(list(self.frequencies.values()))
        self._in_talk = self._refined(self._in_print, "", 0)
        self._pairs = EnglishPairs(self.frequencies) if code == "en" else None
        self._talk = (
            Talk(asset_path("languages", code, "talk.npz"), list(self.frequencies)) if shipped else None
        )
        self._paired = lru_cache(maxsize=1000)(self._listed_after)
        self.lexicon = lru_cache(maxsize=4)(partial(Lexicon, self.frequencies))
        """A function that returns the ``Lexicon`` for a frozenset of lower-case letters."""
        self._offensive = re.compile("|".join(listed(code, "offensive.txt").replace("*", ".*").split()))

    def expect(self, before: Sequence[str]) -> np.ndarray:
        """Return each word's probability of following a sentence's words ``before``."""
        _, last, last_two = contexts(before)
        places, counts = self._paired(last)
        weight = _PAIRS_WEIGHT * len(places) / (len(places) + _PAIRS_DOUBT)
        shares = (1 - weight) * self._in_talk
        tilted = counts * self._in_talk[places] / self._in_print[places]  # the pairs come from books
        shares[places] += weight * tilted / tilted.sum()
        shares = self._refined(self._refined(shares, last, 1), last_two, 2)
        return self._talk.refine(before, shares) if self._talk else shares

    def _refined(self, general: np.ndarray, context: str, order: int) -> np.ndarray:
        places, counts = self._as_arrays(self._counts.get(context, {}))
        total = counts.sum() + _DOUBTS[order]
        shares = general * ((_DOUBTS[order] + _DISCOUNTS[order] * len(places)) / total)
        shares[places] += (counts - _DISCOUNTS[order]) / total
        return shares

    def _listed_after(self, word: str) -> tuple[np.ndarray, np.ndarray]:
        return self._as_arrays(self._pairs.after(word) if self._pairs else {})

    def _as_arrays(self, followers: Mapping[str, int]) -> tuple[np.ndarray, np.ndarray]:
        places = np.array([self._places[word] for word in followers], dtype=int)
        return places, np.array(list(followers.values()), dtype=float)

    def is_offensive(self, word: str) -> bool:
        return self._offensive.fullmatch(word) is not None


def _frequencies(code: str) -> dict[str, float]:
    from wordfreq import cB_to_freq, get_frequency_list

    spelled = re.compile(f"[a-z{_LETTERS[code]}]+")
    frequencies = {}
    for centibels, words in enumerate(get_frequency_list(code, "small")):
        frequency = cB_to_freq(-centibels)
        for word in words:
            if code == "fr" and word in _FRENCH_ELISIONS:
                frequencies[word + "'"] = frequency
            elif (
                spelled.fullmatch(word)
                and is_word(word)
                and (len(word) > 1 or word in _ONE_LETTER_WORDS[code])
            ):
                frequencies[word] = frequency
    if code == "de":
        sharp = re.compile(f"({'|'.join(listed(code, 'sharp-s.txt').split())})ss")
        frequencies = {sharp.sub(r"\1ß", w) if "ss" in w else w: f for w, f in frequencies.items()}
    total = sum(frequencies.values())
    return {word: frequency / total for word, frequency in frequencies.items()}
