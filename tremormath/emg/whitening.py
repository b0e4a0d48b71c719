"""Prepares high-density EMG for source separation: the band-pass, the choice of channels, extension and whitening."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, signal

_FILTER_ORDER = 2
_LOW_EDGE_HZ = 20.0
_HIGH_EDGE_HZ = 500.0
_HIGHEST_SHARE_OF_RATE = 0.45

_DEAD_FACTOR = 10
"""A channel that is this many times weaker than the median one is dead."""
_LOUD_FACTOR = 4
"""One that is this many times stronger has lost its contact."""
_COPY_CORRELATION = 1 - 1e-6

_BLOCK_SAMPLES = 8192
"""The extended data are many times larger than the EMG, so they are made a block at a time."""
_EIGENVALUE_RANGE = 1e-10
"""Below this share of the largest, an eigenvalue is rounding error."""


class Whitened(NamedTuple):
    """Extended EMG as uncorrelated components of variance 1."""

    data: np.ndarray
    """(samples − taps + 1, components). Row t is made of the samples t … t + taps − 1."""
    matrix: np.ndarray
    """(channels·taps, components): from the extended EMG to `data`."""


def band_pass(rate_hz: float) -> np.ndarray:
    """The second-order sections of a causal band-pass, so that a live stream is filtered as the calibration was."""
    high_edge_hz = min(_HIGH_EDGE_HZ, _HIGHEST_SHARE_OF_RATE * rate_hz)
    return signal.butter(_FILTER_ORDER, (_LOW_EDGE_HZ, high_edge_hz), "bandpass", fs=rate_hz, output="sos")


def good_channels(emg: np.ndarray) -> np.ndarray:
    """The columns of filtered EMG, (samples, channels), that are not dead, far too loud, or copies of others."""
    level = emg.std(axis=0)
    usual_level = np.median(level[level > 0]) if level.any() else np.inf
    columns = np.flatnonzero((level > usual_level / _DEAD_FACTOR) & (level < _LOUD_FACTOR * usual_level))
    if len(columns) == 0:
        return columns
    correlations = np.atleast_2d(np.corrcoef(emg[:, columns].T))
    is_copy = np.triu(np.abs(correlations) > _COPY_CORRELATION, 1).any(axis=0)
    return columns[~is_copy]


def whiten(emg: np.ndarray, taps: int) -> Whitened:
    """Extend each channel of (samples, channels) to `taps` delayed copies, and whiten them in single precision.

    The lower half of the eigenvalues is taken for noise, and components weaker than their mean are dropped.
    """
    rows = len(emg) - taps + 1
    block_starts = range(0, rows, _BLOCK_SAMPLES)
    blocks = (_extended_block(emg, taps, start).astype(float) for start in block_starts)
    covariance = sum(block.T @ block for block in blocks) / len(emg)

    variances, directions = linalg.eigh(covariance)  # the weakest first
    noise_variance = np.mean(variances[: len(variances) // 2])
    kept = variances > max(noise_variance, _EIGENVALUE_RANGE * variances[-1])
    matrix = (directions[:, kept] / np.sqrt(variances[kept])).astype(np.float32)

    data = np.empty((rows, matrix.shape[1]), np.float32)
    for start in block_starts:
        np.matmul(_extended_block(emg, taps, start), matrix, out=data[start : start + _BLOCK_SAMPLES])
    return Whitened(data, matrix)


def _extended_block(emg: np.ndarray, taps: int, start: int) -> np.ndarray:
    """(rows, channels·taps): row t holds the samples start + t … start + t + taps − 1 of every channel."""
    stretch = emg[start : start + _BLOCK_SAMPLES + taps - 1]
    return sliding_window_view(stretch, taps, axis=0).reshape(-1, emg.shape[1] * taps)
