import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from drivers.errors import FileError
from drivers.files import read_recording
from tests.drivers.files import writers
from tests.drivers.files.writers import CHANNELS, CLASSIC, Run, matrix_parameters, rows_and_columns

STATES = "StimulusCode", "StimulusType", "StimulusBegin", "PhaseInSequence"


@pytest.fixture
def read(tmp_path):
    def read(run, parameters, states=STATES, kind="int16", **more):
        path = tmp_path / "run.dat"
        return read_recording(
            writers.write_bci2000(path, run.samples_uv, run.only(*states) | more, parameters, kind)
        )

    return read


@pytest.fixture
def small():
    return Run(rows_and_columns(2, 3), [4, 0])


@pytest.mark.parametrize("kind", [None, "int16", "int32", "float32"])
@pytest.mark.parametrize(("rows", "columns"), [(6, 6), (2, 3), (9, 8), (1, 4), (12, 7)])
def test_any_matrix_version_and_sample_type(read, kind, rows, columns):
    keys = [*CLASSIC, *(f"K{number}" for number in range(50))][: rows * columns]
    run = Run(rows_and_columns(rows, columns), [len(keys) - 1, 1])
    recording = read(run, matrix_parameters(keys, rows, columns), kind=kind)
    assert recording.flashes == run.flashes(keys, 256)
    assert recording.targets == {1: keys[-1], 2: "B"}
    assert (recording.channels, recording.rate_hz) == (CHANNELS, 256)
    assert_array_equal(recording.samples_uv, run.samples_uv)


def test_keys_are_named_by_what_they_enter(read):
    cells = [("Space", " "), ("BS", "<BS>"), "%", "{", "ü", ("Good day", "Hi!"), ("", "<END>"), "", "/"]
    keys = ["_", "Backspace", "%", "{", "ü", "Good_day", "END", "blank", "/"]
    run = Run(rows_and_columns(3, 3), [0])
    assert read(run, matrix_parameters(cells, 3, 3)).flashes == run.flashes(keys, 256)


@pytest.mark.parametrize(("mode", "targets"), [(2, {1: "E", 2: "_"}), (1, {})])
def test_the_text_to_spell_counts_only_in_copy_mode(read, small, mode, targets):
    parameters = matrix_parameters(" BCDEF", 2, 3) | {"string TextToSpell": "E%20", "int InterpretMode": mode}
    assert read(small, parameters, ["StimulusCode", "PhaseInSequence"]).targets == targets


def test_the_first_speller_counts_columns_first(read):
    run = Run(rows_and_columns(2, 3, columns_first=True), [4, 0])
    parameters = {"matrix TargetDefinitionMatrix": writers.target_definitions("ABCDEF")}
    parameters |= {"int NumMatrixRows": "2 6 0 6", "int NumMatrixColumns": "3 6 0 6"}
    recording = read(run, parameters, ["StimulusCode", "StimulusType", "Flashing", "PhaseInSequence"], None)
    assert recording.flashes == run.flashes("ABCDEF", 256)
    assert recording.targets == {1: "E", 2: "A"}


@pytest.mark.parametrize("command", ["<GTO#1>", "<GOTO#1>", "<BK>", "<BACK>"])
def test_the_first_active_menu_is_read_until_it_is_left(read, small, caplog, command):
    menus = [writers.target_definitions(cells) for cells in ("1234", [*"ABCD", ("Go", command), "F"])]
    parameters = {"matrix TargetDefinitions": "2 1 " + " ".join(f"{{ matrix {menu} }}" for menu in menus)}
    parameters |= {
        "intlist NumMatrixRows": "2 2 2",
        "intlist NumMatrixColumns": "2 2 3",
        "int FirstActiveMenu": 2,
    }
    selected = np.zeros(small.samples, int)
    selected[small.trial_samples + 10] = 5
    recording = read(small, parameters, SelectedTarget=selected)
    assert recording.flashes == small.flashes([*"ABCD", "Go", "F"], 256)[:10]
    assert "another menu" in caplog.text


@pytest.mark.parametrize("groups", [writers.checkerboard(6, 6), writers.checkerboard(6, 6)[:12]])
def test_other_patterns_are_not_taken_for_rows_and_columns(read, groups, caplog):
    groups = [[*group, 0] if index < 3 else group for index, group in enumerate(groups)]
    recording = read(Run(groups, [0, 0]), matrix_parameters(CLASSIC, 6, 6))
    assert not recording.flashes
    assert len(recording.annotations) == 4 * len(groups)
    assert "needs an events table" in caplog.text


def test_gains_and_rates_may_carry_units(read, small):
    parameters = {"floatlist SourceChGain": "4 0.25muV 0.25mV 2.5e-7V 1degC", "int SamplingRate": "1.2kHz"}
    recording = read(small, parameters | {"list ChannelNames": "0"})
    assert (recording.channels, recording.rate_hz) == (("ch1", "ch2", "ch3"), 1200)
    assert_allclose(recording.samples_uv, small.samples_uv[:3] * [[1], [1000], [1]], rtol=1e-6)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"floatlist SourceChGain": "2 1 1"}, "SourceChGain has 2 values for 4 channels"),
        ({"int SamplingRate": "fast"}, "'fast' stands where its rate"),
        (matrix_parameters("ABCD", 2, 3), "matrix of 2 by 3 defines 4 keys"),
        ({"matrix TargetDefinitions": "999999999 999999999 A"}, "TargetDefinitions is incomplete"),
        (matrix_parameters(["A"] * 441, 21, 21), "441 keys"),
    ],
)
def test_a_header_that_contradicts_itself_is_refused(read, small, parameters, cause):
    with pytest.raises(FileError, match=rf"run\.dat .*{cause}"):
        read(small, parameters)
