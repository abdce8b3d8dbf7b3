import edfio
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


def write_timed(path, lists, kind="D"):
    """One second of Cz at 100 Hz for each record's annotation lists. A trigger rises at each half."""
    pulse = np.where(np.arange(100) // 10 == 5, 7, 0)
    write_edf(path, {"Cz": noise(1, 100)[0], "Trigger": pulse}, 1, annotations=b"")
    content = path.read_bytes()
    header = (
        content[:196] + kind.encode() + content[197:236] + f"{len(lists):<8}".encode() + content[244:1024]
    )
    path.write_bytes(header + b"".join(content[1024:1424] + each.ljust(200, b"\0") for each in lists))
    return path


def test_an_annotation_may_have_several_lines_and_share_the_list_that_keeps_time(tmp_path):
    lists = [b"+0.25\x14\x14a\r\nb\x14\0+0.5\x14c\x14d\x14\0", b"+1.25\x14\x14\0-1\x152\x14e\nf\x14\0"]
    assert read_recording(write_timed(tmp_path / "a.edf", lists, "C")).annotations[:4] == (
        Annotation(-1.25, 2, "e\nf"),
        Annotation(0, 0, "a\r\nb"),
        Annotation(0.25, 0, "c"),
        Annotation(0.25, 0, "d"),
    )


def test_one_annotation_in_another_encoding_does_not_cost_the_others(tmp_path):
    path = write_timed(tmp_path / "a.edf", [b"+0\x14\x14\0+0.1\x14t\xeate\x14rest\x14\0"])
    assert [note.label for note in read_recording(path).annotations] == ["rest", "7"]


def test_the_gaps_of_a_discontinuous_file_are_lost_samples(tmp_path):
    lists = [b"+0.5\x14\x14\0", b"+1.5\x14\x14\0", b"+4.75\x14\x14\0+5\x14go\x14\0"]
    recording = read_recording(write_timed(tmp_path / "a.edf", lists))
    assert np.flatnonzero(np.isnan(recording.samples_uv)).tolist() == list(range(200, 425))
    assert_allclose(recording.samples_uv[:, 425:], noise(1, 100), atol=1e-3)
    onsets_s = [(note.label, note.onset_s) for note in recording.annotations]
    assert onsets_s == [("go", 4.5), ("7", 0.5), ("7", 1.5), ("7", 4.75)]


def test_a_rounding_error_in_a_records_start_is_no_gap(tmp_path):
    lists = [b"+%b\x14\x14\0" % start for start in (b"0.1", b"1.1000000000000001", b"2.0999999")]
    assert read_recording(write_timed(tmp_path / "a.edf", lists)).duration_s == 3


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (b"+0.5\x14\x14\0", "record 2 starts before"),
        (b"", "record 2 does not say when"),
        (b"+9001\x14\x14\0", "gaps of 9,000 s.*each continuous part"),
    ],
)
def test_records_that_cannot_be_placed_in_time_are_refused(tmp_path, second, message):
    with pytest.raises(FileError, match=message):
        read_recording(write_timed(tmp_path / "a.edf", [b"+0\x14\x14\0", second]))


def with_physical_range(path, low, high):
    content = write_edf(path, {"Cz": noise(1, 256)[0]}, 1).read_bytes()
    path.write_bytes(content[:360] + low.ljust(8) + high.ljust(8) + content[376:])
    return path


@pytest.mark.parametrize(
    ("low", "high", "sign"),
    [(b"-8000,0", b"8000,0", 1), (b"-8000\0\0\0", b"8000\0", 1), (b"8000", b"-8000", -1)],
)
def test_the_physical_range_scales_the_samples_however_it_is_written(tmp_path, low, high, sign):
    recording = read_recording(with_physical_range(tmp_path / "a.edf", low, high))
    assert_allclose(recording.samples_uv, sign * noise(1, 256), atol=1e-3)


@pytest.mark.parametrize(("low", "high"), [(b"5", b"5"), (b"", b"8000"), (b"nan", b"8000")])
def test_counts_are_not_passed_off_as_microvolts(tmp_path, low, high):
    with pytest.raises(FileError, match=f"Cz has no range.*'{low.decode()}' to '{high.decode()}'"):
        read_recording(with_physical_range(tmp_path / "a.edf", low, high))


def test_microvolts_in_shift_jis_are_a_voltage(tmp_path):
    path = write_edf(tmp_path / "a.edf", {"X1": noise(1, 256)[0]}, 1, {"X1": "\x83\xcaV"})
    assert_allclose(read_recording(path).samples_uv, noise(1, 256), atol=1e-3)


def test_a_status_signal_converted_to_edf_is_scaled_like_any_other(tmp_path):
    status = np.where(np.arange(256) // 32 == 2, 5.0, 0)
    signals = {"Cz": noise(1, 256)[0].astype(float), "Status": status}
    edfio.Edf([edfio.EdfSignal(row, 256, label=name) for name, row in signals.items()]).write(
        tmp_path / "a.edf"
    )
    assert read_recording(tmp_path / "a.edf").annotations == (Annotation(0.25, 0.125, "5"),)
