"""Linear-phase filter designs. Their delay is half their length at every frequency, so it comes out exactly."""

import math
from functools import lru_cache

import numpy as np

_STOP_DB = 70.0
_BETA = 0.1102 * (_STOP_DB - 8.7)
NOTCH_S = 0.4
"""Length of the notches. At this length the harmonics of 50 and 60 Hz do not disturb one another."""


def _half_length(rate_hz: float, transition_hz: float) -> int:
    return math.ceil((_STOP_DB - 7.95) / (14.36 * transition_hz / rate_hz) / 2)


def _low_pass(offsets: np.ndarray, half: int, cutoff: float) -> np.ndarray:
    """A Kaiser-windowed sinc at `offsets` samples from its centre; each row sums to 1."""
    inside = np.clip(1 - (offsets / half) ** 2, 0, None)
    taps = np.sinc(2 * cutoff * offsets) * np.i0(_BETA * np.sqrt(inside)) * (np.abs(offsets) <= half)
    return taps / taps.sum(axis=-1, keepdims=True)


@lru_cache(maxsize=32)
def interpolation_kernels(rate_hz: float, pass_hz: float, stop_hz: float) -> np.ndarray:
    """Low-pass kernels for reading a signal between its samples, shape (phases, 2·half).

    Row p, laid over the samples n − half + 1 … n + half, gives the value at n + p/phases.
    """
    half = _half_length(rate_hz, stop_hz - pass_hz)
    phases = 2 ** int(np.clip(math.ceil(math.log2(5e4 / rate_hz)), 3, 10))
    offsets = np.arange(1 - half, half + 1) - np.arange(phases)[:, None] / phases
    return _low_pass(offsets, half, (pass_hz + stop_hz) / 2 / rate_hz)


@lru_cache(maxsize=32)
def emg_filter(rate_hz: float, high_pass_hz: float, low_pass_hz: float, notches_hz: tuple[float, ...]) -> np.ndarray:
    """Taps, odd in number, of a band-pass with a notch at each of `notches_hz`. A low-pass at 0 is none."""
    half = round(NOTCH_S * rate_hz / 2)
    offsets = np.arange(-half, half + 1)
    steep = min(half, _half_length(rate_hz, min(20.0, high_pass_hz)))
    passed = _low_pass(offsets, steep, low_pass_hz / rate_hz) if 0 < low_pass_hz < rate_hz / 2 else offsets == 0
    taps = passed - _low_pass(offsets, steep, high_pass_hz / rate_hz)
    hann = np.cos(np.pi * offsets / (2 * half)) ** 2
    waves = np.cos(2 * np.pi * np.outer([0.0, *(f for f in notches_hz if f < rate_hz / 2 - 5)], offsets) / rate_hz)
    # Subtract the tapered cosines that bring the response to exactly zero at 0 Hz and at every notch.
    return taps - np.linalg.solve((waves * hann) @ waves.T, waves @ taps) @ (waves * hann)


def hermite(at: np.ndarray, position: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Cubic interpolation of the rows of `values`, for `at` between the second and last but one position."""
    left = np.clip(np.searchsorted(position, at, side="right") - 1, 1, len(position) - 3)
    width = (position[left + 1] - position[left])[:, None]
    u = (at - position[left])[:, None] / width
    rise = values[left + 1] - values[left]
    bends = [
        (values[k + 1] - values[k - 1]) / (position[k + 1] - position[k - 1])[:, None] * width - rise
        for k in (left, left + 1)
    ]
    return values[left] + u * rise + u * (1 - u) * ((1 - u) * bends[0] - u * bends[1])
