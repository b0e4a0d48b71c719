"""Small pieces of array arithmetic that the whole package shares."""

import numpy as np

Values = np.ndarray | float
"""A number or an array of numbers. Several such arguments broadcast against one another."""

TINY = 1e-300
"""The floor under a divisor or a logarithm's argument, so that a silent signal gives no NaN."""
TINY_FLOAT32 = 1e-30
"""The same for arrays that may be of single precision, in which `TINY` is zero."""


def squared_modulus(values: np.ndarray) -> np.ndarray:
    """|z|², without the square root that `abs` takes."""
    return values.real**2 + values.imag**2


def unit_length(rows: np.ndarray, shortest: float) -> np.ndarray:
    """Each row of a matrix divided by its length, or by `shortest` if that is more, so that zeros stay zeros."""
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.maximum(lengths, shortest)
