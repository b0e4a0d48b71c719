"""What the model fits share: a measured pair, the estimator's smoothing, and weighted least squares."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize

from tremormath.numerics import TINY
from tremormath.spectra.welch import Welch

_FINE_STEPS = 5
"""Models are evaluated at this many frequencies a bin."""
_MAIN_LOBE_BINS = 2
"""How far the main lobe of the Hann taper's transform reaches to either side."""
_LEAK_MARGIN = 2
"""A bin's power is its own if it is this many times what could leak into it."""

_DERIVATIVE_STEP = 1e-6
_CHI2_TOLERANCE = 1e-4
"""A fit stops when a step lowers χ² by less than this share."""
_RIDGE = 1e-9
"""Gives a parameter that the data leave open a huge variance, where the pseudo-inverse alone would give it none."""


@dataclass(frozen=True, eq=False)
class MeasuredPair:
    """Welch estimates of an input `a` and an output `b`. Every array is (bins,), from 0 Hz on."""

    welch: Welch
    spectrum_a: np.ndarray
    spectrum_b: np.ndarray
    cross: np.ndarray
    """The cross-spectrum A·conj(B), whose angle is positive if `b` lags."""
    dof: np.ndarray
    """The degrees of freedom that the data allow for the coherency."""
    phase_dof: np.ndarray
    """Those that they allow for the phase."""
    coherent: np.ndarray
    """Whether the coherency is above its threshold."""
    band: slice
    """The bins that may be fitted."""

    @cached_property
    def coherency(self) -> np.ndarray:
        """The modulus of the coherency, from 0 to just under 1."""
        product = np.maximum(self.spectrum_a * self.spectrum_b, TINY)
        return np.minimum(np.abs(self.cross) / np.sqrt(product), 1 - 1e-9)

    @cached_property
    def frequencies_hz(self) -> np.ndarray:
        """The frequency of each bin."""
        return self.welch.frequencies_hz[: len(self.cross)]

    @cached_property
    def band_bins(self) -> np.ndarray:
        """The numbers of the band's bins."""
        return np.arange(self.band.start, self.band.stop)

    @cached_property
    def fine_hz(self) -> np.ndarray:
        """The frequencies at which models are evaluated before they are smoothed: above 0 Hz, to beyond the band."""
        stop = _FINE_STEPS * (self.band.stop + _MAIN_LOBE_BINS)
        return np.arange(1, stop) * self.welch.bin_hz / _FINE_STEPS

    def smoothing(self, bins: np.ndarray) -> np.ndarray:
        """(fine frequencies, bins): the weights with which the Hann taper averages a spectrum into each of `bins`.

        A model is smoothed as the data were, or its relaxation time is biased.
        """
        offset = np.subtract.outer(self.fine_hz / self.welch.bin_hz, bins)
        hann_transform = np.sinc(offset) + (np.sinc(offset - 1) + np.sinc(offset + 1)) / 2
        weights = hann_transform**2
        return weights / weights.sum(axis=0)

    @cached_property
    def own_bins(self) -> np.ndarray:
        """The band's bins whose power is their own in both signals, and has not leaked from a strong spectral line."""
        bins = self.band_bins
        bins_apart = np.abs(np.subtract.outer(bins, np.arange(len(self.cross))))  # (band's bins, all bins)
        # A spectral line may lie half a bin nearer than its highest bin.
        distance = np.maximum(bins_apart, _MAIN_LOBE_BINS) - 0.5
        side_lobe_power = (np.pi * distance * (distance**2 - 1)) ** -2.0
        leak = _LEAK_MARGIN * side_lobe_power

        def is_own(spectrum: np.ndarray) -> np.ndarray:
            return spectrum[bins] > (leak * spectrum).max(axis=1)

        return bins[is_own(self.spectrum_a) & is_own(self.spectrum_b)]


def thinned(bins: np.ndarray) -> np.ndarray:
    """Rising bins, thinned until no two are neighbours, which leaves them nearly independent under the Hann taper."""
    kept: list[int] = []
    for index in bins.tolist():
        if not kept or index > kept[-1] + 1:
            kept.append(index)
    return np.array(kept, int)


class Solution(NamedTuple):
    """The outcome of a least-squares fit."""

    values: np.ndarray
    """(parameters,)"""
    chi2: float
    covariance: np.ndarray
    """(parameters, parameters)"""


def solve(residuals: Callable[[np.ndarray], np.ndarray], start: np.ndarray, most_steps: int = 60) -> Solution:
    """Minimise χ² by the method of Levenberg and Marquardt.

    `residuals` takes (trials, parameters) to (trials, residuals in standard errors), so that one call gives all the
    differences for the Jacobian.
    """

    def residuals_at(values: np.ndarray) -> np.ndarray:
        return residuals(values[None])[0]

    def jacobian(values: np.ndarray) -> np.ndarray:
        # The first trial is `values` itself, and each of the others moves one parameter.
        moves = _DERIVATIVE_STEP * np.eye(len(values) + 1, len(values), -1)
        trials = residuals(values + moves)
        return (trials[1:] - trials[0]).T / _DERIVATIVE_STEP

    found = optimize.least_squares(
        residuals_at, start, jacobian, method="lm", ftol=_CHI2_TOLERANCE, max_nfev=most_steps
    )
    information = found.jac.T @ found.jac + _RIDGE * np.eye(len(start))
    return Solution(found.x, chi2=2 * float(found.cost), covariance=np.linalg.pinv(information))
