"""In the time domain: cross-correlation with its bounds, cross-talk, and the test of a flat spectrum."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage, special

_STEEPEST = 0.6
"""From the middle of the band to its edge, a flat EMG's spectrum falls by no more than this logarithm."""
LEAST_CROSS_TALK = 0.06
"""A smaller jump can come from the harmonics of a shared rhythm."""


class CrossCorrelation(NamedTuple):
    """`values[i]` belongs to `lags[i]` samples; a positive lag means that the second signal follows."""

    lags: np.ndarray
    values: np.ndarray
    bound: float
    """Independent signals stay within ± this at any one lag, but for a share α of records."""


def _standardised(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """With mean 0 and unit sum of squares, and zero wherever either is NaN."""
    present = np.isfinite(a) & np.isfinite(b)
    first, second = (np.where(present, x - x[present].mean(), 0.0) for x in (a, b))
    return first / max(np.linalg.norm(first), 1e-300), second / max(np.linalg.norm(second), 1e-300), int(present.sum())


def _correlate(a: np.ndarray, b: np.ndarray, most: int) -> np.ndarray:
    size = fft.next_fast_len(len(a) + most, real=True)
    return np.roll(fft.irfft(fft.rfft(a, size).conj() * fft.rfft(b, size), size), most)[: 2 * most + 1]


def cross_correlation(a: np.ndarray, b: np.ndarray, most_lag: int, alpha: float) -> CrossCorrelation:
    """The bound is that of Timmer 1998, eq. 29, from the estimated autocorrelations."""
    a, b, count = _standardised(a, b)
    reach = len(a) // 3
    taper = 1 - np.abs(np.arange(-reach, reach + 1)) / (reach + 1)
    variance = np.sum(_correlate(a, a, reach) * _correlate(b, b, reach) * taper) / count
    bound = float(special.ndtri(1 - alpha / 2) * np.sqrt(variance))
    return CrossCorrelation(np.arange(-most_lag, most_lag + 1), _correlate(a, b, most_lag), bound)


def cross_talk(a: np.ndarray, b: np.ndarray) -> tuple[float, float]:
    """The jump of two envelopes' cross-correlation at lag zero, and the chance of it without cross-talk.

    The jump is the height above a smooth curve through the lags ±1 and ±2, as a share of the same jump in the
    autocorrelations. That is the correlation of the second differences, in which a shared rhythm hardly shows.
    """
    first, second, _ = _standardised(np.diff(a, 2), np.diff(b, 2))
    products = first * second
    jump = float(products.sum())
    # From the products themselves, since bursts in both muscles at once make some of them count for more.
    centred = products - products.mean()
    variance = _correlate(centred, centred, 8) @ np.hanning(19)[1:-1]
    return jump, float(special.ndtr(-jump / np.sqrt(max(variance, 1e-300))))


def flatness(samples: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> float:
    """The chance of so uneven a cumulative periodogram if the spectrum is flat (Kolmogorov–Smirnov).

    The envelope of band-limited noise is not white: its spectrum falls gently from 0 Hz on. So only the band is
    tested, and a gentle slope is allowed. NaN samples are cut out, and slow changes of level are evened out,
    since either would tie the ordinates together.
    """
    samples = samples[np.isfinite(samples)]
    width = round(2 * rate_hz)
    samples = samples - ndimage.gaussian_filter1d(samples, 1.2 * rate_hz / max(band_hz[0], 1.0))
    samples = samples / np.sqrt(np.maximum(ndimage.uniform_filter1d(samples**2, width), 1e-300))
    frequencies_hz = fft.rfftfreq(len(samples), 1 / rate_hz)
    power = np.abs(fft.rfft(samples)[(frequencies_hz >= max(band_hz[0], 1.0)) & (frequencies_hz <= band_hz[1])]) ** 2
    place, slope = np.linspace(-1, 1, len(power)), 0.0
    for _ in range(4):  # the likeliest exponential slope
        slope += np.average(place, weights=power * np.exp(-slope * place) + 1e-300) / np.mean(place**2)
        slope = float(np.clip(slope, -_STEEPEST, 0.25 * _STEEPEST))
    shares = np.cumsum(power * np.exp(-slope * place) + 1e-300)
    distance = np.abs(shares / shares[-1] - np.arange(1, len(power) + 1) / len(power)).max() * (
        np.sqrt(len(power)) + 0.6
    )
    # Fitting the slope shrinks the distance; this tail, fitted to 40,000 simulated records, replaces Kolmogorov's.
    return float(min(1.0, 6.8 * np.exp(-6 * distance**2)))
