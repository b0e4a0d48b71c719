"""The tracker's own conditioning: causal and short, since it cannot wait for the filters of the window."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from acquire.events import Chunk
from tremormath.numerics import is_plausible

_LEAST_RATE_HZ = 100.0
"""Samples are averaged in groups that are as large as this rate allows."""
_EMG_BASELINE_S = 0.008
"""The length of the moving average that raw EMG loses, which acts as a high-pass."""


class Decimated(NamedTuple):
    """One sensor's samples at the tracker's rate."""

    times: np.ndarray
    """(samples,): on the sources' common clock, the stamp of the newest raw sample that each was made from."""
    rows: np.ndarray
    """(samples, axes), in the sensor's unit."""


class Decimator:
    """Picks one sensor out of its stream's chunks, demodulates raw EMG, and averages down to under 200 Hz.

    `factors` holds, for each of the sensor's columns in the stream, the factor to the sensor's unit.
    """

    def __init__(self, input_rate_hz: float, factors: dict[int, float], raw_emg: bool) -> None:
        self._columns = list(factors)
        self._factors = np.array(list(factors.values()))
        self._group_size = max(1, int(input_rate_hz / _LEAST_RATE_HZ))
        self._baseline_reach = round(_EMG_BASELINE_S * input_rate_hz / 2) if raw_emg else 0
        """How many samples the moving average reaches to either side; 0 for no demodulation."""
        self.rate_hz = input_rate_hz / self._group_size
        self.delay_s = ((self._group_size - 1) / 2 + self._baseline_reach) / input_rate_hz
        """By how much an output lags its stamp: half a group, and half the moving average."""
        self.restart()

    def restart(self) -> None:
        """Forget the past, as after a gap."""
        self._ungrouped = np.empty((0, len(self._columns)))
        """The newest samples, which do not fill a group yet."""
        self._past_emg: np.ndarray | None = None

    def push(self, chunk: Chunk) -> Decimated:
        """The outputs that this chunk completes. One that needs an implausible sample is NaN."""
        rows = chunk.data[:, self._columns] * self._factors
        rows[~is_plausible(rows)] = np.nan
        if self._baseline_reach:
            rows = self._demodulate(rows)

        first_group_end = self._group_size - 1 - len(self._ungrouped)
        times = chunk.stamps[first_group_end :: self._group_size] + chunk.offset_s
        rows = np.concatenate([self._ungrouped, rows])
        grouped_count = len(rows) // self._group_size * self._group_size
        self._ungrouped = rows[grouped_count:]
        groups = rows[:grouped_count].reshape(-1, self._group_size, len(self._columns))
        return Decimated(times, groups.mean(axis=1))

    def _demodulate(self, emg: np.ndarray) -> np.ndarray:
        """Raw EMG less its centred moving average, rectified: (samples, axes) in and out, delayed by the reach."""
        reach = self._baseline_reach
        if self._past_emg is None:
            self._past_emg = np.repeat(emg[:1], 2 * reach, axis=0)
        extended = np.concatenate([self._past_emg, emg])
        self._past_emg = extended[len(emg) :]
        stretches = sliding_window_view(extended, 2 * reach + 1, axis=0)  # (samples, axes, stretch)
        return np.abs(stretches[..., reach] - stretches.mean(axis=-1))
