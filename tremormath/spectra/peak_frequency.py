"""Where exactly a spectral peak lies, and the bootstrap interval of that. Positions are counted in bins."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tremormath.numerics import TINY
from tremormath.spectra.bootstrap import bootstrap_means

SMOOTHING = 0.12
"""The smoothing kernel's σ as a share of the peak's width. A cautious choice: a broad top is ragged, but much smoothing
would move a lopsided one. For a damped oscillator, 0.3 gives a smaller error (`benchmarks.constants
peak_frequency`)."""
RESAMPLED_FLOOR = 0.05
"""A resampled spectrum can go negative, so it is held above this share of the measured one. A choice that hardly
matters (`benchmarks.constants peak_frequency`)."""

_STEP = 0.5
"""The distance between the positions at which a peak is sought. On whole bins a parabola is off by up to a tenth."""
_TONE_WIDTH = 3
"""The bins that even a pure tone takes up under the Hann taper. Only the width beyond this is smoothed."""
_KERNEL_SIGMAS = 3
_NEAR = 2
"""How far `top_near` looks."""
_LOWEST_TOP = 2
"""Bin 1 always tops bin 0, from which the mean was taken, so that makes it no peak."""
_LEAST_CURVATURE = 1e-9


class BinRange(NamedTuple):
    """A stretch of bins, both ends included."""

    first: int
    last: int

    @property
    def width(self) -> int:
        """The number of bins in it."""
        return self.last - self.first + 1


def vertex(spectra: np.ndarray) -> np.ndarray:
    """The position (...) of the highest inner bin of spectra (..., bins), refined by a parabola through the log power.

    The refinement is half a bin at most.
    """
    top = 1 + np.argmax(spectra[..., 1:-1], axis=-1)[..., None]
    around_top = np.take_along_axis(spectra, top + np.arange(-1, 2), axis=-1)
    logs = np.log(np.maximum(around_top, TINY))
    before, middle, after = logs[..., 0], logs[..., 1], logs[..., 2]
    curvature = np.maximum(2 * middle - before - after, _LEAST_CURVATURE)
    shift = 0.5 * (after - before) / curvature
    return top[..., 0] + np.clip(shift, -0.5, 0.5)


def top_near(spectrum: np.ndarray, index: int) -> int | None:
    """The bin of the highest local maximum within two bins of `index`, if there is one."""
    first = max(_LOWEST_TOP, index - _NEAR)
    stop = min(len(spectrum) - 1, index + _NEAR + 1)
    tops = [top for top in range(first, stop) if spectrum[top - 1] < spectrum[top] >= spectrum[top + 1]]
    return max(tops, key=lambda top: spectrum[top], default=None)


def half_power_bins(spectrum: np.ndarray, top: int) -> BinRange:
    """The stretch around the bin `top` that has over half its power. It stops short of the spectrum's two end bins."""
    weak = np.flatnonzero(spectrum <= spectrum[top] / 2)
    weak_before = int(weak[weak < top].max(initial=0))
    weak_after = int(weak[weak > top].min(initial=len(spectrum) - 1))
    return BinRange(weak_before + 1, weak_after - 1)


@dataclass(frozen=True, eq=False)
class PeakFinder:
    """Locates one peak, after smoothing in proportion to its width.

    It is made once for a measured spectrum, and then applied to that and to each of its resamples alike.
    """

    positions: np.ndarray
    """(positions,): where it needs the spectrum, at bins and between them."""
    first: float
    """The first of the candidate positions of the peak, which are half a bin apart."""
    kernel: np.ndarray
    """(positions, candidates): Gaussian weights that give the smoothed spectrum at each candidate."""

    @classmethod
    def around(cls, spectrum: np.ndarray, top: int) -> "PeakFinder":
        """The finder for the peak whose highest bin is `top`."""
        peak = _peak_extent(spectrum, top)
        width_beyond_tone = np.sqrt(max(peak.width**2 - _TONE_WIDTH**2, 1e-6))
        sigma = SMOOTHING * width_beyond_tone
        margin = int(_KERNEL_SIGMAS * sigma)
        positions = _steps(max(0, peak.first - margin), min(len(spectrum) - 1, peak.last + margin))
        distances = np.subtract.outer(positions, _steps(peak.first, peak.last))
        kernel = np.exp(-0.5 * (distances / sigma) ** 2)
        return cls(positions, peak.first, kernel / kernel.sum(axis=0))

    def __call__(self, spectra: np.ndarray) -> np.ndarray:
        """The peak's position (...), from spectra (..., positions)."""
        return self.first + _STEP * vertex(spectra @ self.kernel)

    def is_on_peak(self, spectrum: np.ndarray) -> bool:
        """Whether the spectrum, (positions,), has a maximum among the candidates, rather than only a slope."""
        smoothed = spectrum @ self.kernel
        top = 1 + int(np.argmax(smoothed[1:-1]))
        return bool(smoothed[top - 1] <= smoothed[top] >= smoothed[top + 1])


def _peak_extent(spectrum: np.ndarray, top: int) -> BinRange:
    """The bins above half power in the lightly smoothed spectrum, and at least the two beside the top."""
    smoothed = np.convolve(spectrum, [0.25, 0.5, 0.25], "same")
    half_power = half_power_bins(smoothed, top)
    reach = max(1, top // 3)  # never as far as a harmonic, or as slow movement
    first = max(half_power.first, top - reach)
    last = min(half_power.last, top + reach)
    return BinRange(min(top - 1, first), max(top + 1, last))


def _steps(first: int, last: int) -> np.ndarray:
    return np.arange(first, last + _STEP, _STEP)


def bootstrap_error(finder: PeakFinder, power: np.ndarray, weights: np.ndarray, span: int, capacity: int) -> float:
    """Half the width of the peak's interval, in bins, from `power` as (segments, the finder's positions).

    Timmer and others draw new periodograms from the estimated spectrum. A Welch spectrum is broader than a
    narrow rhythm, which would make that interval far too wide, so the segments themselves are `bootstrap_means`.
    The other arguments are that function's.
    """
    resampled = bootstrap_means(power, weights, span, capacity)
    floor = RESAMPLED_FLOOR * np.average(power, axis=0, weights=weights)
    positions = finder(np.maximum(resampled.means, floor))
    return float(resampled.factor * positions.std())
