"""The test of whether an EMG envelope's spectrum is flat, as it is when motor units fire independently."""

import numpy as np
from scipy import fft, ndimage

from tremormath.numerics import TINY

STEEPEST_FALL = 0.6
"""From the middle of the band to its upper edge, a flat EMG's spectrum may fall by this natural logarithm. A choice:
less rejects the envelope of narrow-band EMG, and finds a broad rhythm at the lower edge more often
(`benchmarks.constants flatness`)."""
_STEEPEST_RISE = 0.25 * STEEPEST_FALL
"""An envelope's spectrum does not rise, so this only leaves room for chance."""
_SLOPE_STEPS = 4

FEW_ORDINATES_TERM = 0.6
TAIL_FACTOR = 6.8
TAIL_RATE = 6.0
"""With n ordinates and the distance D = (√n + FEW_ORDINATES_TERM)·max|gap|, a flat spectrum exceeds D with the chance
TAIL_FACTOR·exp(−TAIL_RATE·D²). Fitting the slope shrinks the distance, so this tail, fitted to 40,000 simulated
records, replaces Kolmogorov's 2·exp(−2D²). `benchmarks.constants flatness` fits it again and gets 4.7 and 5.5, a nearly
equal curve: the values in use reject 5.1% of white records of 30 s at a level of 5%. For the term it gets −0.4, so with
0.6 short records are rejected somewhat more often than long ones."""

_LOWEST_HZ = 1.0
_NARROWEST_HZ = 2.0
_LEVEL_S = 2.0
"""The signal's level is evened out over stretches of this length."""
_TREND_CYCLES = 1.2
"""The trend is a Gaussian average with a σ of this many cycles of the band's lowest frequency. It holds only
exp(−2π²·1.2²) < 1e-12 of that frequency, so taking it out leaves the band alone."""


def can_test_flatness(band_hz: tuple[float, float]) -> bool:
    """Whether enough of the band lies above the drift that the test leaves out."""
    low_hz, high_hz = band_hz
    return high_hz - max(low_hz, _LOWEST_HZ) >= _NARROWEST_HZ


def flatness(samples: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> float:
    """The p-value, 0 to 1, of a Kolmogorov–Smirnov test on the cumulative periodogram of one signal (Timmer 1998).

    `samples` is (samples,). A small value says that the spectrum is not flat. The envelope of band-limited noise is
    not white: its spectrum falls gently from 0 Hz on. So only the band is tested, and a gentle slope is allowed.
    """
    distance = kolmogorov_distance(band_ordinates(samples, rate_hz, band_hz))
    return float(min(1.0, TAIL_FACTOR * np.exp(-TAIL_RATE * distance**2)))


def band_ordinates(samples: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> np.ndarray:
    """The periodogram of (samples,) within the band, as (ordinates,) on an arbitrary scale.

    NaN samples are cut out, and slow changes of level are evened out, since either would tie the ordinates together.
    """
    low_hz, high_hz = band_hz
    low_hz = max(low_hz, _LOWEST_HZ)

    present = samples[np.isfinite(samples)]
    detrended = present - ndimage.gaussian_filter1d(present, _TREND_CYCLES * rate_hz / low_hz)
    local_variance = ndimage.uniform_filter1d(detrended**2, round(_LEVEL_S * rate_hz))
    evened = detrended / np.sqrt(np.maximum(local_variance, TINY))

    frequencies_hz = fft.rfftfreq(len(evened), 1 / rate_hz)
    in_band = (frequencies_hz >= low_hz) & (frequencies_hz <= high_hz)
    return np.abs(fft.rfft(evened)[in_band]) ** 2


def kolmogorov_distance(ordinates: np.ndarray) -> float:
    """The largest gap between the cumulative periodogram of (ordinates,), less its slope, and that of a flat spectrum.

    It is scaled so that its distribution hardly depends on the number of ordinates.
    """
    count = len(ordinates)
    cumulative = np.cumsum(_without_slope(ordinates))
    if_flat = np.arange(1, count + 1) / count
    largest_gap = np.abs(cumulative / cumulative[-1] - if_flat).max()
    return largest_gap * (np.sqrt(count) + FEW_ORDINATES_TERM)


def _without_slope(ordinates: np.ndarray) -> np.ndarray:
    """The ordinates divided by the likeliest exponential slope within the limits, found by Fisher's scoring."""
    place = np.linspace(-1, 1, len(ordinates))

    def levelled(slope: float) -> np.ndarray:
        return ordinates * np.exp(-slope * place) + TINY

    slope = 0.0
    for _ in range(_SLOPE_STEPS):
        centre_of_power = np.average(place, weights=levelled(slope))
        slope += centre_of_power / np.mean(place**2)
        slope = float(np.clip(slope, -STEEPEST_FALL, _STEEPEST_RISE))
    return levelled(slope)
