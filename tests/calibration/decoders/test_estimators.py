import numpy as np
import pytest
import pywt
from scipy import linalg
from sklearn.base import clone
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_score

from calibration.decoders import PeakPicker, SubbandLDA, WaveletLDA, make_decoder
from calibration.decoders.moments import response_moments, stationary
from calibration.decoders.shrinkage import denoise
from calibration.epochs.cutting import cut_epochs
from calibration.errors import CalibrationError
from tests.decoding import simulated


def labelled(decoder):
    recording = simulated("QUICK_FOX", seed=0)
    attended = [recording.targets[flash.trial] in flash.keys for flash in recording.flashes]
    return cut_epochs(recording, decoder.shape), np.array(attended)


@pytest.mark.parametrize(
    ("name", "wavelet", "least"),
    [
        ("auto", None, 0.85),
        ("auto", "SNAP", 0.85),
        ("db4-lda", None, 0.75),
        ("db4-lda", "snap", 0.75),
        ("peak", None, 0.6),
    ],
)
def test_decoders_are_scikit_learn_estimators(name, wavelet, least):
    decoder = make_decoder(name, wavelet)
    assert cross_val_score(decoder, *labelled(decoder), cv=3, scoring="roc_auc").mean() > least


@pytest.mark.parametrize("decoder", [WaveletLDA(), SubbandLDA(), PeakPicker()], ids=type)
def test_each_epoch_is_scored_by_itself_and_needs_half_of_its_channels(decoder):
    X, y = labelled(decoder)
    fitted = clone(decoder).fit(X, y)
    X[0, :4], X[1, :5], X[2] = np.nan, np.nan, X[2] * 1e6
    scores = fitted.decision_function(X[:6])
    assert np.isnan(scores).tolist() == [False, True, False, False, False, False]
    np.testing.assert_allclose(scores, [fitted.decision_function(epoch[None])[0] for epoch in X[:6]])
    with pytest.raises(ValueError, match="Epochs must be"):
        fitted.decision_function(X[:, :, 1:])


@pytest.mark.parametrize("decoder", [WaveletLDA(), SubbandLDA()], ids=type)
def test_the_unit_of_the_eeg_does_not_matter(decoder):
    X, y = labelled(decoder)
    scores = [clone(decoder).fit(X * unit, y).decision_function(X[:50] * unit) for unit in (1, 1e-6)]
    np.testing.assert_allclose(*scores, atol=1e-4)


def test_one_class_is_refused():
    X, y = labelled(WaveletLDA())
    with pytest.raises(CalibrationError, match="0 of 900 usable flashes were attended"):
        WaveletLDA().fit(X[~y], y[~y])


@pytest.mark.parametrize("wavelet", pywt.wavelist(kind="discrete")[::5])
def test_any_wavelet_finds_a_peak_inside_the_window_only(wavelet):
    times = PeakPicker.shape.times_s
    bumps = np.array([[np.exp(-(((times - peak_s) / 0.06) ** 2) / 2)] for peak_s in (0.0, 0.38, 0.72)])
    early, inside, late = PeakPicker(wavelet).decision_function(bumps)
    assert inside > 0.5 > 0.1 > max(early, late)


def test_denoising_brings_an_average_closer_to_the_truth():
    rng, shape = np.random.default_rng(0), WaveletLDA().shape
    truth = np.outer(rng.normal(size=10), 2 * np.exp(-(((shape.times_s - 0.35) / 0.06) ** 2) / 2))
    noise = rng.normal(size=truth.shape)
    assert (
        np.sum((denoise(truth + noise, np.eye(shape.times), "db4", shape) - truth) ** 2)
        < np.sum(noise**2) / 5
    )


def test_a_stationary_covariance_depends_on_the_lag_alone_and_stays_positive():
    rows = np.random.default_rng(0).normal(size=(3, 12))
    covariance = stationary(rows.T @ rows)
    np.testing.assert_allclose(covariance[1:, 1:], covariance[:-1, :-1])
    assert np.linalg.eigvalsh(covariance).min() > 0


def test_use_reveals_a_response_in_directions_that_the_calibration_left_out():
    rng = np.random.default_rng(0)
    sizes, wave = (np.arange(1800) % 6 == 0) * 1.0, np.sin(np.linspace(0, np.pi, 30)) ** 4
    calibrated = WaveletLDA(sources=3).fit(rng.normal(size=(600, 24, 30)), sizes[:600])
    hidden = linalg.null_space(calibrated.filters_)[:, 0]
    taught, tested = rng.normal(size=(2, 1800, 24, 30)) + np.multiply.outer(sizes, np.outer(hidden, wave))
    response = response_moments(taught, np.ones(1800), sizes, None)
    adapted = calibrated.with_moments(response, calibrated.moments[1])
    assert roc_auc_score(sizes, adapted.decision_function(tested)) > 0.9
