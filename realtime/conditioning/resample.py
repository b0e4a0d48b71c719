"""Brings one stream's timed samples onto the time base, with anti-aliasing and without delay."""

import math

import numpy as np
from scipy import sparse

from realtime.conditioning.samples import AlignedSamples, TimedSamples
from realtime.settings import ANALYSIS_HZ, TOP_HZ
from tremormath.filters import bridge, interpolation_kernels

SLOWEST_HZ = 8.0
"""A stream with a lower rate cannot show a tremor, and is not resampled."""
_KEPT_SHARE_OF_RATE = 0.45
"""Short of half the rate, which leaves the low-pass room to fall."""
_CUBIC_SAMPLES = 4
"""A cubic interpolation takes two samples on either side."""


def top_frequency_hz(rate_hz: float) -> float:
    """How far up the spectrum of a stream with this rate is kept."""
    return min(TOP_HZ, _KEPT_SHARE_OF_RATE * rate_hz)


class UniformInterpolator:
    """Makes one unbroken run of samples evenly spaced, by cubic interpolation at every whole position.

    That fills the short holes that the clock has bridged, and evens out unevenly taken samples. A sample that lies
    at a whole position passes unchanged.
    """

    def __init__(self) -> None:
        self._held: TimedSamples | None = None
        self._next_position = -math.inf

    def push(self, samples: TimedSamples) -> TimedSamples:
        """The new samples at whole positions, from the run's second sample to before the newest but one."""
        if self._held is not None:
            samples = TimedSamples.joined([self._held, samples])
        self._held = samples.last(_CUBIC_SAMPLES - 1)
        position, times, data = samples
        if len(position) < _CUBIC_SAMPLES:
            return TimedSamples(position[:0], times[:0], data[:0])

        first = max(self._next_position, math.ceil(position[1]))
        stop = math.ceil(position[-2])
        wanted = np.arange(first, stop)
        self._next_position = max(self._next_position, stop)

        at_or_after = np.searchsorted(position, wanted)
        rows = data[at_or_after]
        is_between = position[at_or_after] != wanted
        if is_between.any():
            rows[is_between] = bridge(wanted[is_between], position, data)
        return TimedSamples(wanted, np.interp(wanted, position, times), rows)


class Resampler:
    """A polyphase low-pass that reads one unbroken run of evenly spaced samples at the times of the time base.

    Each output is centred on its own time, so there is no delay. An output that needs a NaN is NaN, and one that
    needs a sample from outside the run is left out. None comes before the sample index `first_index`.
    """

    def __init__(self, rate_hz: float, first_index: float = -math.inf) -> None:
        pass_hz = top_frequency_hz(rate_hz)
        stop_hz = min(ANALYSIS_HZ, rate_hz) - pass_hz  # the lowest frequency that would fold into the pass band
        self._kernels = interpolation_kernels(rate_hz, pass_hz, stop_hz)
        """(phases, taps): row p reads the signal p / phases of a sample period after an input sample."""
        self._times = np.empty(0)
        self._data = np.empty((0, 0))
        """(samples, channels): the input that outputs to come still need, taken at `_times`."""
        self._next_index = first_index

    def push(self, times: np.ndarray, data: np.ndarray) -> AlignedSamples | None:
        """The outputs that `data`, (samples, channels), at `times`, (samples,), completes; None if none yet."""
        self._data = np.concatenate([self._data, data]) if len(self._times) else data
        self._times = np.concatenate([self._times, times])
        phase_count, tap_count = self._kernels.shape
        reach = tap_count // 2
        if len(self._times) < tap_count + 2:
            return None

        start = int(max(self._next_index, math.ceil(self._times[reach - 1] * ANALYSIS_HZ)))
        stop = math.ceil(self._times[-reach - 1] * ANALYSIS_HZ)
        if stop <= start:
            return None

        output_times = np.arange(start, stop) / ANALYSIS_HZ
        input_position = np.interp(output_times, self._times, np.arange(len(self._times)))
        position_in_phases = np.rint(input_position * phase_count).astype(np.int32)
        input_before, phase = np.divmod(position_in_phases, phase_count)
        rows = self._filter_matrix(input_before, phase) @ self._data

        self._next_index = stop
        oldest_needed = input_before[-1] - reach + 1
        self._times = self._times[oldest_needed:]
        self._data = self._data[oldest_needed:]
        return AlignedSamples(start, rows)

    def _filter_matrix(self, input_before: np.ndarray, phase: np.ndarray) -> sparse.csr_array:
        """(outputs, held inputs): each row is the kernel of its `phase`, laid around its `input_before`."""
        tap_count = self._kernels.shape[1]
        reach = tap_count // 2
        output_count = len(phase)
        weights = self._kernels[phase]  # (outputs, taps)
        columns = input_before[:, None] + np.arange(1 - reach, reach + 1, dtype=np.int32)  # (outputs, taps)
        row_starts = np.arange(output_count + 1, dtype=np.int32) * tap_count
        return sparse.csr_array((weights.ravel(), columns.ravel(), row_starts), (output_count, len(self._times)))
