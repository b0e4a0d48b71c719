"""Small pieces of array arithmetic that the whole package shares."""

import numpy as np

Values = np.ndarray | float
"""A number or an array of numbers. Several such arguments broadcast against one another."""

TINY = 1e-300
"""The floor under a divisor or a logarithm's argument, so that a silent signal gives no NaN."""
TINY_FLOAT32 = 1e-30
"""The same for arrays that may be of single precision, in which `TINY` is zero."""
_LARGEST_SAMPLE = 1e15
"""No sensor measures more, and the power of much more would overflow single precision."""


def is_plausible(samples: np.ndarray) -> np.ndarray:
    """For each sample, whether it can be a measurement: not NaN, not infinite and not absurdly large."""
    return np.abs(samples) < _LARGEST_SAMPLE


def without_gaps(signals: np.ndarray, axis: int) -> np.ndarray:
    """The signals along that axis, with each one's mean in place of its samples that are not plausible."""
    is_present = is_plausible(signals)
    if is_present.all():
        return signals
    sums = np.where(is_present, signals, 0).sum(axis=axis, keepdims=True)
    return np.where(is_present, signals, sums / np.maximum(is_present.sum(axis=axis, keepdims=True), 1))


def squared_modulus(values: np.ndarray) -> np.ndarray:
    """|z|², without the square root that `abs` takes."""
    return values.real**2 + values.imag**2


def unit_length(rows: np.ndarray, shortest: float) -> np.ndarray:
    """Each row of a matrix divided by its length, or by `shortest` if that is more, so that zeros stay zeros."""
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.maximum(lengths, shortest)
