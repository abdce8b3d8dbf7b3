"""A second sensor's evidence joins the EEG's, and is kept apart from it."""

import numpy as np
import pytest

from tests.decoding import calibration, changed, decode, simulated


class Hint:
    """Gives the wanted key a little more evidence with every flash."""

    name = "hint"

    def __init__(self, recording):
        self._targets = recording.targets

    def log_ratios(self, stimuli, until_s):
        wanted = self._targets[stimuli.flashes[0].trial]
        return 0.6 * len(stimuli.flashes) * np.array([key == wanted for key in stimuli.prior])


def test_a_sensor_shortens_trials():
    recording, profile = simulated("HELLO"), calibration().profile
    run, alone = decode(recording, profile, sensors=[Hint(recording)]), decode(recording, profile)
    assert run.text == "HELLO"
    assert sum(each.flashes for each in run.selections) < 0.7 * sum(each.flashes for each in alone.selections)
    assert [each.evidence["hint"] for each in run.selections] == pytest.approx(
        [0.6 * each.flashes for each in run.selections]
    )


def test_a_sensor_names_the_key_from_which_the_response_is_learned():
    recording, profile = simulated("HELLO_WORLD", repetitions=2), calibration().profile
    alone, helped = (
        decode(recording, profile, sensors=sensors).decoder.adapted_profile().model.estimator.response_count_
        - profile.model.estimator.response_count_
        for sensors in ([], [Hint(recording)])
    )
    assert helped > 2 * alone > 0


@pytest.mark.parametrize(("calibrated", "eeg"), [(True, True), (False, True), (False, False)])
def test_a_sensor_chooses_alone_without_a_signal_and_the_eeg_gets_no_credit(calibrated, eeg):
    recording = changed(simulated("HI"), lambda samples, row: samples.fill(np.nan))
    run = decode(recording, calibration().profile if calibrated else None, sensors=[Hint(recording)], eeg=eeg)
    assert (run.text, run.reasons) == ("HI", ["sure"] * 2)
    assert [each.evidence.get("eeg", 0) for each in run.selections] == pytest.approx([0, 0], abs=1e-9)
