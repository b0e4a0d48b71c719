"""Brings one stream's timed samples onto the common grid, with anti-aliasing and without delay."""

import math

import numpy as np
from scipy import sparse

from realtime.settings import ANALYSIS_HZ, TOP_HZ
from tremormath.filters import hermite, interpolation_kernels


def top_frequency_hz(rate_hz: float) -> float:
    """How far the spectrum of a stream with this rate is kept."""
    return min(TOP_HZ, 0.45 * rate_hz)


class Evener:
    """Interpolates unevenly spaced samples to whole positions. Even ones pass unchanged."""

    def __init__(self) -> None:
        self._held: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None
        self._next = -math.inf

    def push(self, position: np.ndarray, times: np.ndarray, data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._held:
            position, times, data = (np.concatenate(p) for p in zip(self._held, (position, times, data), strict=True))
        self._held = position[-3:], times[-3:], data[-3:]
        if len(position) < 4:
            return times[:0], data[:0]
        wanted = np.arange(max(self._next, math.ceil(position[1])), math.ceil(position[-2]))
        self._next = max(self._next, math.ceil(position[-2]))
        nearest = np.searchsorted(position, wanted)
        between = position[nearest] != wanted
        rows = data[nearest]
        if between.any():
            rows[between] = hermite(wanted[between], position, data)
        return np.interp(wanted, position, times), rows


class Resampler:
    """Low-passes one unbroken run of even samples and reads it at the grid's times.

    Each output is centred on its own time, so there is no delay. One that needs a NaN, or a sample from
    outside the run, is NaN or left out.
    """

    def __init__(self, rate_hz: float, first_index: float = -math.inf) -> None:
        top_hz = top_frequency_hz(rate_hz)
        self._kernels = interpolation_kernels(rate_hz, top_hz, min(ANALYSIS_HZ, rate_hz) - top_hz)
        self._times = np.empty(0)
        self._data = np.empty((0, 0))
        self._next = first_index

    def push(self, times: np.ndarray, data: np.ndarray) -> tuple[int, np.ndarray] | None:
        """The grid index of the first new output, and the new outputs."""
        self._data = np.concatenate([self._data, data]) if len(self._times) else data
        self._times = times = np.concatenate([self._times, times])
        phases, taps = self._kernels.shape
        half = taps // 2
        if len(times) < taps + 2:
            return None
        start = int(max(self._next, math.ceil(times[half - 1] * ANALYSIS_HZ)))
        stop = math.ceil(times[-half - 1] * ANALYSIS_HZ)
        if stop <= start:
            return None
        position = np.interp(np.arange(start, stop) / ANALYSIS_HZ, times, np.arange(len(times)))
        sample, phase = np.divmod(np.rint(position * phases).astype(np.int32), phases)
        columns = sample[:, None] + np.arange(1 - half, half + 1, dtype=np.int32)
        starts = np.arange(stop - start + 1, dtype=np.int32) * taps
        weights = sparse.csr_array((self._kernels[phase].ravel(), columns.ravel(), starts), (stop - start, len(times)))
        rows = weights @ self._data
        self._next, keep = stop, sample[-1] - half + 1
        self._times, self._data = times[keep:], self._data[keep:]
        return start, rows
