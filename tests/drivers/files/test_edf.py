import numpy as np
import pytest
from numpy.testing import assert_allclose

from drivers.errors import FileError
from drivers.files import read_recording
from drivers.recording import Annotation
from tests.drivers.files import writers
from tests.drivers.files.writers import CHANNELS, CLASSIC, Run, noise, write_bigp3bci, write_edf

ODD = {"Sp": "_", "Bs": "Bs", "Pg Up": "Pg_Up", "F_1": "F_1", "é": "é", "none": "none#2", "Time": "Time"}
ODD |= {mark: mark for mark in ".,;\"'%/\\?=+-*#("} | {"_": "_#2", "a": "a", "Cz": "Cz", "Status": "Status"}
LABELS = [*ODD, *CLASSIC[:35], *(f"F{number}" for number in range(1, 12))]
KEYS = [ODD.get(label, label) for label in LABELS]


@pytest.mark.parametrize("pattern", [writers.rows_and_columns, writers.checkerboard])
def test_a_9_by_8_matrix_with_odd_keys_gives_its_flashes_and_targets(tmp_path, pattern):
    run = Run(pattern(9, 8), [0, 10, 71, 3])
    recording = read_recording(write_bigp3bci(tmp_path / "a.edf", run, LABELS, 8))
    assert len(recording.keys) == 72
    assert recording.flashes == run.flashes(KEYS, 256)
    assert recording.targets == {1: "_", 2: '"', 3: "F11", 4: "F_1"}
    assert recording.channels == CHANNELS
    assert_allclose(recording.samples_uv, run.samples_uv, atol=1e-3)


def test_a_rate_is_not_bent_by_the_eight_characters_of_the_duration(tmp_path):
    path = write_edf(tmp_path / "a.edf", {"Cz": noise(1, 36360)[0]}, 36360 / 256)
    assert b"142.0312" in path.read_bytes()
    assert read_recording(path).rate_hz == 256


@pytest.mark.parametrize("state", ["StimulusType", "CurrentTarget", "PhaseInSequence"])
def test_any_one_of_the_optional_states_may_be_absent(tmp_path, state):
    run = Run(writers.rows_and_columns(6, 6), [7, 7, 35], pause=400)
    recording = read_recording(
        write_bigp3bci(tmp_path / "a.edf", run, [*CLASSIC[:35], " "], 6, without=[state])
    )
    assert recording.flashes == run.flashes(CLASSIC, 256)
    assert recording.targets == {1: "H", 2: "H", 3: "_"}


def test_the_cue_names_the_target_when_the_flashes_leave_it_open(tmp_path):
    run = Run([[0, 1], [2, 3]], [1, 2])
    assert read_recording(write_bigp3bci(tmp_path / "a.edf", run, "ABCD", 2)).targets == {1: "B", 2: "C"}


def test_units_are_honoured_and_other_signals_left_out(tmp_path, caplog):
    rows = noise(6, 256)
    signals = dict(zip(["EEG Fz-REF", "Cz..", "Pz", "Oz", "Temp", "COUNTER"], rows, strict=True))
    units = {
        "EEG Fz-REF": "mV",
        "Cz..": "µV".encode().decode("latin-1"),
        "Pz": "",
        "Oz": "a.u.",
        "Temp": "degC",
    }
    recording = read_recording(write_edf(tmp_path / "a.edf", signals | {"ECG": rows[0, :64]}, 1, units))
    assert recording.channels == CHANNELS
    assert_allclose(recording.samples_uv, rows[:4] * [[1000], [1], [1], [1]], atol=1e-3)
    assert "Oz in 'a.u.'" in caplog.text


def test_annotations_are_read(tmp_path):
    notes = "+0.5\x150.25\x14sağ\x14\0".encode()
    path = write_edf(tmp_path / "a.edf", {"Cz": noise(1, 256)[0]}, 1, annotations=notes)
    assert read_recording(path).annotations == (Annotation(0.5, 0.25, "sağ"),)


def test_annotations_in_another_encoding_do_not_cost_the_eeg(tmp_path, caplog):
    path = write_edf(tmp_path / "a.edf", {"Cz": noise(1, 256)[0]}, 1, annotations=b"+0.5\x14t\xeate\x14\0")
    assert read_recording(path).duration_s == 1
    assert "not in UTF-8" in caplog.text


def test_biosemi_status_gives_triggers_without_its_system_bits(tmp_path):
    status = np.full(256, 0x110000)
    status[64:96] += 5
    recording = read_recording(write_edf(tmp_path / "a.bdf", {"Cz": noise(1, 256)[0], "Status": status}, 1))
    assert recording.channels == ("Cz",)
    assert recording.annotations == (Annotation(0.25, 0.125, "5"),)


def test_emotivs_guesses_are_lost_samples(tmp_path):
    guessed = np.zeros(128, int)
    guessed[[5, 20, 21, 22, 23]] = 1
    path = write_edf(tmp_path / "a.edf", {"INTERPOLATED": guessed, "AF3": noise(1, 128)[0]}, 1)
    assert np.flatnonzero(np.isnan(read_recording(path).samples_uv)).tolist() == [5, 20, 21, 22, 23]


def test_a_file_whose_writer_never_counted_its_records_opens(tmp_path):
    path = writers.write_edf_in_records(tmp_path / "a.edf", noise(4, 750), 250)
    content = path.read_bytes()
    path.write_bytes(content[:236] + b"-1      " + content[244:])
    assert read_recording(path).duration_s == 3


def test_a_file_without_eeg_says_what_it_has(tmp_path):
    with pytest.raises(FileError, match=r"a\.edf holds no EEG, only COUNTER"):
        read_recording(write_edf(tmp_path / "a.edf", {"COUNTER": np.arange(128)}, 1))
