"""A quick spectrogram of a whole recording, from its raw samples. It is for finding one's way, and judges nothing."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from acquire.timing.sample_clock import LOOKAHEAD_S
from realtime.display.model.frame import top_hz_for
from realtime.display.model.trace_buffer import LARGEST_VALUE
from realtime.display.review.raw_axes import RawAxis
from realtime.settings import ANALYSIS_HZ, Settings
from tremormath.spectra.welch import Welch

_SEGMENT_S = 2.0
_FINEST_STEP_S = 0.25
_MOST_STEPS = 2**15
_CARRIED_S = 2.5
"""So much of each batch is kept, for the segments that reach into the next."""


class RoughSpectra:
    """Those of one sensor. One thread adds samples in order, while another may draw what there is so far."""

    def __init__(self, axes: Sequence[RawAxis], is_raw_emg: bool, duration_s: float, settings: Settings) -> None:
        hop = math.ceil(max(_FINEST_STEP_S, duration_s / _MOST_STEPS) * ANALYSIS_HZ)
        self._welch = Welch(ANALYSIS_HZ, round(_SEGMENT_S * ANALYSIS_HZ), hop, top_hz_for(settings))
        self.axes = axes
        self.step_s = hop / ANALYSIS_HZ
        self.first_s = _SEGMENT_S / 2
        """The middle of the first segment."""
        self.frequencies_hz = self._welch.frequencies_hz
        steps = max(1, int((duration_s - _SEGMENT_S) / self.step_s) + 1)
        self.power = np.full((steps, len(self.frequencies_hz)), np.nan, np.float32)
        """(steps, bins): the density, summed over the axes that have samples there."""
        low_hz, high_hz = settings.band_hz
        self.is_in_band = (self.frequencies_hz >= low_hz) & (self.frequencies_hz <= high_hz)
        self.band_rms = np.full(steps, np.nan)
        """(steps,): of all that the band holds."""
        self._is_raw_emg = is_raw_emg
        self._carried = {axis: (np.empty(0), np.empty(0)) for axis in axes}
        self._next_step = dict.fromkeys(axes, 0)

    def add(self, axis: RawAxis, times_s: np.ndarray, values: np.ndarray) -> None:
        """Take an axis's next raw samples and their rising times, each (samples,)."""
        values = np.where(np.abs(values) < LARGEST_VALUE, values, np.nan) * axis.factor
        if self._is_raw_emg:
            values = np.abs(np.diff(values, prepend=values[0]))
        carried_times_s, carried_values = self._carried[axis]
        times_s = np.append(carried_times_s, times_s)
        values = np.append(carried_values, values)
        kept = int(np.searchsorted(times_s, times_s[-1] - _CARRIED_S))
        self._carried[axis] = times_s[kept:], values[kept:]

        after_gaps = np.flatnonzero(np.diff(times_s) > LOOKAHEAD_S) + 1
        for run_times_s, run_values in zip(np.split(times_s, after_gaps), np.split(values, after_gaps), strict=True):
            self._add_run(axis, run_times_s, run_values)

    def _add_run(self, axis: RawAxis, times_s: np.ndarray, values: np.ndarray) -> None:
        first = max(self._next_step[axis], math.ceil(times_s[0] / self.step_s))
        stop = min(len(self.power), math.floor((times_s[-1] - _SEGMENT_S) / self.step_s) + 1)
        if stop <= first or len(times_s) < 2:
            return
        self._next_step[axis] = stop
        welch = self._welch
        base_times_s = np.arange(first * welch.hop, (stop - 1) * welch.hop + welch.length) / ANALYSIS_HZ
        even = np.interp(base_times_s, *_averaged_down(times_s, values))
        segments = sliding_window_view(even, welch.length)[:: welch.hop, None]  # (steps, 1, length)
        power = np.abs(welch.transform_segments(segments)[..., 0]) ** 2
        earlier = self.power[first:stop]
        self.power[first:stop] = np.where(np.isnan(earlier), power, earlier + np.nan_to_num(power))
        self.band_rms[first:stop] = np.sqrt(self.power[first:stop, self.is_in_band].sum(axis=1) * welch.bin_hz)


def _averaged_down(times_s: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Means of as many samples as leave at least the rate of the time base."""
    count = max(1, int(len(times_s) / (times_s[-1] - times_s[0]) / ANALYSIS_HZ))
    whole = len(times_s) // count * count
    weights = np.full(count, 1 / count)
    return times_s[:whole].reshape(-1, count) @ weights, values[:whole].reshape(-1, count) @ weights
