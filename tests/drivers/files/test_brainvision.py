import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from drivers.errors import FileError
from drivers.files import read_recording
from drivers.recording import Annotation
from tests.drivers.files.writers import CHANNELS, noise, write_brainvision, write_lines

EEG = noise(4, 500)
STEPS = (EEG * 4).astype("<i2").tobytes("F")


@pytest.mark.parametrize(("orientation", "order"), [("MULTIPLEXED", "F"), ("VECTORIZED", "C")])
@pytest.mark.parametrize(("kind", "dtype"), [("INT_16", "<i2"), ("INT_32", "<i4"), ("IEEE_FLOAT_32", "<f4")])
def test_every_binary_layout_reads_as_in_mne(tmp_path, orientation, order, kind, dtype):
    settings = {"Common Infos": {"DataOrientation": orientation}, "Binary Infos": {"BinaryFormat": kind}}
    channels = ["Fz,,0.25,µV", "Cz,,0.5,mV", "Pz,,,", r"O\1z,Cz,100,nV"]
    path = write_brainvision(tmp_path / "a.vhdr", (EEG * 4).astype(dtype).tobytes(order), settings, channels)
    recording, raw = read_recording(path), mne.io.read_raw(path, verbose="error")
    assert (list(recording.channels), recording.rate_hz) == (raw.ch_names, raw.info["sfreq"])
    assert_allclose(recording.samples_uv, raw.get_data() * 1e6, rtol=1e-6)


def test_big_endian_samples_between_an_offset_and_a_trailer(tmp_path):
    settings = {"Binary Infos": {"UseBigEndianOrder": "YES", "DataOffset": 5, "TrailerSize": 3}}
    data = bytes(5) + (EEG * 4).astype(">i2").tobytes("F") + bytes(3)
    assert_array_equal(read_recording(write_brainvision(tmp_path / "a.vhdr", data, settings)).samples_uv, EEG)


@pytest.mark.parametrize("delimiter", [" ", ","])
def test_samples_as_text(tmp_path, delimiter):
    settings = {"Common Infos": {"DataFormat": "ASCII", "DataPoints": 500}, "ASCII Infos": {"SkipLines": 1}}
    path = write_brainvision(tmp_path / "a.vhdr", b"", settings)
    write_lines(tmp_path / "a.eeg", [" ".join(CHANNELS)], (EEG * 4).T.tolist(), delimiter)
    assert_allclose(read_recording(path).samples_uv, EEG, rtol=1e-6)
    write_lines(tmp_path / "a.eeg", [" ".join(CHANNELS)], (EEG * 4).T.tolist()[:90], delimiter)
    with pytest.raises(FileError, match=r"cut or damaged: a\.eeg holds 90 samples of 4 channels"):
        read_recording(path)


def test_text_with_a_named_line_for_each_channel_and_decimal_commas(tmp_path):
    settings = {
        "Common Infos": {"DataFormat": "ASCII", "DataOrientation": "VECTORIZED"},
        "ASCII Infos": {"DecimalSymbol": ",", "SkipColumns": 1},
    }
    lines = [" ".join(map(str, [name, *row])) for name, row in zip(CHANNELS, EEG.tolist(), strict=True)]
    path = write_brainvision(tmp_path / "a.vhdr", "\r\n".join(lines).replace(".", ",").encode(), settings)
    assert_allclose(read_recording(path).samples_uv, EEG / 4, rtol=1e-6)


@pytest.mark.parametrize(("interval_us", "rate_hz"), [(1953.13, 512), (4166.67, 240), (3000, 1e6 / 3000)])
def test_a_rounded_interval_gives_the_whole_rate(tmp_path, interval_us, rate_hz):
    path = write_brainvision(tmp_path / "a.vhdr", STEPS, {"Common Infos": {"SamplingInterval": interval_us}})
    assert read_recording(path).rate_hz == rate_hz


def test_markers_count_samples_from_one(tmp_path):
    markers = "Mk1=New Segment,,1,1,0,20200101000000000000\nMk2=Stimulus,S  1,251,25,0\n"
    path = write_brainvision(tmp_path / "a.vhdr", STEPS, {}, markers=markers)
    assert read_recording(path).annotations == (Annotation(1.0, 0.1, "S  1"),)


def test_a_renamed_set_opens(tmp_path):
    write_brainvision(tmp_path / "a.vhdr", STEPS, {})
    for path in list(tmp_path.glob("a.*")):
        path.rename(path.with_stem("b"))
    assert read_recording(tmp_path / "b.vhdr").channels == CHANNELS


def test_a_header_cannot_point_outside_its_folder(tmp_path):
    (tmp_path / "other.eeg").write_bytes(STEPS)
    (tmp_path / "set").mkdir()
    for kind in ("BINARY", "ASCII"):
        settings = {"Common Infos": {"DataFile": "../other.eeg", "DataFormat": kind}}
        path = write_brainvision(tmp_path / "set/a.vhdr", b"", settings)
        path.with_suffix(".eeg").unlink()
        with pytest.raises(FileError, match=r"needs its samples, a\.eeg"):
            read_recording(path)


def test_half_a_sample_at_the_end_is_left_out_with_a_warning(tmp_path, caplog):
    recording = read_recording(write_brainvision(tmp_path / "a.vhdr", STEPS[:-3], {}))
    assert np.array_equal(recording.samples_uv, EEG[:, :-1])
    assert "a.vhdr is cut" in caplog.text
