"""Welch's method, in pieces that can be updated one segment at a time."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

_NEIGHBOURS = 8


@dataclass(frozen=True)
class Welch:
    """Periodic Hann segments of `length` samples, `hop` apart, each less its mean; bins to `top_hz`."""

    rate_hz: float
    length: int
    hop: int
    top_hz: float

    @property
    def bin_hz(self) -> float:
        return self.rate_hz / self.length

    @property
    def span(self) -> int:
        """The hops that a segment covers."""
        return round(self.length / self.hop)

    @cached_property
    def frequencies_hz(self) -> np.ndarray:
        return np.arange(min(int(self.top_hz / self.bin_hz + 1e-9), (self.length - 1) // 2) + 1) * self.bin_hz

    @cached_property
    def taper(self) -> np.ndarray:
        return np.sin(np.pi * np.arange(self.length) / self.length) ** 2

    @cached_property
    def overlap(self) -> np.ndarray:
        """ρ(m): the taper's normalised overlap with itself m hops on, for every m at which it overlaps."""
        taper = self.taper
        lags = range(0, self.length, self.hop)
        return np.array([taper[lag:] @ taper[: self.length - lag] for lag in lags]) / (taper @ taper)

    def transform(self, samples: np.ndarray) -> np.ndarray:
        """The transforms of all whole segments: (samples, channels) to (segments, bins, channels).

        They are scaled so that the mean of X·conj(Y) is the one-sided cross-spectral density. That is the
        papers' sign, and the conjugate of `scipy.signal.csd`.
        """
        segments = sliding_window_view(samples, self.length, axis=0)[:: self.hop]
        segments = (segments - segments.mean(axis=-1, keepdims=True)) * self.taper
        spectra = fft.rfft(segments, axis=-1)[..., : len(self.frequencies_hz)]
        spectra *= np.sqrt(2 / (self.rate_hz * (self.taper @ self.taper)))
        spectra[..., 0] /= np.sqrt(2)
        return spectra.transpose(0, 2, 1)

    def dof(self, weights: np.ndarray) -> np.ndarray:
        """Degrees of freedom of a weighted mean over segments (the last axis), for a smooth spectrum.

        With K equal weights this is 2K / (1 + 2 Σ (1 − m/K) ρ(m)²); a segment left out has weight 0.
        """
        weights = np.asarray(weights, dtype=float)
        spread = np.vecdot(weights, weights)
        for lag, overlap in enumerate(self.overlap[1 : weights.shape[-1]], 1):
            spread = spread + 2 * overlap**2 * np.vecdot(weights[..., lag:], weights[..., :-lag])
        return 2 * np.sum(weights, axis=-1) ** 2 / np.maximum(spread, 1e-300)

    def between_bins(self, frequencies_hz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Bins and weights, (frequencies, 8), whose weighted sum is a segment's transform at any frequency."""
        position = frequencies_hz[:, None] / self.bin_hz
        first = np.clip(position.astype(int) - _NEIGHBOURS // 2 + 1, 0, len(self.frequencies_hz) - _NEIGHBOURS)
        bins = first + np.arange(_NEIGHBOURS)
        return bins, _hann_squared(position - bins) @ _INTERPOLATION * (-1.0) ** bins

    @lru_cache(maxsize=256)  # noqa: B019 (an estimator is four numbers)
    def matrix_between_bins(self, positions: tuple[float, ...]) -> tuple[slice, np.ndarray]:
        """The same for positions in bins, as one matrix over a stretch of bins."""
        bins, weights = self.between_bins(np.array(positions) * self.bin_hz)
        matrix = np.zeros((len(bins), np.ptp(bins) + 1), np.complex64)
        np.put_along_axis(matrix, bins - bins.min(), weights, axis=1)
        return slice(bins.min(), bins.max() + 1), matrix


def _hann_squared(offset: np.ndarray) -> np.ndarray:
    """The transform of the squared Hann taper, `offset` bins from its centre."""
    sides = 2 / 3 * (np.sinc(offset - 1) + np.sinc(offset + 1)) + (np.sinc(offset - 2) + np.sinc(offset + 2)) / 6
    return np.sinc(offset) + sides


_INTERPOLATION = np.linalg.inv(_hann_squared(np.subtract.outer(np.arange(_NEIGHBOURS), np.arange(_NEIGHBOURS))))
BIN_CORRELATION = (1.0, 4 / 9, 1 / 36)
"""Correlation of the power in Hann bins that are 0, 1 and 2 apart."""


def independent_bins(count: int) -> float:
    """How many independent bins the mean of `count` neighbouring ones is worth."""
    return count**2 / (count + 2 * sum(max(0, count - lag) * BIN_CORRELATION[lag] for lag in (1, 2)))
