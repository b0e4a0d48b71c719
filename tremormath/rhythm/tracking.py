"""Amplitude, frequency and phase of a rhythm at the newest sample, from the past alone."""

from functools import lru_cache

import numpy as np
from scipy import fft

CYCLES = 2.75
SEARCH_S = 2.0
_STIFFNESS = 0.02
"""How much the fit resists a changing amplitude and phase. Less follows faster, but overshoots after a step."""
_STANDS_OUT = 16.0
_PADDING = 4


@lru_cache(maxsize=512)
def endpoint_kernel(rate_hz: float, frequency_hz: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A weighted least-squares fit to the last few cycles, as matrices for the samples (oldest first).

    The model is a rhythm whose complex amplitude changes linearly, its second harmonic and a slow trend.
    Returned are the matrix to its coefficients (the first four: the amplitude now and its change a cycle, as
    cosine and sine parts), the model's columns, and the samples' weights.
    """
    cycles = np.arange(-round(CYCLES * rate_hz / frequency_hz), 1) * frequency_hz / rate_hz
    turn = np.exp(2j * np.pi * cycles)
    waves = [turn, cycles * turn, *([turn**2] if 4.5 * frequency_hz < rate_hz else [])]
    columns = np.column_stack(
        [*(part for wave in waves for part in (wave.real, -wave.imag)), np.ones(len(cycles)), cycles]
    )
    weights = (1 + cycles / (CYCLES * 1.05)) ** 1.5
    weights /= weights.sum()
    normal = columns.T * weights @ columns + np.diag(np.isin(np.arange(columns.shape[1]), (2, 3)) * _STIFFNESS + 1e-9)
    return np.linalg.solve(normal, columns.T * weights), columns, weights


def fit_endpoints(windows: np.ndarray, rate_hz: float, frequency_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """For (moments, samples): the complex amplitude, and the share of the detrended signal that the fit explains."""
    to_coefficients, columns, weights = endpoint_kernel(rate_hz, frequency_hz)
    coefficients = windows @ to_coefficients.T
    rhythm = (coefficients[:, :-2] @ columns[:, :-2].T) ** 2 @ weights
    rest = (windows - coefficients @ columns.T) ** 2 @ weights
    return coefficients[:, 0] + 1j * coefficients[:, 1], rhythm / np.maximum(rhythm + rest, 1e-300)


def find_beat(recent: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> tuple[float, np.ndarray] | None:
    """The fundamental and the axis of the clearest rhythm in the last `SEARCH_S` of (samples, axes), if any."""
    count = len(recent)
    transforms = fft.rfft((recent - recent.mean(axis=0)) * np.hanning(count + 2)[1:-1, None], _PADDING * count, axis=0)
    power, step_hz = np.sum(transforms.real**2 + transforms.imag**2, axis=1), rate_hz / count / _PADDING
    first, stop = int((band_hz[0] + 0.4) / step_hz), min(len(power) - 2, int(band_hz[1] / step_hz) + 1)
    inner = np.arange(max(first, 3 * _PADDING), stop)
    tops = inner[
        (power[inner] > power[inner - 1]) & (power[inner] >= power[inner + 1]) & (power[inner] > 1e-5 * power.max())
    ]
    if not len(tops):
        return None
    top = int(tops[np.argmax(power[tops])])
    offsets = np.arange(2 * _PADDING, 6 * _PADDING)
    below, above = (power[np.clip(top + side * offsets, 2 * _PADDING, len(power) - 1)].mean() for side in (-1, 1))
    if power[top] < _STANDS_OUT * np.sqrt(below * above) or power[top] < 2 * max(below, above):
        return None
    halves = tops[
        (np.abs(2 * tops - top) <= _PADDING) & (power[tops] > max(0.05 * power[top], _STANDS_OUT * min(below, above)))
    ]
    top = int(halves[0]) if len(halves) else top
    axis = np.linalg.eigh(np.outer(transforms[top], transforms[top].conj()).real)[1][:, -1]
    return top * step_hz, axis * np.sign(axis[np.argmax(np.abs(axis))])
