"""A switch and a pointer in the whole speller, on the simulator."""

import re

import pytest

from calibration.online import Selection
from drivers.devices.simulator import Simulator
from drivers.errors import SpellerError
from drivers.files import read_recording
from drivers.simulation.movements import Body, Moving
from speller.cli import main
from speller.loop.activity import SWITCH, Moved
from speller.message.effects import Call
from speller.movement.presses import PressModel
from speller.movement.shares import DEAD
from speller.people import People
from speller.rehearsal import Rehearsal
from speller.run.alarm_rule import NO_SIGNAL
from speller.settings import Settings
from tests.rig import Rig, profile_of

MUSCLE, EYES = Body(hits=0.9, rest_s=0.5, false_per_minute=1), Body(scatter=0.15, drift=0.05)


def moving(body, settings, **options):
    rig = Rig(Settings(**settings), faults={}, **options)
    rig.brain = rig.person._brain = Moving(rig.source, body, rig.clock)
    return rig


def alone(body, **settings):
    return Rehearsal(
        lambda clock: Moving(Simulator(clock=clock), body, clock), settings={"device": "none", **settings}
    )


@pytest.mark.parametrize(
    ("body", "setting", "name"), [(MUSCLE, "uses_presses", "switch"), (EYES, "uses_pointer", "pointer")]
)
def test_an_input_joins_the_eeg_takes_over_from_a_dead_headset_and_replays_to_the_same_text(
    body, setting, name, capsys
):
    person = People().create("P01")
    rig = moving(body, {setting: True, "record_spelling": True}, person=person, skills=None)
    assert rig.write("HELLO", within_s=90) == "HELLO"
    assert all(each.evidence.keys() == {"eeg", name} for each in rig.of(Selection) if each.key)
    rig.source.unplug(130)
    rig.run(6)
    assert rig.write_on("HELLO I SEE", within_s=120) == "HELLO I SEE"
    assert f"writing with the {name} alone" in rig.conditions
    rig.person.intent, rig.person.gaze = None, "O" * (name == "pointer")  # the eyes stay open
    rig.run(140, until=lambda: not rig.session.alone)
    assert rig.write_on("HELLO I SEE YOU", within_s=90) == "HELLO I SEE YOU"
    assert (rig.calls, "alone" in rig.conditions) == ([], False)
    rig.session.close()
    assert (person.folder / "movements.json").exists()
    path = rig.spelling.recordings[0]
    assert any(read_recording(path).notes[trial]["movements"][name]["inputs"] for trial in (1, 2, 3))
    assert main(["decode", str(path), "--profile", str(next(path.parent.glob("*_start.profile")))]) == 0
    assert capsys.readouterr().out.strip() == "HELLO I SEE YOU"


def test_a_switch_that_has_shown_nothing_does_not_keep_the_alarm_from_sounding():
    rig = moving(Body(), {"uses_presses": True})
    rig.plan.skills.models[SWITCH] = PressModel(pressing=0.05)
    rig.run(1)
    rig.source.unplug(200)
    rig.run(85)
    assert rig.open_calls == [NO_SIGNAL]


def test_a_gaze_that_rests_on_a_key_chooses_nothing_by_dwelling_but_one_that_returns_does():
    rehearsal = alone(EYES, uses_pointer=True)
    assert rehearsal.watch("O", within_s=40) is None
    assert rehearsal.write("BOOK", within_s=90) == "BOOK"


def test_a_physical_switch_scans_at_half_a_second_without_a_headset():
    rehearsal = alone(
        Body(hits=1, reaction_s=0.4, rest_s=0), switch_key="F12", switch_action="scan", switch_step_s=0.5
    )
    assert rehearsal.write("THANK YOU", within_s=60) == "THANK YOU"


def test_a_physical_switch_calls_by_the_same_two_presses_as_a_mental_one():
    rig = Rig(Settings(switch_key="F12", switch_action="call"))
    for asked in ("", "Call?"):
        rig.run(1)
        assert (rig.view.message == "Call?", rig.of(Call)) == (bool(asked), [])
        rig.session.report(Moved(SWITCH, rig.clock()))
    rig.run(0.2)
    assert rig.open_calls == [""]


def test_the_carer_learns_that_the_switch_does_all_the_work_when_the_response_is_gone(monkeypatch):
    rig = moving(MUSCLE, {"uses_presses": True}, strength=0, profile=profile_of(seed=0, strength=2.0))
    monkeypatch.setattr("speller.movement.shares.SELECTIONS", 10)
    rig.aim_at("QUICK BROWN FOXES JUMP OVER LAZY DOGS")
    rig.run(500, until=lambda: DEAD in rig.conditions)
    assert DEAD in rig.conditions
    assert rig.text.startswith("QUICK"), "the dead profile overruled the presses"
    assert re.fullmatch(
        r"The latest keys rest on: switch (9\d|100)%, headset 1?\d%.", rig.spelling.shares.words
    )


def test_no_headset_and_no_other_input_is_refused():
    with pytest.raises(SpellerError, match="needs a physical switch or a pointer"):
        Rig(Settings(device="none")).run(1)
