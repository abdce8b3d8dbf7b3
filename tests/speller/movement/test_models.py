"""The models of a switch and a pointer, on inputs that are made up directly."""

import json
from pathlib import Path

import numpy as np
import pytest

from calibration.decision.odds import Odds
from calibration.decision.sensor import Stimuli
from drivers.errors import FileError
from drivers.recording import Flash
from speller.movement.model import Choice
from speller.movement.pointer import PointerModel
from speller.movement.presses import PressModel
from speller.movement.sensors import Sensor, sensors_in
from speller.movement.skills import FILE, Skills
from speller.people import People

PLACES = {f"{column}{row}": (column, row) for column in range(6) for row in range(6)}
KEYS = list(PLACES)
CHOICE = Choice(dict.fromkeys(PLACES, 1 / 36), PLACES)
SAMPLE = Path(__file__).parents[2] / "samples/movements-v1.json"


def log_attention(ratios, choice):
    return Odds(choice.prior, ratios).log_attention


def flashes_of(rng, count=90):
    return [Flash(n / 7.5, tuple(rng.choice(KEYS, 6, replace=False)), 1) for n in range(count)]


def pressed(rng, flashes, key, reaction_s, hits=0.6):
    lit = [flash.onset_s for flash in flashes if key in flash.keys and rng.random() < hits]
    return np.sort(lit + reaction_s * rng.lognormal(0, 0.15, len(lit)))[:, None]


def taught(make_presses):
    rng, examples = np.random.default_rng(0), []
    for key in KEYS[:11]:
        flashes = flashes_of(rng)
        examples.append(
            PressModel().example(make_presses(rng, flashes, key), Choice({key: 1}), flashes, 13, key)
        )
    return PressModel().fitted(examples)


@pytest.mark.parametrize("reaction_s", [0.3, 0.6, 1.4])
def test_each_persons_reaction_time_is_learned_and_their_presses_then_name_the_key(reaction_s):
    model = taught(lambda *trial: pressed(*trial, reaction_s))
    assert max(model.reactions, key=lambda row: row[2])[0] == pytest.approx(reaction_s, rel=0.1)
    flashes = flashes_of(rng := np.random.default_rng(1))
    ratios = model.log_ratios(pressed(rng, flashes, "33", reaction_s), CHOICE, flashes, 13)
    assert (KEYS[ratios.argmax()], model.usable_alone) == ("33", True)
    assert log_attention(ratios, CHOICE) > np.log(0.95 / 0.05)


@pytest.mark.parametrize("rest_s", [0.8, 2.5])
def test_the_time_that_a_muscle_rests_is_learned_and_no_press_is_expected_in_it(rest_s):
    def tiring(rng, flashes, key):
        presses = [-np.inf]
        for flash in flashes:
            if key in flash.keys and flash.onset_s > presses[-1] + rest_s and rng.random() < 0.9:
                presses.append(flash.onset_s + 0.4 * rng.lognormal(0, 0.15))
        return np.array(presses[1:])[:, None]

    model, press = taught(tiring), np.array([[10.0]])
    assert model.rest_s == pytest.approx(rest_s, rel=0.25)
    assert [model.is_ready(press, 10 + share * rest_s) for share in (0.6, 1.4)] == [False, True]


def test_a_switch_that_only_twitches_is_given_no_weight():
    def twitches(rng, *_):
        return np.sort(rng.uniform(0, 13, 3))[:, None]

    model, flashes = taught(twitches), flashes_of(rng := np.random.default_rng(1))
    assert not model.usable_alone
    assert not model.is_ready(np.empty((0, 1)), 0)
    assert abs(model.log_ratios(twitches(rng), CHOICE, flashes, 13)).max() < 1


def test_one_press_or_a_spasm_chooses_nothing_and_a_tired_muscle_does_not_overrule_the_eeg():
    model, flashes = taught(lambda *trial: pressed(*trial, 0.5)), flashes_of(np.random.default_rng(1))
    assert log_attention(model.log_ratios(np.array([[0.5]]), CHOICE, flashes[:5], 0.7), CHOICE) < 2.01
    assert (
        log_attention(model.log_ratios(np.arange(0.3, 3, 0.35)[:, None], CHOICE, flashes[:22], 3), CHOICE) < 2
    )
    assert model.log_ratios(np.empty((0, 1)), CHOICE, flashes, 13).min() > -2.4


def gaze(rng, place, scatter=0.3, seconds=3):
    times_s = np.arange(0, seconds, 1 / 30)
    return np.c_[times_s, rng.normal(place, scatter, (len(times_s), 2))]


def test_a_trackers_offset_is_learned_and_looking_never_says_that_a_key_is_wanted():
    rng, flashes, model = np.random.default_rng(0), [Flash(0, (), 1)], PointerModel()
    looks = [(gaze(rng, np.add(PLACES[key], (1.2, -0.8))), key) for key in KEYS[:20]]
    model = model.fitted([model.example(points, CHOICE, flashes, 3, key) for points, key in looks])
    ratios = model.log_ratios(gaze(rng, (4.2, 2.2)), CHOICE, flashes, 3)
    assert KEYS[ratios.argmax()] == "33"
    assert log_attention(ratios, CHOICE) == pytest.approx(0)


def test_a_look_at_the_key_that_an_earlier_trial_made_likely_does_not_say_that_it_is_wanted():
    sensor = Sensor("pointer", PointerModel(reliability=0.95), CHOICE, gaze(np.random.default_rng(0), (2, 3)))
    carried = {**CHOICE.prior, "23": 50.0}
    ratios = sensor.log_ratios(Stimuli(carried, PLACES, [Flash(0, (), 1)]), 3)
    assert log_attention(ratios, Choice(carried)) == pytest.approx(0)


@pytest.mark.parametrize(("left", "least", "most"), [((2, 3), -0.01, 0.01), ((5, 0), 0.5, 1.5)])
def test_a_gaze_that_has_moved_on_from_the_last_key_is_weak_evidence_of_choosing(left, least, most):
    choice, points = Choice(CHOICE.prior, PLACES, left=left), gaze(np.random.default_rng(0), (2, 3))
    ratios = PointerModel(reliability=0.95).log_ratios(points, choice, [Flash(0, (), 1)], 3)
    assert least < log_attention(ratios, choice) < most


def test_a_silent_tracker_speaks_a_little_against_choosing_only_if_it_has_been_reliable():
    silent = (
        PointerModel(reliability=each).log_ratios(np.empty((0, 3)), CHOICE, [Flash(0, (), 1)], 3)
        for each in (0.95, 0.5)
    )
    assert [log_attention(ratios, CHOICE) for ratios in silent] == pytest.approx([-1, 0])


def test_only_a_pointer_that_stays_and_trembles_dwells():
    rng, choice = np.random.default_rng(0), Choice(CHOICE.prior, PLACES, dwell_s=1.25)
    sweep = np.linspace((0, 0, 0), (1.5, 5, 5), 45)

    def chooses(points, until_s):
        return (
            log_attention(PointerModel().log_ratios(points, choice, [Flash(0, (), 1)], until_s), choice) > 1
        )

    assert chooses(gaze(rng, (2, 3)), 1.5)
    assert not chooses(gaze(rng, (2, 3)), 0.9)
    assert not chooses(gaze(rng, (2, -2)), 2), "it is on the message"
    assert not any(chooses(sweep, until_s) for until_s in np.arange(0.5, 6, 0.25)), "a carer left it there"


def test_the_stored_examples_of_version_1_give_both_models():
    person = People().create("P01")
    (person.folder / FILE).write_bytes(SAMPLE.read_bytes())
    models = Skills(person).models
    assert max(models["switch"].reactions, key=lambda row: row[2])[0] == pytest.approx(0.5, abs=0.1)
    assert models["pointer"].reliability > 0.5


@pytest.mark.parametrize(
    "damage", [{"switch": [{}]}, {"pointer": [{"miss": [1], "bins": 0}] * 5}, {"switch": 3}]
)
def test_damaged_examples_are_set_aside_and_the_person_starts_afresh(damage):
    person = People().create("P01")
    (person.folder / FILE).write_text(json.dumps({"version": 1, **damage}))
    assert Skills(person).models == {"switch": PressModel(), "pointer": PointerModel()}
    assert (person.folder / FILE).with_suffix(".damaged").exists()


@pytest.mark.parametrize("model", [{"hits": [1]}, {"false_hz": "x"}, {"pressing": -1}, {"speed": 1}])
def test_a_damaged_note_of_a_recording_is_named(model):
    with pytest.raises(FileError, match="notes on the switch or the pointer are damaged"):
        sensors_in({"movements": {"switch": {"model": model, "inputs": [[0.5]]}}}, CHOICE.prior, PLACES)
