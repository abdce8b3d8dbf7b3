"""What is known of a language before the person has written anything."""

import re
from functools import lru_cache, partial

from assets import asset_path
from speller.language.alphabet import Alphabet
from speller.language.lexicon import Lexicon
from speller.language.ngrams import EnglishPairs, count_words, is_word

_LETTERS = {"en": "'", "es": "áéíñóúü", "de": "äöüß", "fr": "àâæçéèêëîïôœùûü'", "tr": "âçğıîöşûü'"}
_ONE_LETTER_WORDS = {"en": "ai", "es": "aeouy", "de": "", "fr": "aày", "tr": "o"}
_FRENCH_ELISIONS = {"c", "d", "j", "l", "m", "n", "s", "t", "qu", "jusqu", "lorsqu", "puisqu", "quelqu"}


class LanguageModel:
    """Word frequencies from wordfreq, with word order from everyday sentences. It never changes."""

    def __init__(self, code: str) -> None:
        self.alphabet = Alphabet(code)
        self.frequencies = _frequencies(code)
        """Each word's share of running text."""
        self.everyday = count_words(self.alphabet.sentences(_listed(code, "sentences.txt")))
        self.pairs = EnglishPairs(self.frequencies) if code == "en" else None
        self.lexicon = lru_cache(maxsize=4)(partial(Lexicon, self.frequencies))
        """Returns the ``Lexicon`` for a frozenset of lower-case letters."""
        self._offensive = re.compile("|".join(_listed(code, "offensive.txt").replace("*", ".*").split()))

    def is_offensive(self, word: str) -> bool:
        return self._offensive.fullmatch(word) is not None


def _listed(code: str, name: str) -> str:
    return re.sub(r"(?m)^#.*\n", "", asset_path("languages", code, name).read_text(encoding="utf-8"))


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
    total = sum(frequencies.values())
    return {word: frequency / total for word, frequency in frequencies.items()}
