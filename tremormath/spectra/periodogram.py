"""The papers' estimator: the periodogram of a whole record, tapered, and smoothed with a triangular kernel."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from tremormath.confidence import RESAMPLES, student_factor
from tremormath.spectra.peak_frequency import half_power_bins, vertex

WIDEST_HZ = 1.0
"""Half the base of the triangle for cross-spectra, and for spectra away from the peak. A choice: it gives a record of
30 s 50 degrees of freedom, about as many as Welch's default segments do."""
WIDENING = 0.3
"""The half base grows by this many Hz for each Hz from the peak. A choice: less leaves the flanks ragged, and with more
the interval of a narrow peak misses the truth too often (`benchmarks.constants periodogram`)."""
HALF_BASE_PER_WIDTH = 0.45
"""The half base at the peak, as a share of the peak's width at half power. A choice: more places the peak better, but
its interval then misses the truth too often (`benchmarks.constants periodogram`)."""
SPREAD_DOF_DIVISOR = 3
"""The bootstrap's spread rests on a few ordinates. Student's factor for it takes the degrees of freedom at the peak,
divided by this. It has no derivation. `benchmarks.constants periodogram` finds that 2.2 covers 95% of its records taken
together; with 3, the broadest peaks are covered in 92%."""

_FIRST_HALF_BASE_HZ = 0.5
_MOST_HALF_BASE_HZ = 2.0
_LEAST_HALF_BASE_STEPS = 3
"""In bins, or in steps of the search if those are longer."""
_WIDTH_ROUNDS = 3
_FINEST_STEP_HZ = 0.02
_SEARCH_SHARE = 0.4
"""A peak is sought within this share of its frequency, which keeps clear of harmonics, and within the limit below."""
_WIDEST_SEARCH_HZ = 3.0

_OVERSAMPLING = 4
"""A demodulated series has this many steps for each bin under the triangle."""
_SPAN = 4 * _OVERSAMPLING
"""The steps over which the triangle smears a moment. They last 2 s, as Welch's default segment does."""
_NEARBY_BANDS = np.arange(-2, 3)
"""The bands around a frequency that show its loudness, in half bases from it."""


class Kernel(NamedTuple):
    """Smoothing weights: `weights @ periodogram[bins]` is the spectrum at each of several frequencies."""

    bins: slice
    weights: np.ndarray
    """(frequencies, bins)"""


class PeakEstimate(NamedTuple):
    """Where a peak of the smoothed periodogram lies."""

    frequency_hz: float
    error_hz: float
    """Half the width of the frequency's interval."""
    half_base_hz: float
    """Of the triangle that smoothed the peak."""


class Demodulated(NamedTuple):
    """Series in time whose summed products are the smoothed cross-periodogram at each of several frequencies."""

    centre: np.ndarray
    """(frequencies, signals, steps)"""
    nearby: np.ndarray
    """(frequencies, bands, signals, steps): the same for five bands around each frequency."""
    dof: np.ndarray
    """(frequencies,): the degrees of freedom for smooth spectra."""
    span: int
    """Over how many steps a moment is smeared."""


def bartlett(count: int) -> np.ndarray:
    """The triangular taper, read at the middle of each sample so that no sample has weight 0."""
    return 1 - np.abs(2 * (np.arange(count) + 0.5) / count - 1)


def triangle(offsets: np.ndarray, half_base: np.ndarray | float) -> np.ndarray:
    """Triangular weights at `offsets` from the apex, which sum to 1 along the last axis."""
    weights = np.maximum(1 - np.abs(offsets) / half_base, 0)
    return weights / weights.sum(axis=-1, keepdims=True)


class Periodogram:
    """The transforms of a whole record under Bartlett's taper (Timmer 1998 and 2000), and their smoothing."""

    def __init__(self, samples: np.ndarray, rate_hz: float) -> None:
        """`samples` is (samples, signals). An instant at which any signal is NaN gets no weight in any of them."""
        present = np.isfinite(samples).all(axis=1)
        first_to_last = slice(np.argmax(present), len(present) - np.argmax(present[::-1]))
        samples = samples[first_to_last]
        present = present[first_to_last]

        taper = bartlett(len(samples)) * present
        filled = np.where(present[:, None], samples, 0.0)
        mean = taper @ filled / taper.sum()
        tapered = (filled - mean) * taper[:, None]

        self.bin_hz = rate_hz / len(samples)
        self.transforms = fft.rfft(tapered, axis=0).T * np.sqrt(2 / (rate_hz * taper @ taper))
        """(signals, bins), scaled so that X·conj(Y) is the one-sided cross-spectral density."""
        self.taper_loss = float(np.mean(taper**4) / np.mean(taper**2) ** 2)
        """The factor by which the taper lowers the degrees of freedom: 1.8 if no sample is missing."""

    def dof(self, weights: np.ndarray) -> np.ndarray:
        """The degrees of freedom (...) under smoothing weights (..., bins): 2 / ΣW² (Timmer 1998, eq. 25).

        They are reduced for the taper.
        """
        return 2 / np.sum(weights**2, axis=-1) / self.taper_loss

    def demodulate(self, frequencies_hz: np.ndarray) -> Demodulated:
        """Each signal's band under the widest triangle around each of (frequencies,), as a series in time."""
        half_base_bins = WIDEST_HZ / self.bin_hz
        bands_hz = frequencies_hz[:, None] + WIDEST_HZ * _NEARBY_BANDS
        nearby = np.moveaxis(self._band_series(bands_hz, half_base_bins), 0, 2)
        centre = nearby[:, len(_NEARBY_BANDS) // 2]

        reach = int(half_base_bins)
        dof = self.dof(triangle(np.arange(-reach, reach + 1), half_base_bins))
        return Demodulated(centre, nearby, np.full(len(frequencies_hz), dof), _SPAN)

    def _band_series(self, bands_hz: np.ndarray, half_base_bins: float) -> np.ndarray:
        """From frequencies (...) to series (signals, ..., steps).

        Each band is weighted by the root of the triangle, so by Parseval's theorem the sum over the products of
        two series is the cross-periodogram under the triangle itself.
        """
        centres = bands_hz[..., None] / self.bin_hz
        reach = int(half_base_bins) + 1
        bins = np.round(centres).astype(int) + np.arange(-reach, reach + 1)
        weights = triangle(bins - centres, half_base_bins) * (bins > 0)
        existing_bins = np.clip(bins, 0, self.transforms.shape[1] - 1)
        bands = self.transforms[:, existing_bins] * np.sqrt(weights)
        return fft.ifft(bands, _OVERSAMPLING * bins.shape[-1], norm="ortho")

    def adaptive_kernel(self, frequencies_hz: np.ndarray, peak_hz: float, narrowest_hz: float) -> Kernel:
        """For (frequencies,), triangles whose half base is `narrowest_hz` at the peak, and widens away from it.

        Timmer and others (2000) do not spell their adaptive width out; this rule is ours.
        """
        widened_hz = narrowest_hz + WIDENING * np.abs(frequencies_hz - peak_hz)
        half_base_hz = np.minimum(widened_hz, max(WIDEST_HZ, narrowest_hz))
        lowest_hz = (frequencies_hz - half_base_hz).min()
        highest_hz = (frequencies_hz + half_base_hz).max()
        first = max(1, int(lowest_hz / self.bin_hz))
        stop = min(self.transforms.shape[1], int(highest_hz / self.bin_hz) + 2)
        offsets_hz = np.arange(first, stop) * self.bin_hz - frequencies_hz[:, None]
        return Kernel(slice(first, stop), triangle(offsets_hz, half_base_hz[:, None]))

    def peak(self, near_hz: float) -> PeakEstimate:
        """The peak near a frequency, in the summed power of all the signals."""
        power = np.sum(np.abs(self.transforms) ** 2, axis=0)
        step_hz = max(self.bin_hz / 2, _FINEST_STEP_HZ)
        steps_each_way = int(min(_SEARCH_SHARE * near_hz, _WIDEST_SEARCH_HZ) / step_hz)
        searched_hz = near_hz + step_hz * np.arange(-steps_each_way, steps_each_way + 1)
        least_half_base_hz = _LEAST_HALF_BASE_STEPS * max(self.bin_hz, step_hz)

        # The width of the peak sets the smoothing, which sets the width that is seen. A few rounds settle both.
        peak_hz = near_hz
        next_half_base_hz = _FIRST_HALF_BASE_HZ
        for _ in range(_WIDTH_ROUNDS):
            half_base_hz = next_half_base_hz
            kernel = self.adaptive_kernel(searched_hz, peak_hz, half_base_hz)
            spectrum = kernel.weights @ power[kernel.bins]
            position = float(vertex(spectrum))
            peak_hz = searched_hz[0] + step_hz * position
            top = round(position)
            wanted_hz = HALF_BASE_PER_WIDTH * half_power_bins(spectrum, top).width * step_hz
            next_half_base_hz = float(np.clip(wanted_hz, least_half_base_hz, _MOST_HALF_BASE_HZ))

        error_steps = self._bootstrap_error(power, kernel, top)
        return PeakEstimate(peak_hz, float(error_steps * step_hz), half_base_hz)

    def _bootstrap_error(self, power: np.ndarray, kernel: Kernel, top: int) -> np.ndarray:
        """Half the width of the interval of the peak at the kernel's row `top`, counted in rows.

        The bootstrap is like the papers', but periodograms are drawn around the one at hand: the smoothed estimate
        is broader than the peak, and drawing from it gives an interval that is too wide.
        """
        # An ordinate should vary by taper_loss·S² about the spectrum S. Its own square has the mean 2S², so the
        # factors that multiply it need a mean of 1 and a variance of taper_loss / 2.
        shape = 2 / self.taper_loss
        factors = np.random.default_rng(0).gamma(shape, 1 / shape, (RESAMPLES, kernel.weights.shape[1]))
        spectra = (power[kernel.bins] * factors) @ kernel.weights.T
        spread_dof = float(self.dof(kernel.weights[top])) / SPREAD_DOF_DIVISOR
        return student_factor(spread_dof) * vertex(spectra).std()
