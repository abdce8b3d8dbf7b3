import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from drivers.files import read_recording
from drivers.recording import Annotation
from tests.drivers.files.writers import CHANNELS, noise, write_fif, write_gdf


@pytest.mark.parametrize(
    ("version", "unit", "code", "gain_uv"),
    [
        ("2.20", "", 4275, 1),
        ("2.20", "", 4256, 1e6),
        ("2.20", "", 0, 1),
        ("2.20", "mV", 0, 1e3),
        ("1.99", "uV", 4275, 1),
        ("1.25", "uV", 0, 1),
        ("1.25", "µV", 0, 1),
        ("1.25", "mV", 0, 1e3),
    ],
)
def test_gdf_gives_microvolts_and_its_events(tmp_path, version, unit, code, gain_uv):
    path = write_gdf(tmp_path / "a.gdf", noise(4, 750), 250, version=version, unit=unit, unit_code=code)
    recording = read_recording(path)
    assert (recording.channels, recording.rate_hz) == (CHANNELS, 250)
    assert_allclose(recording.samples_uv / gain_uv, noise(4, 750), atol=1e-4)
    assert [(note.onset_s, note.label) for note in recording.annotations] == [(1, "769")]


def test_fif_counts_time_from_its_first_sample_and_honours_channel_types(tmp_path):
    samples_uv = noise(5, 750)
    samples_uv[4] = np.where(np.arange(750) // 25 == 20, 3e6, 0)
    channels, kinds = ["Cz", "Fp1", "EOG 1", "MEG 1", "D1"], ["eeg", "eog", "eog", "mag", "stim"]
    path = write_fif(
        tmp_path / "a_raw.fif.gz", samples_uv, 250, channels, kinds, mne.Annotations(1, 0.5, "rest")
    )
    recording = read_recording(path)
    assert recording.channels == ("Cz", "EOG 1")
    assert recording.annotations == (Annotation(1, 0.5, "rest"), Annotation(2, 0.1, "3"))
