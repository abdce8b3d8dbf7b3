from pathlib import Path
from string import ascii_lowercase

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assets import asset_path
from benchmarks import train_talk
from drivers.errors import SpellerError
from speller.language import LANGUAGES, listed, load_language
from speller.language.alphabet import Alphabet
from speller.language.model import LanguageModel
from speller.language.ngrams import count_words, parse_triples
from speller.language.predictor import Predictor
from speller.language.suggestions import choose
from speller.language.talk import softmax
from speller.layout import load_layout
from speller.message.composer import Composer
from speller.simulation.typist import next_key

HELD_OUT = (Path(__file__).parents[3] / "benchmarks" / "sentences.txt").read_text("utf-8").splitlines()


def forecast(text, code="en", letters=ascii_lowercase, **options):
    return Predictor(load_language(code), letters).forecast(text, **options)


@pytest.mark.parametrize(
    ("code", "text", "letter", "word"),
    [
        ("en", "BECAU", "s", "because"),
        ("es", "MANAN", "a", "mañana"),
        ("de", "NATURL", "i", "natürlich"),
        ("fr", "J'AI DEJ", "a", "déjà"),
        ("tr", "TESEKK", "u", "teşekkür"),
    ],
)
def test_each_language_completes_words_typed_without_their_accents(code, text, letter, word):
    letters = forecast(text, code).letters
    assert max(letters, key=letters.get) == letter
    assert word in forecast(text, code, suggestions=6).words


@pytest.mark.parametrize(
    ("code", "text", "word"),
    [
        ("en", "THANK ", "you"),
        ("en", "ACCORDING ", "to"),
        ("es", "POR ", "favor"),
        ("de", "VIELEN ", "dank"),
        ("fr", "J'", "ai"),
        ("tr", "TEŞEKKÜR ", "ederim"),
    ],
)
def test_the_next_word_follows_from_the_last(code, text, word):
    assert next(iter(forecast(text, code, suggestions=4).words)) == word


@pytest.mark.parametrize(
    ("code", "typed", "offer"),
    [
        ("fr", "DEJA", "DÉJÀ"),
        ("fr", "ECOL", "ÉCOLE"),
        ("fr", "CEST", "C'EST"),
        ("fr", "JAI", "J'AI"),
        ("fr", "LECOL", "L'ÉCOLE"),
        ("es", "MANANA", "MAÑANA"),
        ("tr", "TESEKKUR", "TEŞEKKÜR"),
        ("de", "HEI", "HEIß"),
        ("de", "STRAS", "STRAßE"),
        ("de", "FUß", "FUßBALL"),
        ("de", "WASS", "WASSER"),
    ],
)
def test_the_shipped_keys_offer_the_proper_spelling(code, typed, offer):
    composer = Composer(load_layout("everyday", code), load_language(code))
    composer.set_text(typed)
    composer.press({key.value: key.name for key in composer.page.doing("word")}[offer], 1)
    assert composer.text == f"{offer} "


def test_a_word_that_was_passed_over_makes_room_for_others():
    assert "you" in forecast("THANK ", suggestions=6).words
    passed_over, never_offered = forecast("THANK Y", suggestions=6), forecast("THANK Y")
    assert passed_over.words["you"] + passed_over.letters["o"] < never_offered.letters["o"]


def test_a_pair_gets_a_key_where_its_second_word_is_likely():
    assert "you for" in forecast("THANK ", suggestions=6).words


def test_a_pair_must_save_more_than_the_word_that_it_displaces():
    chances = {("i",): 0.5, ("you",): 0.2, ("i", "am"): 0.15}
    assert list(choose(chances, 2, lambda _: 1.0)) == [("i",), ("you",)]
    better = choose(chances | {("i", "am"): 0.24}, 2, lambda _: 1.0)
    assert better == pytest.approx({("i",): 0.26, ("i", "am"): 0.24})


@pytest.mark.parametrize(
    "word", ["I'M", "DON'T", "WE'LL", "I'D", "IT'S", "SHE'D", "WE'RE", "DAD'S", "O'CLOCK"]
)
def test_an_apostrophe_needs_no_second_page(word):
    composer, goal = Composer(load_layout("everyday"), load_language("en")), f"TABLE {word} "
    composer.set_text("TABLE ")
    while key := next_key(composer, goal):
        assert composer.page.key(key).action in ("type", "word")
        composer.press(key, 0)
    assert composer.text == goal


def test_an_offensive_word_is_offered_only_to_someone_who_has_used_it():
    for text in ("F", "FU", "FUC"):
        assert not [word for word in forecast(text, suggestions=6).words if "fuck" in word]
    assert "fuck" in forecast("FU", suggestions=6, learned=count_words([["fuck"]])).words


@given(st.text("ABEINST '.?1ÉİßÑ\n", max_size=30) | st.text(max_size=8), st.sampled_from(list(LANGUAGES)))
def test_any_text_gives_probabilities(text, code):
    result = forecast(text, code, suggestions=5)
    probabilities = [*result.letters.values(), *result.words.values()]
    assert min(probabilities) >= 0
    assert sum(probabilities) == pytest.approx(1)


def test_unseen_sentences_take_at_most_045_selections_a_character():
    layout, selections = load_layout("everyday"), 0
    for sentence in HELD_OUT:
        composer = Composer(layout, load_language("en"))
        while key := next_key(composer, sentence):
            composer.press(key, selections := selections + 1)
        assert composer.text.strip() == sentence.upper()
    assert len(HELD_OUT) >= 30
    assert selections / sum(map(len, HELD_OUT)) <= 0.45


def test_the_predictor_was_not_given_the_benchmark_sentences():
    def runs_of_four(text):
        return {tuple(s[i : i + 4]) for s in Alphabet().sentences(text) for i in range(len(s) - 3)}

    everyday = asset_path("languages", "en", "sentences.txt").read_text("utf-8")
    assert not runs_of_four(everyday) & runs_of_four("\n".join(HELD_OUT))
    taught = set(map(tuple, train_talk.written()))
    assert not taught & {tuple(words) for words in Alphabet().sentences("\n".join(HELD_OUT)) if words}


def test_the_network_makes_unseen_sentences_likelier_than_the_counts_alone():
    def log_likelihood(model):
        places = {word: place for place, word in enumerate(model.frequencies)}
        sentences = Alphabet().sentences("\n".join(HELD_OUT))
        chances = [model.expect(s[:i])[places[w]] for s in sentences for i, w in enumerate(s) if w in places]
        assert model.expect(["xyzzy"]).sum() == pytest.approx(1, abs=1e-3)
        return np.mean(np.log(chances))

    counts_alone = LanguageModel("en", parse_triples(listed("en", "triples.txt")))
    assert log_likelihood(load_language("en")) > log_likelihood(counts_alone) + 0.3


def test_training_learns_what_the_second_last_word_says(monkeypatch):
    monkeypatch.setattr(train_talk, "PASSES", 10)
    rows = np.array([[0, 0, 0, word, 2, word + 2, 1] for word in (3, 4)] * 512)
    weights = train_talk.train(rows, 7)
    seen = weights["vectors"][rows[:2, :5]].reshape(2, -1)
    hidden = np.maximum(seen @ weights["hidden"] + weights["hidden_bias"], 0)
    chances = softmax(hidden @ weights["output"] @ weights["vectors"].T + weights["output_bias"])
    assert chances[[0, 1], [5, 6]].min() > 0.9


def test_language_codes_are_forgiving_but_an_unknown_one_is_refused():
    assert load_language("DE-at") is load_language("de")
    assert load_language("none") is None
    with pytest.raises(SpellerError, match=r"'xx'.*en, es, de, fr, tr or none"):
        load_language("xx")


def test_turkish_keeps_its_two_letters_i_apart():
    assert Alphabet("tr").upper("ışık iyi") == "IŞIK İYİ"
    assert Alphabet("tr").lower("IŞIK İYİ") == "ışık iyi"
