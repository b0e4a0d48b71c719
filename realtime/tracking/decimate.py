"""From one sensor's timed samples to the points that the tracker fits: 100 to 200 a second, raw EMG demodulated."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.timing.prompt_times import PromptTimes
from tremormath.filters import minimum_phase

_LEAST_RATE_HZ = 100.0
"""Samples are averaged in groups that are as large as this rate allows."""
_RATE_SLACK = 1.02
"""A measured rate that is a little short of a multiple of that gets the same groups."""
_LONGEST_GROUP = 2.0
"""In its usual lengths. A longer group spans a hole."""
_PASSING_GAIN = 0.7
_EMG_WIDTH_HZ = 150.0
"""Most of the EMG that passes lies this little above the filter's edge."""


class Points(NamedTuple):
    """Means of a few samples each. Times are on the sources' common clock. All but `rows` are (points,)."""

    newest_s: np.ndarray
    """The time of the newest sample that each was made from."""
    centre_s: np.ndarray
    """The time that it describes, which is earlier."""
    doubt_s: np.ndarray
    """How far its time may be off."""
    rows: np.ndarray
    """(points, axes), in the sensor's unit. NaN where a sample is unusable, or its time unknown."""

    @classmethod
    def joined(cls, parts: Sequence["Points"]) -> "Points":
        """The parts, one after the other."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def last(self, count: int) -> "Points":
        """The newest `count`, or all if there are fewer."""
        return Points(*(values[-count:] for values in self))


def group_size(rate_hz: float) -> int:
    """How many samples make a point."""
    return max(1, int(_RATE_SLACK * rate_hz / _LEAST_RATE_HZ))


class Decimator:
    """Averages groups of samples. `emg_taps` is the window's filter for raw EMG, or None for any other sensor."""

    def __init__(self, rate_hz: float, axis_count: int, emg_taps: np.ndarray | None) -> None:
        self._group_size = group_size(rate_hz)
        self._longest_group_s = _LONGEST_GROUP * self._group_size / rate_hz
        self._demodulator = None if emg_taps is None else _PromptDemodulator(emg_taps)
        self._delay_s = self._demodulator.delay_s(rate_hz) if self._demodulator else 0.0
        self._ungrouped = np.empty((0, 2 + axis_count))
        """The newest samples, which do not fill a group yet: their times, their doubts and their values."""

    def push(self, timed: PromptTimes, rows: np.ndarray) -> Points:
        """The points that these samples complete. `rows` is (samples, axes), with NaN for what is unusable."""
        if self._demodulator:
            rows = self._demodulator.push(rows[:, 0])[:, None]
        rows = np.where(timed.is_timed[:, None], rows, np.nan)
        samples = np.concatenate([self._ungrouped, np.column_stack([timed.times_s, timed.doubt_s, rows])])
        grouped_count = len(samples) // self._group_size * self._group_size
        self._ungrouped = samples[grouped_count:]

        groups = samples[:grouped_count].reshape(-1, self._group_size, samples.shape[1])
        means = groups.sum(axis=1) / self._group_size
        first_s, newest_s = groups[:, 0, 0], groups[:, -1, 0]
        means[newest_s - first_s > self._longest_group_s, 2:] = np.nan
        return Points(newest_s, means[:, 0] - self._delay_s, groups[:, :, 1].max(axis=1), means[:, 2:])


class _PromptDemodulator:
    """Filters and rectifies one channel. The window's filter takes 0.2 s, so its minimum-phase form stands in."""

    def __init__(self, taps: np.ndarray) -> None:
        self._taps = minimum_phase(taps)
        self._past: np.ndarray | None = None

    def delay_s(self, rate_hz: float) -> float:
        """The median group delay where the filter passes and surface EMG has its power."""
        response = np.fft.rfft(self._taps)
        frequencies_hz = np.fft.rfftfreq(len(self._taps), 1 / rate_hz)
        passed = np.flatnonzero(np.abs(response) > _PASSING_GAIN * np.abs(response).max())
        used = passed[frequencies_hz[passed] <= frequencies_hz[passed[0]] + _EMG_WIDTH_HZ]
        delays = (np.fft.rfft(np.arange(len(self._taps)) * self._taps)[used] / response[used]).real
        return float(np.median(delays)) / rate_hz

    def push(self, emg: np.ndarray) -> np.ndarray:
        """(samples,) in and out. A NaN stays one, and does not spread."""
        is_missing = np.isnan(emg)
        if self._past is None:
            if is_missing.all():
                return emg
            self._past = np.full(len(self._taps) - 1, emg[~is_missing][0])
        extended = np.concatenate([self._past, emg])
        if is_missing.any():
            last_known = np.maximum.accumulate(np.where(np.isnan(extended), 0, np.arange(len(extended))))
            extended = extended[last_known]
        self._past = extended[len(emg) :]
        return np.where(is_missing, np.nan, np.abs(np.convolve(extended, self._taps, "valid")))
