"""Welch's method, in pieces that can be updated one segment at a time."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tremormath.numerics import TINY

BIN_CORRELATION = (1.0, 4 / 9, 1 / 36)
"""The correlation of the power in Hann bins that are 0, 1 and 2 apart: the squares of 1, 2/3 and 1/6, which are the
`_squared_hann_transform` there. Bins further apart are independent."""
_NEIGHBOURS = 8
"""The number of bins from which a transform between bins is interpolated."""
_ROUNDING = 1e-9
"""Keeps a bin that lies exactly at the top frequency from being lost to rounding."""


class BinWeights(NamedTuple):
    """For each of several frequencies, the bins whose weighted sum is a segment's transform there."""

    bins: np.ndarray
    """(frequencies, 8)"""
    weights: np.ndarray
    """(frequencies, 8)"""


class BinMatrix(NamedTuple):
    """The same as one matrix: `matrix @ transform[bins]` is the transform at each position."""

    bins: slice
    matrix: np.ndarray
    """(positions, bins)"""


@dataclass(frozen=True)
class Welch:
    """Welch's estimator: segments of `length` samples, `hop` apart, each less its mean and under a Hann taper.

    Only the bins from 0 Hz to `top_hz` are kept.
    """

    rate_hz: float
    length: int
    hop: int
    top_hz: float

    @property
    def bin_hz(self) -> float:
        """The distance between bins."""
        return self.rate_hz / self.length

    @property
    def span(self) -> int:
        """The number of hops that a segment covers."""
        return round(self.length / self.hop)

    @cached_property
    def frequencies_hz(self) -> np.ndarray:
        """(bins,): from 0 Hz to `top_hz`, and always below half the rate."""
        last_wanted = int(self.top_hz / self.bin_hz + _ROUNDING)
        last_possible = (self.length - 1) // 2
        return np.arange(min(last_wanted, last_possible) + 1) * self.bin_hz

    @cached_property
    def taper(self) -> np.ndarray:
        """(length,): the periodic Hann taper, as SciPy's."""
        return np.sin(np.pi * np.arange(self.length) / self.length) ** 2

    @cached_property
    def overlap(self) -> np.ndarray:
        """ρ(m): the taper's normalised overlap with itself m hops on, for every m from 0 at which it overlaps."""
        taper = self.taper
        shifts = range(0, self.length, self.hop)
        products = np.array([taper[shift:] @ taper[: self.length - shift] for shift in shifts])
        return products / (taper @ taper)

    def transform(self, samples: np.ndarray) -> np.ndarray:
        """The transforms of all whole segments: (samples, channels) to (segments, bins, channels).

        They are scaled so that the mean of X·conj(Y) is the one-sided cross-spectral density. That is the
        papers' sign, and the conjugate of `scipy.signal.csd`.
        """
        segments = sliding_window_view(samples, self.length, axis=0)[:: self.hop]
        return self.transform_segments(segments)

    def transform_segments(self, segments: np.ndarray) -> np.ndarray:
        """The same for segments that are cut already: (segments, channels, length) to (segments, bins, channels)."""
        tapered = (segments - segments.mean(axis=-1, keepdims=True)) * self.taper
        transforms = fft.rfft(tapered, axis=-1)[..., : len(self.frequencies_hz)]
        transforms *= np.sqrt(2 / (self.rate_hz * (self.taper @ self.taper)))
        transforms[..., 0] /= np.sqrt(2)  # 0 Hz has no twin among the negative frequencies
        return transforms.transpose(0, 2, 1)

    def dof(self, weights: np.ndarray) -> np.ndarray:
        """The degrees of freedom (...) of a mean over segments with `weights` (..., segments), for a smooth spectrum.

        With K equal weights this is 2K / (1 + 2 Σ (1 − m/K) ρ(m)²). A segment that is left out has weight 0.
        """
        weights = np.asarray(weights, dtype=float)
        segments = weights.shape[-1]
        variance = np.vecdot(weights, weights)
        for lag, overlap in enumerate(self.overlap[1:segments], start=1):
            pairs_at_lag = np.vecdot(weights[..., lag:], weights[..., :-lag])
            variance = variance + 2 * overlap**2 * pairs_at_lag
        return 2 * np.sum(weights, axis=-1) ** 2 / np.maximum(variance, TINY)

    def between_bins(self, frequencies_hz: np.ndarray) -> BinWeights:
        """The least-squares interpolation of a segment's transform at any frequencies, from the nearest bins.

        The result's phase is that at the segment's middle, alike for all channels.
        """
        positions = frequencies_hz[:, None] / self.bin_hz
        first_if_centred = positions.astype(int) - _NEIGHBOURS // 2 + 1
        first = np.clip(first_if_centred, 0, len(self.frequencies_hz) - _NEIGHBOURS)
        bins = first + np.arange(_NEIGHBOURS)
        weights = _squared_hann_transform(positions - bins) @ _INVERSE_BIN_COVARIANCE
        phase_at_middle = (-1.0) ** bins
        return BinWeights(bins, weights * phase_at_middle)

    @lru_cache(maxsize=256)  # noqa: B019 (the cache keeps estimators alive, but each is only four numbers)
    def matrix_between_bins(self, positions: tuple[float, ...]) -> BinMatrix:
        """`between_bins` for positions counted in bins, as one matrix. It is cached: do not change it."""
        bins, weights = self.between_bins(np.array(positions) * self.bin_hz)
        first, last = bins.min(), bins.max()
        matrix = np.zeros((len(positions), last - first + 1), np.complex64)
        np.put_along_axis(matrix, bins - first, weights, axis=1)
        return BinMatrix(slice(first, last + 1), matrix)


def independent_bins(count: int) -> float:
    """How many independent bins the mean power of `count` neighbouring Hann bins is worth."""
    covariances = sum(max(0, count - lag) * BIN_CORRELATION[lag] for lag in (1, 2))
    return count**2 / (count + 2 * covariances)


def _squared_hann_transform(offset: np.ndarray) -> np.ndarray:
    """The transform of the squared Hann taper: the correlation of white noise's transforms `offset` bins apart."""
    first_neighbours = 2 / 3 * (np.sinc(offset - 1) + np.sinc(offset + 1))
    second_neighbours = (np.sinc(offset - 2) + np.sinc(offset + 2)) / 6
    return np.sinc(offset) + (first_neighbours + second_neighbours)


_BIN_DISTANCES = np.subtract.outer(np.arange(_NEIGHBOURS), np.arange(_NEIGHBOURS))
_INVERSE_BIN_COVARIANCE = np.linalg.inv(_squared_hann_transform(_BIN_DISTANCES))
