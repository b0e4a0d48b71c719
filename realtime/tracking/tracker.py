"""Follows one sensor's tremor sample by sample, straight from the raw chunks and apart from the window.

Ten times a second, the last two seconds are searched for the beat: the rough frequency and the axis of the clearest
rhythm. At every sample, a sine of that frequency is then fitted to the last few cycles along that axis.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from acquire.events import Chunk
from acquire.timing.sample_clock import LOOKAHEAD_S
from realtime.tracking.decimate import Decimator
from tremormath.rhythm.tracking import SEARCH_S, endpoint_kernel, find_beat, fit_endpoints

_SEARCH_EVERY_S = 0.1
_LEAST_EXPLAINED = 0.5
"""A value is valid if the fitted rhythm explains more than this share of the detrended signal."""
_FREQUENCY_CYCLES = 2.0
"""The frequency is measured over this many cycles."""


class Track(NamedTuple):
    """A piece of one sensor's tracked tremor: five arrays of shape (moments,), none with a default.

    Where `valid` is False, the amplitude, the frequency and the phase are 0.
    """

    time_s: np.ndarray
    """The stamp of the input sample that is described, in seconds on the sources' common clock."""
    amplitude: np.ndarray
    """From zero to peak, along the axis of the tremor, in the sensor's unit."""
    frequency_hz: np.ndarray
    """The frequency over the last two cycles, in Hz."""
    phase_rad: np.ndarray
    """In radians from −π to π. It is 0 at the positive peak, and rises with time."""
    valid: np.ndarray
    """Booleans: whether a rhythm was found, and describes the last few cycles."""


class _Beat(NamedTuple):
    """The rhythm that the last search found."""

    frequency_hz: float
    axis: np.ndarray
    """(axes,), of length 1."""


class Tracker:
    """Gives 100 to 200 values a second, or one for each sample of a slower sensor, whatever the chunking.

    `rate_hz` is the stream's declared rate. `factors` holds, for each of the sensor's columns in the stream, the
    factor to the sensor's unit. The rhythm is sought within `band_hz`; with `raw_emg`, in the envelope.
    """

    def __init__(
        self, rate_hz: float, factors: dict[int, float], band_hz: tuple[float, float], *, raw_emg: bool = False
    ) -> None:
        self._decimator = Decimator(rate_hz, factors, raw_emg)
        self.rate_hz = self._decimator.rate_hz
        """Of the track."""
        self._axis_count = len(factors)
        self._band_hz = band_hz
        self._search_length = round(SEARCH_S * self.rate_hz)
        self._last_stamp_s = -np.inf
        self._restart()

    def _restart(self) -> None:
        self._decimator.restart()
        self._recent = np.empty((0, self._axis_count))
        """(samples, axes): the newest decimated samples, enough for a search."""
        self._phases_rad = np.empty(0)
        """The newest fitted phases, for as long as there has been a beat."""
        self._beat: _Beat | None = None
        self._samples_until_search = self._search_length

    def push(self, chunk: Chunk) -> Track:
        """The track for the stream's next chunk. After a jump in time it starts afresh, as at the beginning."""
        if abs(chunk.start_s - self._last_stamp_s) > LOOKAHEAD_S:
            self._restart()
        self._last_stamp_s = chunk.stop_s
        times, rows = self._decimator.push(chunk)

        values = np.zeros((4, len(rows)))  # the rows are as `_follow` gives them
        start = 0
        while start < len(rows):
            stop = min(len(rows), start + self._samples_until_search)
            self._recent = np.concatenate([self._recent[-self._search_length :], rows[start:stop]])
            if self._beat:
                values[:, start:stop] = self._follow(self._beat, stop - start)
            self._samples_until_search -= stop - start
            if not self._samples_until_search:
                self._search()
            start = stop
        amplitude, frequency_hz, phase_rad, valid = values
        return Track(times, amplitude, frequency_hz, phase_rad, valid > 0)

    def _search(self) -> None:
        """Find the beat anew. There is none while a NaN is among the searched samples."""
        self._samples_until_search = max(1, round(_SEARCH_EVERY_S * self.rate_hz))
        searched = self._recent[-self._search_length :]
        found = find_beat(searched, self.rate_hz, self._band_hz) if np.isfinite(searched).all() else None
        if found is None:
            self._beat = None
            self._phases_rad = np.empty(0)
            return
        frequency_hz, axis = found
        if self._beat and self._beat.axis @ axis < 0:
            axis = -axis  # or the phase would jump by half a turn
        self._beat = _Beat(frequency_hz, axis)

    def _follow(self, beat: _Beat, count: int) -> np.ndarray:
        """(4, count): amplitude, frequency, phase and validity at the newest `count` samples, all 0 where invalid."""
        _, _, fit_weights = endpoint_kernel(self.rate_hz, beat.frequency_hz)
        fit_length = len(fit_weights)
        along_axis = self._recent[-(fit_length + count - 1) :] @ beat.axis
        stretches = sliding_window_view(along_axis, fit_length)  # (count, fit_length), each ending at its sample
        complex_amplitude, explained = fit_endpoints(np.nan_to_num(stretches), self.rate_hz, beat.frequency_hz)

        frequency_hz = self._measure_frequency_hz(beat.frequency_hz, np.angle(complex_amplitude))
        turn_in_delay = np.exp(2j * np.pi * frequency_hz * self._decimator.delay_s)
        phase_rad = np.angle(complex_amplitude * turn_in_delay)  # moved on to the time of the stamp
        valid = (explained > _LEAST_EXPLAINED) & np.isfinite(stretches).all(axis=1)
        return np.array([np.abs(complex_amplitude), frequency_hz, phase_rad, valid]) * valid

    def _measure_frequency_hz(self, beat_hz: float, new_phases_rad: np.ndarray) -> np.ndarray:
        """Remember the new phases, and give for each the frequency at which the phase has turned in the last cycles.

        Whole turns cannot be told from two phases, so the beat supplies those. It also stands in until there are
        enough phases.
        """
        phases_rad = np.concatenate([self._phases_rad, new_phases_rad])
        self._phases_rad = phases_rad[-self._search_length :]
        lag = round(_FREQUENCY_CYCLES * self.rate_hz / beat_hz)
        now = np.arange(len(phases_rad) - len(new_phases_rad), len(phases_rad))

        turned_rad = phases_rad[now] - phases_rad[np.maximum(now - lag, 0)]
        expected_rad = 2 * np.pi * beat_hz * lag / self.rate_hz
        excess_rad = np.angle(np.exp(1j * (turned_rad - expected_rad)))  # wrapped to ±π
        has_history = now >= lag
        return beat_hz + excess_rad * has_history * self.rate_hz / lag / (2 * np.pi)
