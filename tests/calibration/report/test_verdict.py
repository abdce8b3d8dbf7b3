from dataclasses import replace

import numpy as np
import pytest

from calibration.fit import _warnings, calibrate
from calibration.report.verdict import enough_letters, judge
from drivers.files import read_recording
from tests.shuffled import draw_targets, shuffle_flashes, swap_targets
from tests.simulated import simulate_recording


@pytest.fixture(scope="module")
def recording():
    return simulate_recording("QUICK BROWN", repetitions=6, strength=1.5, channels=4)


@pytest.fixture(scope="module")
def calibration(recording):
    return calibrate([recording])


def with_auc(calibration, auc):
    return replace(calibration, profile=replace(calibration.profile, auc=auc))


@pytest.mark.parametrize(
    ("auc", "level", "words"),
    [
        (0.9, "good", "clear"),
        (0.75, "weak", "slow"),
        (0.65, "weak", "too faint"),
        (0.55, "none", "No response"),
    ],
)
def test_the_verdict_follows_the_strength_of_the_response(calibration, auc, level, words):
    verdict = judge(with_auc(calibration, auc))
    assert verdict.level == level
    assert words in verdict.headline


@pytest.mark.parametrize("shuffle", [shuffle_flashes, draw_targets, swap_targets])
def test_shuffled_labels_give_no_response_found(recording, calibration, shuffle):
    rng = np.random.default_rng(0)
    assert judge(calibration).level == "good"
    for _ in range(10):
        assert judge(calibrate([shuffle(recording, rng)])).headline.startswith("No response found")


def test_a_response_to_the_neighbours_of_the_asked_keys_is_not_a_response_to_them(recording):
    beside = replace(recording, targets=dict(enumerate("PVJDL9AQPXM")))
    calibration = calibrate([beside])
    verdict = judge(calibration)
    assert calibration.auc > 0.62
    assert verdict.level == "none"
    assert "another key" in verdict.advice[0]
    assert calibration.warnings[0].startswith("No response")
    assert "weak" not in " ".join(calibration.warnings)


def test_the_advice_names_what_can_be_put_right(calibration):
    advice = " ".join(judge(replace(calibration, bad_channels={"P4": "flat"}, discarded=198)).advice)
    assert "P4" in advice
    assert "20% of the flashes" in advice


def test_letters_are_enough_once_the_estimate_stops_rising(calibration):
    assert enough_letters([0.8, 0.9, 0.902, 0.905], calibration)
    assert not enough_letters([0.8, 0.86, 0.9], calibration)
    assert not enough_letters([0.9, 0.9], calibration)
    assert not enough_letters([0.7, 0.7, 0.7], with_auc(calibration, 0.7))


def test_without_a_response_it_takes_thirty_letters_to_give_up(calibration):
    nothing = with_auc(calibration, 0.5)
    assert not enough_letters([0.5] * 3, nothing)
    assert enough_letters([0.5] * 6, replace(nothing, targets=dict.fromkeys(range(30), "A")))


@pytest.mark.parametrize(
    ("name", "level", "bad"),
    [("matrix-j01", "good", 8), ("matrix-guger6", "weak", 0), ("matrix-albany", "good", 0)],
)
def test_real_people_get_their_verdicts(real_data, name, level, bad):
    fit = calibrate([read_recording(path) for path in sorted(real_data.glob(f"people/{name}/train/*.vhdr"))])
    assert (judge(fit).level, len(fit.bad_channels)) == (level, bad)


@pytest.mark.parametrize(("auc", "words"), [(0.68, "will be slow"), (0.65, "too faint")])
def test_the_warning_about_a_weak_response_agrees_with_the_verdict(calibration, auc, words):
    weak = with_auc(calibration, auc)
    assert words in judge(weak).headline
    assert words in next(_warnings(weak, astray=0))
