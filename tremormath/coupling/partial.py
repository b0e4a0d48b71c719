"""What is left of two signals once the linear effect of others is taken out (Timmer 2000, eq. 15).

Of n signals, the first two are the pair, and the rest are given.
"""

import numpy as np

from tremormath.numerics import TINY

COLLINEAR = 1e-5
"""Signals are mere mixtures of one another if the smallest eigenvalue of their coherency matrix is below this."""
_RIDGE = 1e-12
"""Added to the diagonal of a coherency matrix, so that it can be inverted even if a signal is silent or a copy."""


def partial_spectra(matrix: np.ndarray) -> np.ndarray:
    """From cross-spectral matrices (..., n, n) to those of the pair given the rest, (..., 2, 2)."""
    if matrix.shape[-1] == 2:
        return matrix
    coefficients = _regression(among_given=matrix[..., 2:, 2:], with_pair=matrix[..., 2:, :2])
    explained = matrix[..., :2, 2:] @ coefficients
    return matrix[..., :2, :2] - explained


def residuals(transforms: np.ndarray) -> np.ndarray:
    """From series of transforms (..., n, steps) to the pair's less their regression on the rest, (..., 2, steps).

    The mean products of these residuals are the `partial_spectra`.
    """
    if transforms.shape[-2] == 2:
        return transforms
    pair = transforms[..., :2, :]
    given = transforms[..., 2:, :].astype(complex)
    coefficients = _regression(among_given=given @ given.conj().mT, with_pair=given @ pair.conj().mT)
    return pair - coefficients.conj().mT @ given


def is_collinear(matrix: np.ndarray) -> bool:
    """Whether one signal is a mixture of the others at most frequencies of cross-spectra (frequencies, n, n)."""
    amplitudes = _amplitudes(matrix)
    coherencies = matrix / amplitudes / amplitudes.mT
    smallest_eigenvalues = np.linalg.eigvalsh(coherencies)[:, 0]
    return bool(np.median(smallest_eigenvalues) < COLLINEAR)


def _regression(among_given: np.ndarray, with_pair: np.ndarray) -> np.ndarray:
    """Regression coefficients (..., given, 2), from cross-spectra (..., given, given) and (..., given, 2).

    The equations are solved at a power of 1 in each given signal, since volts and m/s² differ by many orders.
    """
    amplitudes = _amplitudes(among_given)
    coherencies = among_given / amplitudes / amplitudes.mT
    ridge = _RIDGE * np.eye(among_given.shape[-1])
    return np.linalg.solve(coherencies + ridge, with_pair / amplitudes) / amplitudes


def _amplitudes(matrix: np.ndarray) -> np.ndarray:
    """The root of each signal's power, as columns (..., n, 1), from cross-spectra (..., n, n)."""
    power = np.einsum("...ii->...i", matrix).real
    return np.sqrt(np.maximum(power, TINY))[..., None]
