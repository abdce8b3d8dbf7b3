import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from drivers.errors import SpellerError
from speller.language import LANGUAGES, load_language
from speller.layout import load_layout
from speller.message.composer import Composer
from speller.message.effects import Call, Edited, Hush, Speak, Unlearn, Warn
from speller.message.store import MessageStore
from speller.simulation.typist import as_goal, command_key
from tests.speller.message.writer import Writer

choices = st.lists(st.none() | st.integers(0, 35) | st.sampled_from([0, 32, 33, 34, 35]), max_size=25)


def test_a_suggestion_replaces_the_letters_and_punctuation_closes_up():
    writer = Writer()
    writer.choose(*"TH")
    writer.choose(writer.offered["THANKS"], "_")
    assert writer.text == "THANKS "
    writer.choose("Y", "Delete", "Delete")
    writer.choose(writer.offered["THANKS"], "To-more", "!")
    assert (writer.text, writer.page.name) == ("THANKS! ", "letters")


def test_delete_takes_back_a_wrong_suggestion_in_one_selection():
    writer = Writer()
    writer.choose("H", "Word1")
    assert Unlearn(2) in writer.choose("Delete")
    assert writer.text == "H"


def test_undo_takes_back_a_whole_word_and_all_its_lessons():
    writer = Writer()
    effects = writer.choose(*"MY_XQZ", "To-more", "Undo")
    assert writer.text == "MY "
    assert effects == [Edited(3, ""), Unlearn(4), Unlearn(5), Unlearn(6)]


def test_clear_needs_confirming_and_can_be_undone():
    writer = Writer()
    writer.choose(*"HI", "To-more", "Clear")
    assert (writer.text, writer.prompt) == ("HI", "Choose Clear again to confirm")
    writer.choose("Clear")
    assert (writer.text, writer.prompt) == ("", "")
    writer.choose("To-more", "Undo")
    assert writer.text == "HI"


@pytest.mark.parametrize("between", [("Back", "To-more"), (None, None)])
def test_another_key_or_a_wait_cancels_a_confirmation(between):
    writer = Writer()
    writer.choose("A", "To-more", "Clear", *between, "Clear")
    assert writer.text == "A"


def test_pausing_and_waking_each_need_two_selections():
    writer = Writer()
    states = [writer.asleep for key in ("To-more", "Pause", "Pause", "Wake", "Wake") if [writer.choose(key)]]
    assert states == [False, False, True, True, False]


def test_stray_selections_once_in_ten_minutes_hardly_ever_wake_or_call():
    writer, rng, accidents = Writer(predicting=False), random.Random(0), 0
    writer.set_asleep(True)
    prior, hours, trials_an_hour = writer.prior(), 50, 300
    for _ in range(hours * trials_an_hour):
        stray = rng.random() < 6 / trials_an_hour
        effects = writer.choose(rng.choice(list(prior)) if stray else None)
        accidents += Call() in effects or not writer.asleep
    assert (accidents, writer.text) == (0, "")


def test_an_unattended_page_gives_way_to_the_letters():
    writer = Writer()
    writer.choose("To-more", *[None] * 6)
    assert writer.page.name == "letters"


def test_speak_says_what_is_new_and_otherwise_repeats():
    writer = Writer()
    assert writer.choose("Speak") == []
    assert writer.choose(*"TOO_HOT", "Speak") == [Speak("too hot")]
    assert writer.choose(*"_THANKS", "Speak") == [Speak("thanks")]
    assert writer.choose("Speak") == [Speak("thanks")]


def test_speak_starts_again_after_a_correction_or_a_slip_in_mid_word():
    writer = Writer()
    assert writer.choose(*"TOO_HOP", "Speak", "Delete", "Delete", "T", "Speak") == [Speak("too hot")]
    assert writer.choose(*"_IN_HE", "Speak", "Delete", *"RE", "Speak") == [Speak("in here")]


def test_delete_stops_the_voice_only_straight_after_speak_or_an_ordinary_phrase():
    writer = Writer(predicting=False)
    assert Hush() in writer.choose(*"HI", "Speak", "Delete")
    assert writer.text == "HI"
    assert Hush() not in writer.choose("Speak", *"AB", "Delete")
    assert Hush() in writer.choose("To-more", "To-phrases", "Phrase1", "Delete")
    said, _ = writer.choose("To-more", "To-phrases", "Phrase2")
    assert said.urgent
    assert Hush() not in writer.choose("Delete")


def test_a_letter_or_word_after_speak_begins_the_next_message(tmp_path):
    writer = Writer(folder=tmp_path)
    writer.choose(*"XQ", "Speak")
    assert (writer.text, writer.spoken, "Delete" in writer.hint) == ("XQ", 2, True)
    assert "I AM" in writer.offered
    writer.choose("N")
    assert (writer.text, writer.spoken) == ("N", 0)
    assert Writer(folder=tmp_path).choose("O", "Speak") == [Speak("no")]
    restarted = Writer(folder=tmp_path)
    word = restarted.page.key("Word1").value
    restarted.choose("Word1")
    assert restarted.text == f"{word} "
    assert [message.text for message in MessageStore(tmp_path).earlier()] == ["NO", "XQ"]


@pytest.mark.parametrize(
    "keys",
    [
        ("Delete",),
        ("E", "Delete", "Delete"),
        ("Word1", "Delete", "Delete"),
        (*"ER", "To-more", "Undo", "Delete"),
    ],
)
def test_a_stray_speak_loses_no_message(keys):
    writer = Writer()
    writer.choose(*"COLD_WAT", "Speak", *keys)
    assert writer.choose(*"ER", "Speak") == [Speak("cold water")]


def test_every_phrase_can_be_said_without_touching_the_message():
    writer = Writer()
    writer.choose("A")
    for phrase in writer.layout.phrases:
        writer.choose("To-more", "To-phrases")
        for label in filter(None, (phrase.group and f"{phrase.group}…", phrase.label)):
            effects = writer.choose(writer.name_of(label))
        assert effects == [Speak(phrase.text), *[Call(phrase.text)] * phrase.urgent]
    assert writer.text == "A"


def test_an_urgent_phrase_on_a_page_left_open_has_to_be_confirmed():
    writer = Writer()
    writer.choose("To-more", "To-phrases", None, None)
    assert writer.choose(writer.name_of("Suction")) == []
    assert Call("I need suction.") in writer.choose(writer.name_of("Suction"))


def test_a_message_saved_as_a_phrase_is_there_after_a_restart(tmp_path):
    Writer(folder=tmp_path).choose(*"RADIO_ON", "To-more", "Save")
    writer = Writer(folder=tmp_path)
    writer.choose("To-more", "To-phrases")
    writer.choose(writer.name_of("Saved…"))
    assert writer.choose(writer.name_of("Radio on")) == [Speak("Radio on")]


def test_the_page_of_answers_stays_open_and_an_unsure_answer_has_to_be_confirmed():
    writer = Writer()
    writer.choose("To-more", "To-answers")
    assert writer.choose(writer.name_of("Yes")) == [Speak("Yes")]
    writer.choose(*[None] * 20)
    assert [writer.press(writer.name_of("No"), trial, sure=False) for trial in (30, 31)] == [
        [],
        [Speak("No")],
    ]
    writer.choose(*[None] * 40)
    assert writer.page.name == "letters"


def test_new_suggestions_get_time_to_be_read():
    writer, plain = Writer(), Composer(load_layout("classic"), load_language("en"))
    writer.choose("T")
    plain.press("T", 1)
    assert (writer.needs_reading, plain.needs_reading) == (True, False)
    writer.choose(None)
    assert not writer.needs_reading


def test_a_name_is_learned_kept_and_forgotten(tmp_path):
    first = Writer(folder=tmp_path)
    cost = first.write("ASK ZSOFKA")
    first.choose("Speak", "To-more", "Clear", "Clear")
    later = Writer(folder=tmp_path)
    assert later.write("ASK ZSOFKA") <= cost - 5
    assert MessageStore(tmp_path).words.forget("Zsofka")
    later.choose("To-more", "Undo", "Z", "S")
    assert "ZSOFKA" not in later.offered
    assert "zsofka" not in (tmp_path / "words.json").read_text()


def test_after_a_restart_speak_does_not_repeat_the_whole_day(tmp_path):
    Writer(folder=tmp_path).choose(*"HI", "Speak", *"_TEA")
    assert Writer(folder=tmp_path).choose("Speak") == [Speak("tea")]


def test_after_a_restart_a_repeated_word_is_not_taken_for_spoken(tmp_path):
    Writer(folder=tmp_path).choose(*"NO", "Speak", "To-more", "Clear", "Clear", *"NO_TEA")
    assert Writer(folder=tmp_path).choose("Speak") == [Speak("no tea")]


def test_a_failing_disk_gives_one_warning_and_the_text_is_saved_once_it_recovers(tmp_path):
    writer = Writer(folder=tmp_path)
    (tmp_path / "message.json").mkdir()
    warnings = [effect for key in "ABC" for effect in writer.choose(key) if isinstance(effect, Warn)]
    assert len(warnings) == 1
    assert "not being saved" in warnings[0].message
    (tmp_path / "message.json").rmdir()
    writer.choose(None)
    assert MessageStore(tmp_path).load_text() == "ABC"


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("en", "Room 12: it's Zoe's, isn't it?"),
        ("es", "¿Qué año nació Íñigo?"),
        ("de", "Grüße an Jörg, bitte!"),
        ("fr", "Où est ma sœur ? J'ai déjà mangé."),
        ("tr", "Işığı aç, İpek'i çağır."),
    ],
)
def test_accents_names_and_digits_can_be_written(code, text):
    writer = Writer(code)
    writer.write(text)
    assert writer.text.strip() == writer.layout.alphabet.upper(text)


def test_a_text_that_the_layout_cannot_type_is_refused():
    with pytest.raises(SpellerError, match="classic layout has no key for '0'"):
        as_goal(load_layout("classic"), "10")


@given(choices, st.sampled_from(list(LANGUAGES)))
def test_call_is_at_most_two_selections_from_anywhere(places, code):
    for asleep in (False, True):
        writer = Writer(code, predicting=False)
        writer.set_asleep(asleep)
        list(writer.wander(places))
        assert any(Call() in writer.choose(command_key(writer, "call")) for _ in range(2))


@given(choices)
def test_edits_add_up_to_the_text_and_the_prior_stays_sound(places):
    writer, copy = Writer(), ""
    for effects in writer.wander(places):
        for effect in effects:
            copy = effect.apply(copy) if isinstance(effect, Edited) else copy
        assert copy == writer.text
        prior = writer.prior()
        assert list(prior) == [key.name for key in writer.page.keys]
        assert sum(prior.values()) == pytest.approx(1)
        assert 0.0005 < min(prior.values()) <= max(prior.values()) < 0.92


@given(choices, st.integers(0, 31))
def test_delete_reverses_any_letter_or_suggestion(places, place):
    writer = Writer()
    list(writer.wander(places))
    writer.set_asleep(True)
    writer.set_asleep(False)
    before, key = writer.text, writer.page.keys[place]
    if key.action != "blank":
        writer.choose(key.name, "Delete")
        assert writer.text == before


@given(choices)
def test_the_goal_can_be_reached_after_any_slips(places):
    writer = Writer()
    list(writer.wander(places))
    writer.write("OK, 2")
    assert writer.text == "OK, 2"


@given(places=choices)
def test_every_selection_is_on_disk_at_once(tmp_path_factory, places):
    folder = tmp_path_factory.mktemp("person")
    writer = Writer(predicting=False, folder=folder)
    for _ in writer.wander(places[:8]):
        assert MessageStore(folder).load_text() == writer.text


@pytest.mark.parametrize(("text", "likely"), [("", True), ("I", True), ("I WANT ", True), ("I W", False)])
def test_a_rest_is_expected_wherever_a_word_may_have_ended(text, likely):
    composer = Composer(load_layout("everyday"), load_language("en"))
    composer.set_text(text)
    assert (composer.note()["resting"] > 0) == likely
