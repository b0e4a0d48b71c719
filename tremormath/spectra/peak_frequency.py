"""Where exactly a spectral peak lies, and the bootstrap interval of that."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from tremormath.coupling.coherence import CONFIDENCE

RESAMPLES = 200
_SMOOTHING = 0.12
"""The kernel's σ as a share of the peak's width. A broad top is ragged, but much smoothing would move it."""
_UNDERSTATED = 1.05
"""Blocks of finite length miss some of the dependence between segments."""
_STEP = 0.5
"""Of the grid on which a peak is placed, in bins. On whole bins a parabola is off by up to a tenth of one."""


def vertex(spectra: np.ndarray) -> np.ndarray:
    """The highest inner bin of each spectrum (the last axis), refined by a parabola through the log power."""
    top = 1 + np.argmax(spectra[..., 1:-1], axis=-1)[..., None]
    logs = np.log(np.maximum(np.take_along_axis(spectra, top + np.arange(-1, 2), axis=-1), 1e-300))
    curvature = np.maximum(2 * logs[..., 1] - logs[..., 0] - logs[..., 2], 1e-9)
    return top[..., 0] + np.clip(0.5 * (logs[..., 2] - logs[..., 0]) / curvature, -0.5, 0.5)


def top_near(spectrum: np.ndarray, index: int) -> int | None:
    """The highest local maximum within two bins of `index`, if there is one."""
    bins = range(max(2, index - 2), min(len(spectrum) - 1, index + 3))
    tops = [top for top in bins if spectrum[top - 1] < spectrum[top] >= spectrum[top + 1]]
    return max(tops, key=spectrum.__getitem__, default=None)


def half_power_bins(spectrum: np.ndarray, top: int) -> tuple[int, int]:
    """The first and last bin of the stretch around `top` that has over half its power."""
    below = np.flatnonzero(spectrum <= spectrum[top] / 2)
    return int(below[below < top].max(initial=0)) + 1, int(below[below > top].min(initial=len(spectrum) - 1)) - 1


@dataclass(frozen=True, eq=False)
class PeakFinder:
    """Locates one peak in any spectrum, after smoothing in proportion to the peak's width."""

    positions: np.ndarray
    """Where it needs the spectrum, in bins: at them and between them."""
    first: float
    kernel: np.ndarray
    """From `positions` to the stretch that begins at `first`."""

    @classmethod
    def around(cls, spectrum: np.ndarray, top: int) -> "PeakFinder":
        low, high = half_power_bins(np.convolve(spectrum, [0.25, 0.5, 0.25], "same"), top)
        reach = max(1, top // 3)  # never as far as a harmonic, or as slow movement
        low, high = min(top - 1, max(low, top - reach)), max(top + 1, min(high, top + reach))
        sigma = _SMOOTHING * np.sqrt(max((high - low + 1) ** 2 - 9, 1e-6))
        margin = int(3 * sigma)
        positions = np.arange(max(0, low - margin), min(len(spectrum) - 1, high + margin) + _STEP, _STEP)
        kernel = np.exp(-0.5 * (np.subtract.outer(positions, np.arange(low, high + _STEP, _STEP)) / sigma) ** 2)
        return cls(positions, low, kernel / kernel.sum(axis=0))

    def __call__(self, spectra: np.ndarray) -> np.ndarray:
        """The peak's position in bins, from spectra at `positions`."""
        return self.first + _STEP * vertex(spectra @ self.kernel)


@lru_cache(maxsize=4)
def _multipliers(segments: int, block: int) -> np.ndarray:
    """Fixed random weights that vary slowly over the segments, so that the same data give the same interval."""
    sums = np.cumsum(np.random.default_rng(0).standard_normal((segments + block, RESAMPLES)), axis=0)
    return ((sums[block:] - sums[:-block]) / np.sqrt(block)).T.astype(np.float32)


def bootstrap_error(finder: PeakFinder, power: np.ndarray, weights: np.ndarray, span: int, capacity: int) -> float:
    """Half the width of the peak's interval, in bins, from `power` as (segments, the finder's positions).

    Timmer and others draw new periodograms from the estimated spectrum. A Welch spectrum is broader than a
    narrow rhythm, which would make that interval far too wide, so the segments themselves are reweighted, in
    blocks of three times the `span` of hops that a segment covers. `capacity` is the most segments there can be.
    """
    resampled, factor = reweighted(power, weights, span, capacity)
    return float(factor * finder(np.maximum(resampled, 0.05 * np.average(power, axis=0, weights=weights))).std())


def reweighted(values: np.ndarray, weights: np.ndarray, span: int, capacity: int) -> tuple[np.ndarray, float]:
    """Bootstrap means of (segments, quantities), and the factor from a spread over them to half an interval."""
    count, block = max(1.0, weights.sum() ** 2 / np.sum(weights**2)), 3 * span
    shares = weights / weights.sum()
    mean = shares @ values
    resampled = mean + _multipliers(capacity, block)[:, : len(shares)] @ (shares[:, None] * (values - mean))
    # Taking the mean out of few blocks hides some variance, and leaves the rest uncertain.
    seen = np.sqrt(1 - min(block / count, 0.7)) / _UNDERSTATED
    return resampled, float(special.stdtrit(max(3.0, count / block), (1 + CONFIDENCE) / 2) / seen)
