"""Coupling in the time domain: the cross-correlation with its bounds, and the test for cross-talk."""

from typing import NamedTuple

import numpy as np
from scipy import fft, special

from tremormath.numerics import TINY

LEAST_CROSS_TALK = 0.06
"""The smallest jump that is called cross-talk. A choice: a smaller one can come from the harmonics of a shared rhythm,
and a larger limit misses weak leaks. Sharp bursts in both muscles at once still pass it in a third of records
(`benchmarks.constants cross_talk`)."""
PRODUCT_LAGS = 8
"""The jump's variance sums the autocovariance of its products over this many samples to either side. A choice: it
must outlast the filters that tie neighbouring samples together (`benchmarks.constants cross_talk`)."""
BOUND_LAG_DIVISOR = 3
"""The bound sums autocorrelations over lags up to the record's length divided by this. A choice: fewer lags miss the
memory of steady rhythms, for which 2 would be a little better (`benchmarks.constants correlation`)."""


class CrossCorrelation(NamedTuple):
    """The correlation of two signals at each lag."""

    lags: np.ndarray
    """In samples, (2·most_lag + 1,). A positive lag means that the second signal follows the first."""
    values: np.ndarray
    """From −1 to 1, one for each lag."""
    bound: float
    """Independent signals stay within ± this at any one lag, but for a share α of records."""


class CrossTalk(NamedTuple):
    """The evidence that one EMG channel picks up the other's muscle."""

    jump: float
    """From −1 to 1; near 0 without cross-talk."""
    chance: float
    """The one-sided p-value of the jump."""


class _Standardised(NamedTuple):
    """Two signals with mean 0 and a sum of squares of 1, and zero wherever either is missing."""

    a: np.ndarray
    b: np.ndarray
    shared_samples: int


def cross_correlation(a: np.ndarray, b: np.ndarray, most_lag: int, alpha: float) -> CrossCorrelation:
    """The cross-correlation of two signals of one length, up to `most_lag` samples either way. NaN is left out.

    The bound is Bartlett's (Timmer 1998, eq. 29), from the estimated autocorrelations under a triangular taper.
    """
    a, b, shared_samples = _standardised(a, b)
    reach = len(a) // BOUND_LAG_DIVISOR
    taper = 1 - np.abs(np.arange(-reach, reach + 1)) / (reach + 1)
    bartlett_sum = np.sum(_lagged_sums(a, a, reach) * _lagged_sums(b, b, reach) * taper)
    standard_error = np.sqrt(bartlett_sum / shared_samples)
    return CrossCorrelation(
        lags=np.arange(-most_lag, most_lag + 1),
        values=_lagged_sums(a, b, most_lag),
        bound=float(special.ndtri(1 - alpha / 2) * standard_error),
    )


def cross_talk(a: np.ndarray, b: np.ndarray) -> CrossTalk:
    """The jump of two envelopes' cross-correlation at lag zero, and the chance of it without cross-talk.

    The jump is the height above a smooth curve through the lags ±1 and ±2, as a share of the same jump in the
    autocorrelations. That is the correlation of the second differences, in which a shared rhythm hardly shows.
    """
    differences = _standardised(np.diff(a, 2), np.diff(b, 2))
    products = differences.a * differences.b
    jump = float(products.sum())

    # The variance comes from the products themselves, since bursts in both muscles at once make some count for more.
    centred = products - products.mean()
    taper = np.hanning(2 * PRODUCT_LAGS + 3)[1:-1]  # without the zeros at its ends
    variance = _lagged_sums(centred, centred, PRODUCT_LAGS) @ taper
    standard_error = np.sqrt(max(variance, TINY))
    return CrossTalk(jump, chance=float(special.ndtr(-jump / standard_error)))


def _standardised(a: np.ndarray, b: np.ndarray) -> _Standardised:
    present = np.isfinite(a) & np.isfinite(b)

    def standardise(samples: np.ndarray) -> np.ndarray:
        centred = np.where(present, samples - samples[present].mean(), 0.0)
        return centred / max(np.linalg.norm(centred), TINY)

    return _Standardised(standardise(a), standardise(b), int(present.sum()))


def _lagged_sums(a: np.ndarray, b: np.ndarray, most_lag: int) -> np.ndarray:
    """Σ a(t)·b(t + lag) for each lag from −most_lag to most_lag."""
    padded = fft.next_fast_len(len(a) + most_lag, real=True)  # so that no lag wraps around
    circular = fft.irfft(fft.rfft(a, padded).conj() * fft.rfft(b, padded), padded)
    return np.roll(circular, most_lag)[: 2 * most_lag + 1]
