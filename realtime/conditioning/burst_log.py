"""The bursts of one stream's raw EMG, found at its own rate before it is resampled."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from realtime.conditioning.samples import TimedSamples
from tremormath.emg.bursts import find_bursts

_STRETCH_S = 2.0
"""Bursts are sought stretch by stretch. These lie at fixed times, so the chunks' lengths change nothing."""
_SHORTEST_STRETCH_S = 0.75
_ROUNDING_S = 1e-6


class _Stretch(NamedTuple):
    """The bursts of one stretch. The arrays are (bursts,)."""

    last_s: float
    column: np.ndarray
    onset_s: np.ndarray
    duration_s: np.ndarray


class BurstLog:
    """Answers depend on the window alone, not on how far the stream has got."""

    def __init__(self) -> None:
        self._stretches: list[_Stretch] = []
        self._held: list[TimedSamples] = []
        self._columns = np.empty(0, int)
        self._rate_hz = 0.0

    def begin_run(self, is_raw_emg: np.ndarray, rate_hz: float) -> None:
        """The samples to come do not follow on the earlier ones. `is_raw_emg` is (channels,)."""
        self.flush()
        self._columns = np.flatnonzero(is_raw_emg)
        self._rate_hz = rate_hz

    def push(self, rectified: TimedSamples) -> None:
        """Take the next samples of all channels, with the raw EMG among them rectified."""
        if not len(rectified.times):
            return
        numbers = np.floor((rectified.times + _ROUNDING_S) / _STRETCH_S)
        for number in np.unique(numbers):
            if self._held and number != math.floor((self._held[0].times[0] + _ROUNDING_S) / _STRETCH_S):
                self.flush()
            rows = np.flatnonzero(numbers == number)
            emg = rectified.data[rows[:, None], self._columns]
            self._held.append(TimedSamples(rectified.position[rows], rectified.times[rows], emg))

    def flush(self) -> None:
        """Seek the bursts in what is held, even if that is no whole stretch."""
        held, self._held = self._held, []
        if not held:
            return
        samples = TimedSamples.joined(held)
        if samples.times[-1] - samples.times[0] < _SHORTEST_STRETCH_S:
            return
        bursts = find_bursts(samples.data.T, self._rate_hz)
        if len(bursts.onset):
            last_s = float(samples.times[-1])
            columns = self._columns[bursts.channel]
            self._stretches.append(_Stretch(last_s, columns, samples.times[bursts.onset], bursts.duration_s))

    def forget(self, before_s: float) -> None:
        """Drop the stretches that ended before this time."""
        del self._stretches[: bisect_left(self._stretches, before_s, key=lambda stretch: stretch.last_s)]

    def durations_s(self, column: int, start_s: float, stop_s: float) -> np.ndarray:
        """(bursts,): of one channel's bursts from `start_s` on, in the stretches that have ended by `stop_s`."""
        ended = self._stretches[: bisect_left(self._stretches, stop_s, key=lambda stretch: stretch.last_s)]
        if not ended:
            return np.empty(0)
        columns = np.concatenate([stretch.column for stretch in ended])
        onsets_s = np.concatenate([stretch.onset_s for stretch in ended])
        durations_s = np.concatenate([stretch.duration_s for stretch in ended])
        return durations_s[(columns == column) & (onsets_s >= start_s)]
