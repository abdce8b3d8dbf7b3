"""The default decoder: a robust linear discriminant whose template is denoised with wavelets."""

import copy

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg

from calibration.decoders.base import Decoder, is_usable
from calibration.decoders.cleaning import Matrix, clean, matrix_power, robust_covariance, whitener
from calibration.decoders.moments import (
    Moments,
    between_channels,
    between_times,
    overlap_of,
    response_moments,
    solve_response,
    stationary,
)
from calibration.decoders.shrinkage import denoise
from calibration.epochs.cutting import Epochs, EpochShape
from calibration.epochs.modality import MODALITIES

SHARED_SPECTRUM = 0.4
"""How far each source's background spectrum is pulled towards the mean of all."""
RIDGE = 0.1
"""This share of the responses' overlap stays in the template, since a rhythm hides some frequencies."""
LATER_SOURCES = 4
"""A calibration fixes the directions whose noise is measured. Use may show the response in others too, so
this many more are chosen afresh at each fit, and are taken to have the mean spectrum."""
NOISE_MARGIN = 1.3
"""Overlapping epochs share noise, so their average is less certain than their number suggests."""


class WaveletLDA(Decoder):
    """Linear discriminant analysis made for few, noisy epochs. See docs/decoding.md.

    ``y`` is true for attended flashes, or gives the size of the response expected to each. With
    ``onsets_s``, ``fit`` also separates each response from those to other flashes that overlap it.

    Parameters
    ----------
    wavelet : the wavelet in whose domain the response is denoised; None leaves it as it is.
    sources : how many spatial directions the discriminant uses.
    robust : whether artefacts are cut down and failing channels mended.
    stationarity : the assumption that noise is stationary counts as this many epochs against the evidence.
    local_noise : how far an epoch's own spatial covariance replaces the usual one in scoring it.
    jitter : the chance that a response comes one sample early, and also that it comes one late.
    modality : the sense that is stimulated, "visual" or "auditory". It sets the epoch.
    """

    def __init__(
        self,
        wavelet: str | None = "db4",
        *,
        sources: int = 12,
        robust: bool = True,
        stationarity: float = 1500.0,
        local_noise: float = 0.25,
        jitter: float = 0.07,
        modality: str = "visual",
    ) -> None:
        self.wavelet = wavelet
        self.sources = sources
        self.robust = robust
        self.stationarity = stationarity
        self.local_noise = local_noise
        self.jitter = jitter
        self.modality = modality

    @property
    def shape(self) -> EpochShape:
        return MODALITIES[self.modality].epoch

    def fit(self, X: Epochs, y: ArrayLike, onsets_s: NDArray[np.float64] | None = None) -> "WaveletLDA":
        onsets = None if onsets_s is None else onsets_s[is_usable(self._checked(X))] * self.shape.rate_hz
        X, sizes = self._training_set(X, y)
        self.whitening_ = whitener(robust_covariance(X))
        cleaned, weights = self.cleaned(X)
        response = response_moments(cleaned, weights, sizes, onsets)
        self.response_sums_, self.response_count_ = response.sums, response.count
        residual = self._residual(cleaned, weights, sizes)
        spatial = between_channels(residual)
        whitening = whitener(spatial / len(X))
        self.in_time_ = between_times(whitening @ residual)
        self.in_time_ += np.eye(self.shape.times) * self._headroom(whitening, spatial / len(X))[1]
        found = self._denoised(response, whitening) @ matrix_power(self.in_time_, -0.5)
        self.filters_ = np.linalg.svd(found)[0][:, : self.sources].T @ whitening
        return self._solve(response, self._noise_of(residual))

    def decision_function(self, X: Epochs) -> NDArray[np.float64]:
        """Return one score per epoch, in standard deviations from halfway between the classes."""
        return self._scores(X)[0]

    def evidence(self, X: Epochs) -> NDArray[np.float64]:
        # A disturbed epoch's score shrinks towards halfway, which would pass for half a response.
        scores, reliability = self._scores(X)
        return np.array([scores - self.baseline, scores - reliability * self.baseline, reliability]).T

    def _scores(self, X: Epochs) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        X = self._checked(X)
        white, weights = self._whitened(X)
        sources = self.directions_ @ white @ self.time_whitening_ - self.midpoint_
        noise = sources @ sources.transpose(0, 2, 1) * (self.local_noise / X.shape[2]) + self.usual_noise_
        matched = np.linalg.solve(noise, sources).reshape(len(X), self.midpoint_.size) @ self.templates_
        log_odds = (matched + self.intercepts_) * np.sqrt(weights)[:, None] + self.latency_log_prior_
        scores = np.logaddexp.reduce(log_odds, axis=1) / self.distance_
        return np.where(is_usable(X), scores, np.nan), np.sqrt(weights)

    @property
    def baseline(self) -> float:
        return -self.distance_ / 2

    def check(self, channels: int) -> None:
        super().check(channels)
        response, noise = (moments * 0.9 for moments in self.moments)  # a step of learning from use
        noise += self._noise_of(np.zeros((1, channels, self.shape.times)))
        if not (response.count > 0 and noise.count > 1):
            raise ValueError("the model rests on no epochs")
        Decoder.check(self.with_moments(response, noise), channels)

    def cleaned(self, X: Epochs) -> tuple[Epochs, NDArray[np.float64]]:
        """Return usable epochs in µV with their artefacts cut down, and the weight that each deserves."""
        white, weights = self._whitened(X)
        return np.linalg.inv(self.whitening_) @ white, weights

    def signal_and_noise(self) -> tuple[Matrix, Matrix]:
        """Return the covariances between channels of the denoised response, and of the background."""
        colouring = np.linalg.inv(self.whitening_)
        response = colouring @ self._denoised(self.moments[0], self.whitening_) @ self.time_whitening_
        return response @ response.T, colouring @ colouring.T

    def linear_form(self) -> tuple[Matrix, Matrix, Matrix]:
        """Return the score as plain weights, the response that they seek, and the wave of every flash.

        Each is channels × times. The first two are in whitened channels, and the last is in µV.
        """
        weights = self.templates_[:, 1].reshape(self.midpoint_.shape) @ self.time_whitening_ / self.distance_
        common = solve_response(self.moments[0])[0]
        half = (
            self.midpoint_ @ np.linalg.inv(self.time_whitening_) - self.directions_ @ self.whitening_ @ common
        )
        return self.directions_.T @ weights, self.directions_.T @ (2 * half), common

    @property
    def moments(self) -> tuple[Moments, Moments]:
        """All that it has learned, of the response and of the noise."""
        no_overlap = np.zeros((2, 2 * self.shape.times - 1))  # profiles of version 1 did not measure it
        response = Moments([*self.response_sums_, no_overlap][:3], self.response_count_)
        return response, Moments(self.noise_sums_, self.noise_count_)

    def noise_moments(self, cleaned: Epochs, weights: NDArray[np.float64], sizes: ArrayLike) -> Moments:
        """Return what further epochs say of the noise, given the size of the response in each."""
        return self._noise_of(self._residual(cleaned, weights, sizes))

    def with_moments(self, response: Moments, noise: Moments) -> "WaveletLDA":
        """Return a new decoder fitted to these moments. The time taken does not depend on their count."""
        return copy.copy(self)._solve(response, noise)

    def _whitened(self, X: Epochs) -> tuple[Epochs, NDArray[np.float64]]:
        return (
            clean(X, self.whitening_)
            if self.robust
            else (self.whitening_ @ np.nan_to_num(X), np.ones(len(X)))
        )

    def _residual(self, cleaned: Epochs, weights: NDArray[np.float64], sizes: ArrayLike) -> Epochs:
        common, response, _ = solve_response(Moments(self.response_sums_, self.response_count_))
        residual = cleaned - common - np.multiply.outer(sizes, response)
        return residual * np.sqrt(weights / weights.mean())[:, None, None]

    def _noise_of(self, residual: Epochs) -> Moments:
        sources = (self.filters_ @ residual).reshape(len(residual), -1)
        return Moments([between_channels(residual), sources.T @ sources], len(residual))

    def _denoised(self, moments: Moments, whitening: Matrix) -> Matrix:
        _, response, share = solve_response(moments)
        powers, modes = np.linalg.eigh(overlap_of(moments))
        root = (modes / np.sqrt(RIDGE + (1 - RIDGE) * np.maximum(powers, 0))) @ modes.T
        response = whitening @ response @ root @ root
        if not self.wavelet:
            return response
        return denoise(response, NOISE_MARGIN * share * root @ self.in_time_ @ root, self.wavelet, self.shape)

    @staticmethod
    def _headroom(whitening: Matrix, spatial: Matrix) -> tuple[Matrix, float]:
        """The sensor noise that the whitener assumed, between whitened channels and on average."""
        white = whitening @ spatial @ whitening.T
        missing = np.eye(len(white)) * np.linalg.eigvalsh(white)[-1] * 1.03 - white
        return missing, float(np.trace(missing)) / len(white)

    def _solve(self, response: Moments, noise: Moments) -> "WaveletLDA":
        self.response_sums_, self.response_count_ = response.sums, response.count
        self.noise_sums_, self.noise_count_ = noise.sums, noise.count
        spatial, scatter = (part / noise.count for part in noise.sums)
        self.whitening_ = whitener(spatial)
        directions = self.filters_ @ np.linalg.inv(self.whitening_)
        mixing = matrix_power(directions @ directions.T, -0.5)
        self.directions_ = mixing @ directions
        sources, times = len(mixing), self.shape.times

        # Sources × sources × times × times.
        by_pair = scatter.reshape(sources, times, sources, times).swapaxes(1, 2).reshape(sources**2, -1)
        sensors = self.directions_ @ self._headroom(self.whitening_, spatial)[0] @ self.directions_.T
        seen = (np.kron(mixing, mixing) @ by_pair).reshape(sources, sources, times, times)
        seen += np.multiply.outer(sensors, np.eye(times))
        steady = stationary(seen)
        in_time = np.trace(steady) / sources
        steady += SHARED_SPECTRUM * (np.multiply.outer(np.eye(sources), in_time) - steady)
        covariance = steady + (seen - steady) * noise.count / (noise.count + self.stationarity)
        covariance = covariance.swapaxes(1, 2).reshape(sources * times, -1)

        found, self.time_whitening_ = self._denoised(response, self.whitening_), matrix_power(in_time, -0.5)
        factor = linalg.cho_factor(covariance, check_finite=False)
        weights = linalg.cho_solve(factor, (self.directions_ @ found).ravel()).reshape(sources, times)
        others = linalg.null_space(self.directions_).T
        later = np.linalg.svd(others @ found @ self.time_whitening_)[0][:, :LATER_SOURCES].T @ others
        weights = np.vstack([weights, np.linalg.solve(in_time, found.T @ later.T).T])
        self.directions_ = np.vstack([self.directions_, later])
        difference = self.directions_ @ found
        self.distance_ = float(np.sqrt(np.vdot(weights, difference)) + 1e-12)

        common = self.directions_ @ self.whitening_ @ solve_response(response)[0]
        self.midpoint_ = (common + difference / 2) @ self.time_whitening_
        self.usual_noise_ = (1 - self.local_noise) * np.eye(len(weights))
        shifted = np.array([weights @ np.eye(times, k=shift) for shift in (-1, 0, 1)])
        self.templates_ = (shifted @ np.linalg.inv(self.time_whitening_)).reshape(3, -1).T
        self.intercepts_ = (np.tensordot(shifted, difference) - self.distance_**2) / 2
        self.latency_log_prior_ = np.log(np.array([self.jitter, 1 - 2 * self.jitter, self.jitter]) + 1e-300)
        return self
