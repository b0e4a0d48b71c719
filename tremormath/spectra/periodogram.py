"""The papers' estimator: the periodogram of a whole record, tapered, and smoothed with a triangular window."""

import numpy as np
from scipy import fft, special

from tremormath.coupling.coherence import CONFIDENCE, Series
from tremormath.spectra.peak_frequency import RESAMPLES, half_power_bins, vertex

WIDEST_HZ = 1.0
"""Half the base of the triangle for cross-spectra, and for spectra away from the peak."""
_OVERSAMPLING = 4


def bartlett(count: int) -> np.ndarray:
    return 1 - np.abs(2 * (np.arange(count) + 0.5) / count - 1)


def triangle(offsets: np.ndarray, half_base: np.ndarray | float) -> np.ndarray:
    """Weights along the last axis that sum to 1."""
    weights = np.maximum(1 - np.abs(offsets) / half_base, 0)
    return weights / weights.sum(axis=-1, keepdims=True)


class Periodogram:
    """Of samples as (samples, signals). An instant at which any signal is NaN gets no weight in any of them."""

    def __init__(self, samples: np.ndarray, rate_hz: float) -> None:
        present = np.isfinite(samples).all(axis=1)
        samples, present = (x[np.argmax(present) : len(present) - np.argmax(present[::-1])] for x in (samples, present))
        taper = bartlett(len(samples)) * present
        filled = np.where(present[:, None], samples, 0.0)
        tapered = (filled - taper @ filled / taper.sum()) * taper[:, None]
        self.bin_hz = rate_hz / len(samples)
        self.transforms = fft.rfft(tapered, axis=0).T * np.sqrt(2 / (rate_hz * taper @ taper))
        self.taper_loss = float(np.mean(taper**4) / np.mean(taper**2) ** 2)
        """The factor by which the taper lowers the degrees of freedom."""

    def dof(self, weights: np.ndarray) -> np.ndarray:
        """2 / ΣW² (Timmer 1998, eq. 25), reduced for the taper."""
        return 2 / np.sum(weights**2, axis=-1) / self.taper_loss

    def series(self, frequencies_hz: np.ndarray) -> Series:
        """Series whose summed products are the smoothed cross-periodogram of the first two signals, given the rest."""
        reach = WIDEST_HZ / self.bin_hz
        nearby = np.moveaxis(self._demodulate(frequencies_hz[:, None] + WIDEST_HZ * np.arange(-2, 3), reach), 0, 2)
        dof = self.dof(triangle(np.arange(-int(reach), int(reach) + 1), reach))
        return Series.of(nearby[:, 2], nearby, np.full(len(frequencies_hz), dof), 4 * _OVERSAMPLING)

    def _demodulate(self, frequencies_hz: np.ndarray, reach: float) -> np.ndarray:
        centres = frequencies_hz[..., None] / self.bin_hz
        bins = np.round(centres).astype(int) + np.arange(-int(reach) - 1, int(reach) + 2)
        weights = triangle(bins - centres, reach) * (bins > 0)
        band = self.transforms[:, np.clip(bins, 0, self.transforms.shape[1] - 1)] * np.sqrt(weights)
        return np.asarray(fft.ifft(band, _OVERSAMPLING * bins.shape[-1], norm="ortho"))

    def adaptive_kernel(
        self, frequencies_hz: np.ndarray, peak_hz: float, narrowest_hz: float
    ) -> tuple[slice, np.ndarray]:
        """Bins, and weights for each frequency. The triangle widens with the distance from the peak.

        Timmer and others (2000) do not spell their adaptive width out; this rule is ours.
        """
        half_base = np.minimum(narrowest_hz + 0.3 * np.abs(frequencies_hz - peak_hz), max(WIDEST_HZ, narrowest_hz))
        first = max(1, int((frequencies_hz - half_base).min() / self.bin_hz))
        stop = min(self.transforms.shape[1], int((frequencies_hz + half_base).max() / self.bin_hz) + 2)
        offsets = np.arange(first, stop) * self.bin_hz - frequencies_hz[:, None]
        return slice(first, stop), triangle(offsets, half_base[:, None])

    def peak(self, near_hz: float) -> tuple[float, float, float]:
        """The peak near a frequency: its place, half the width of its interval, and its triangle's half base.

        The interval is a bootstrap like the papers', but periodograms are drawn around the one at hand: the smoothed
        estimate is broader than the peak, and drawing from it gives an interval that is too wide.
        """
        power = np.sum(np.abs(self.transforms) ** 2, axis=0)
        step_hz = max(self.bin_hz / 2, 0.02)
        reach_hz = min(0.4 * near_hz, 3.0)
        grid_hz = near_hz + step_hz * np.arange(-int(reach_hz / step_hz), int(reach_hz / step_hz) + 1)
        narrowest_hz = 0.5
        for _ in range(3):  # the width of the peak sets the smoothing, which sets the width that is seen
            bins, kernel = self.adaptive_kernel(grid_hz, near_hz, narrowest_hz)
            estimate = kernel @ power[bins]
            position = float(vertex(estimate))
            near_hz, used_hz = grid_hz[0] + step_hz * position, narrowest_hz
            low, high = half_power_bins(estimate, round(position))
            narrowest_hz = float(np.clip(0.45 * (high - low + 1) * step_hz, max(3 * self.bin_hz, 3 * step_hz), 2.0))
        # A periodogram's square has twice the mean of its spectrum's, so half the variance is left to the draws.
        shape = 2 / self.taper_loss
        draws = np.random.default_rng(0).gamma(shape, 1 / shape, (RESAMPLES, kernel.shape[1]))
        spread = vertex((power[bins] * draws) @ kernel.T).std()
        error = special.stdtrit(float(self.dof(kernel[round(position)])) / 3, (1 + CONFIDENCE) / 2) * spread
        return near_hz, float(error * step_hz), used_hz
