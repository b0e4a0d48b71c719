"""What the model fits share: a measured pair, the estimator's smoothing, and weighted least squares."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize

from tremormath.spectra.welch import Welch

_FINE_STEPS = 5
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class MeasuredPair:
    """Welch estimates of an input `a` and an output `b`, at every bin from 0 Hz on."""

    welch: Welch
    spectrum_a: np.ndarray
    spectrum_b: np.ndarray
    cross: np.ndarray
    dof: np.ndarray
    """As the data allow for the coherency."""
    phase_dof: np.ndarray
    coherent: np.ndarray
    band: slice

    @cached_property
    def coherency(self) -> np.ndarray:
        return np.minimum(np.abs(self.cross) / np.sqrt(np.maximum(self.spectrum_a * self.spectrum_b, 1e-300)), 1 - 1e-9)

    @cached_property
    def frequencies_hz(self) -> np.ndarray:
        return self.welch.frequencies_hz[: len(self.cross)]

    @cached_property
    def fine_hz(self) -> np.ndarray:
        """The frequencies at which models are evaluated, before they are smoothed."""
        return np.arange(1, _FINE_STEPS * (self.band.stop + 2)) * self.welch.bin_hz / _FINE_STEPS

    def smoothing(self, bins: np.ndarray) -> np.ndarray:
        """(fine frequencies, bins). A model is smoothed as the data were, or its relaxation time is biased."""
        offset = np.subtract.outer(self.fine_hz / self.welch.bin_hz, bins)
        weights = (np.sinc(offset) + (np.sinc(offset - 1) + np.sinc(offset + 1)) / 2) ** 2
        return weights / weights.sum(axis=0)

    @cached_property
    def own_bins(self) -> np.ndarray:
        """The band's bins whose power is their own, and not what leaks there from a strong line."""
        bins = np.arange(self.band.start, self.band.stop)
        distance = np.maximum(np.abs(np.subtract.outer(bins, np.arange(len(self.cross)))), 2) - 0.5
        leak = 2 * (np.pi * distance * (distance**2 - 1)) ** -2.0
        own = [spectrum[bins] > (leak * spectrum).max(axis=1) for spectrum in (self.spectrum_a, self.spectrum_b)]
        return bins[own[0] & own[1]]


def thinned(bins: np.ndarray) -> np.ndarray:
    """No two of them neighbours, which leaves them nearly independent under the Hann taper."""
    kept: list[int] = []
    for index in bins.tolist():
        if not kept or index > kept[-1] + 1:
            kept.append(index)
    return np.array(kept, int)


class Solution(NamedTuple):
    values: np.ndarray
    chi2: float
    covariance: np.ndarray


def solve(residuals: Callable[[np.ndarray], np.ndarray], start: np.ndarray, most_steps: int = 60) -> Solution:
    """Levenberg–Marquardt. `residuals` takes (trials, parameters) to (trials, residuals in standard errors)."""

    def jacobian(values: np.ndarray) -> np.ndarray:
        rows = residuals(values + _STEP * np.eye(len(values) + 1, len(values), -1))
        return np.asarray((rows[1:] - rows[0]).T / _STEP)

    found = optimize.least_squares(
        lambda v: residuals(v[None])[0], start, jacobian, method="lm", ftol=1e-4, max_nfev=most_steps
    )
    return Solution(found.x, 2 * float(found.cost), np.linalg.pinv(found.jac.T @ found.jac + 1e-9 * np.eye(len(start))))
