"""Whole sessions in which the person stares, rests, or means one key many times."""

from dataclasses import replace

from speller.message.confirmation import CONFIRM, DOZED
from speller.rehearsal import Rehearsal
from speller.settings import Settings
from speller.simulation.patient import KINDS, Patient, Traits
from speller.simulation.typist import command_key
from tests.heard_voice import HeardVoice
from tests.rig import STRONG, Rig, profile_of, started


def test_a_stare_leaves_one_suggestion_unspoken_and_ends_asleep():
    rehearsal = Rehearsal(lambda clock: Patient(Traits(STRONG, search_s=0.0), clock=clock))
    settings, voice = Settings(speak_words=True), HeardVoice()
    rehearsal.plan = replace(
        rehearsal.plan, profile=profile_of(seed=0, strength=STRONG), settings=settings, voice=voice
    )
    rehearsal.brain.staring, rehearsal.person.gaze = True, "Word1"
    rehearsal.run(120, until=lambda: rehearsal.spelling.asleep)
    assert (rehearsal.spelling.asleep, rehearsal.keys[:4]) == (True, ["Word1"] * 4)
    assert len(rehearsal.spelling.composer.draft.steps) <= 2
    assert len(voice.said) <= 1


def test_a_person_who_falls_asleep_after_a_word_types_nothing():
    rehearsal = Rehearsal(lambda clock: Patient(KINDS["typical"], clock=clock))
    rehearsal.calibrate()
    assert rehearsal.write("I AM", within_s=90) == "I AM"
    before = len(rehearsal.keys)
    rehearsal.brain.doze(60)
    rehearsal.rest(60)
    assert rehearsal.keys[before:] == []


def test_whoever_means_one_key_many_times_gets_it_for_at_most_one_more_selection():
    rig = Rig()
    assert rig.write("000000", within_s=120) == "000000"
    assert rig.keys.count(CONFIRM) <= 1


def test_the_speller_goes_to_sleep_when_nobody_attends_and_call_still_works():
    rig = started(Settings(sleep_after_s=30.0))
    rig.write_on("I")
    rig.rest(25)
    assert not rig.view.asleep
    rig.rest(25)
    assert (rig.view.asleep, rig.text, rig.calls) == (True, "I", [])
    assert DOZED in rig.conditions
    rig.person.intent = lambda: command_key(rig.spelling.composer, "call")
    rig.run(60, until=lambda: rig.calls)
    assert rig.calls
