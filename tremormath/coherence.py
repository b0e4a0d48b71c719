"""Coherency and phase from segment transforms, and the level above which coherency is significant."""

import numpy as np
from scipy import fft, ndimage

from tremormath.welch import Welch

LEAST_DOF = 10.0
"""With fewer degrees of freedom in the window, coherence is withheld."""


def coherency(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Complex coherency of two series of transforms (the last axis). Its angle is positive if `b` lags."""
    power = np.sum(np.abs(a) ** 2, axis=-1) * np.sum(np.abs(b) ** 2, axis=-1)
    return np.sum(a * b.conj(), axis=-1) / np.sqrt(np.maximum(power, 1e-300))


def critical_coherency(dof: np.ndarray | float, alpha: np.ndarray | float, given: int = 0) -> np.ndarray:
    """The coherency that independent signals exceed with chance `alpha` (Timmer 2000, eqs. 13 and 16)."""
    return np.sqrt(1 - alpha ** (2 / np.maximum(np.asarray(dof) - 2 * given - 2, 1e-3)))


def simultaneous_level(alpha: float, tests: float) -> float:
    """The level for each of several tests, so that any of them passes with chance `alpha` at most (Šidák)."""
    return 1 - (1 - alpha) ** (1 / max(tests, 1.0))


def loudness(nearby: np.ndarray) -> np.ndarray:
    """Each segment's power in neighbouring bins, each bin against its own mean: (..., bins, segments)."""
    power = np.abs(nearby) ** 2
    return np.mean(power / np.maximum(power.mean(axis=-1, keepdims=True), 1e-300), axis=-2)


def data_dof(a: np.ndarray, b: np.ndarray, loud_a: np.ndarray, loud_b: np.ndarray, welch: Welch) -> np.ndarray:
    """Degrees of freedom of the coherency of `a` and `b` if they are independent: 2K / (B·E).

    All arrays are (..., segments), zero where a segment is left out. B is Bartlett's sum over the product of
    the two autocorrelations (Timmer 1998, eq. 29, carried over to transforms): a narrow rhythm repeats itself
    from segment to segment. E is the mean product of the two power envelopes: when both signals are loud at
    the same time, few segments decide. The slow envelope is taken at the frequency itself, and the fast one,
    which catches knocks shorter than a segment, from the `loudness` around it.
    """
    present = (a != 0) | (b != 0)
    count = np.maximum(present.sum(axis=-1), 1)
    total = a.shape[-1]
    size = fft.next_fast_len(total + total // 3 + 1)
    lags = np.arange(1, max(2, min(total, total // 3 + 1)))
    product = _autocorrelation(a, size)[..., lags] * _autocorrelation(b, size)[..., lags].conj()
    bartlett = 1 + 2 * np.sum(product.real * np.clip(2 - 6 * lags / total, 0, 1), axis=-1)
    width = round(welch.length / welch.hop) | 1
    slow = [ndimage.uniform_filter1d(np.abs(x) ** 2, width, axis=-1) * present for x in (a, b)]
    shared = np.maximum(_mean_product(slow[0], slow[1], count), _mean_product(loud_a, loud_b, count))
    dof = 2 * count / (np.maximum(bartlett, 1) * np.maximum(shared, 1))
    return np.clip(dof, 2.0, np.maximum(welch.dof(present), 2.0))


def _autocorrelation(series: np.ndarray, size: int) -> np.ndarray:
    sums = fft.ihfft(np.abs(fft.fft(series, size, axis=-1)) ** 2, axis=-1)
    return sums / np.maximum(sums[..., :1].real, 1e-300)


def _mean_product(a: np.ndarray, b: np.ndarray, count: np.ndarray) -> np.ndarray:
    return count * np.sum(a * b, axis=-1) / np.maximum(a.sum(axis=-1) * b.sum(axis=-1), 1e-300)


def phase_variance(modulus: np.ndarray | float, dof: np.ndarray | float) -> np.ndarray:
    """Variance of the estimated phase at this coherency (Timmer 1998, eq. 28)."""
    return (1 / np.clip(modulus, 1e-9, 1.0) ** 2 - 1) / dof
