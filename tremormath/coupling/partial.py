"""What is left of two signals once others are taken out (Timmer 2000, eq. 15)."""

import numpy as np

_RIDGE = 1e-12
COLLINEAR = 1e-5
"""A signal of which the others leave less than this share is only a mixture of them."""


def _solve(given: np.ndarray, towards: np.ndarray) -> np.ndarray:
    scale = np.sqrt(np.maximum(np.einsum("...ii->...i", given).real, 1e-300))[..., None]
    return np.asarray(
        np.linalg.solve(given / scale / scale.mT + _RIDGE * np.eye(given.shape[-1]), towards / scale) / scale
    )


def partial_spectra(matrix: np.ndarray) -> np.ndarray:
    """From cross-spectral matrices (..., n, n), those of the first two signals given the rest."""
    if matrix.shape[-1] == 2:
        return matrix
    return np.asarray(matrix[..., :2, :2] - matrix[..., :2, 2:] @ _solve(matrix[..., 2:, 2:], matrix[..., 2:, :2]))


def residuals(transforms: np.ndarray) -> np.ndarray:
    """The same step by step: from series (..., n, steps), the first two less their regression on the rest."""
    if transforms.shape[-2] == 2:
        return transforms
    pair, given = transforms[..., :2, :], transforms[..., 2:, :].astype(complex)
    return np.asarray(pair - _solve(given @ given.conj().mT, given @ pair.conj().mT).conj().mT @ given)


def is_collinear(matrix: np.ndarray) -> bool:
    """Whether, at most frequencies of (frequencies, n, n), one signal is a mixture of the others."""
    scale = np.sqrt(np.maximum(np.einsum("fii->fi", matrix).real, 1e-300))[..., None]
    return bool(np.median(np.linalg.eigvalsh(matrix / scale / scale.mT)[:, 0]) < COLLINEAR)
