"""Follows one sensor's tremor sample by sample, straight from the raw chunks and apart from the window."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from acquire.events import Chunk
from acquire.timing.sample_clock import LOOKAHEAD_S
from tremormath.rhythm.tracking import SEARCH_S, endpoint_kernel, find_beat, fit_endpoints

LEAST_RATE_HZ = 100.0
_SEARCH_EVERY_S = 0.1
_LEAST_EXPLAINED = 0.5
_EMG_SMOOTH_S = 0.008
_FREQUENCY_CYCLES = 2.0


class Track(NamedTuple):
    """One value for each moment. Where `valid` is false, the others are 0."""

    time_s: np.ndarray
    """The stamp of the input sample that is described."""
    amplitude: np.ndarray
    frequency_hz: np.ndarray
    phase_rad: np.ndarray
    """0 at the positive peak."""
    valid: np.ndarray


class Tracker:
    """Gives 100 to 200 values a second, or one for each sample of a slower sensor, whatever the chunking."""

    def __init__(
        self, rate_hz: float, factors: dict[int, float], band_hz: tuple[float, float], *, raw_emg: bool = False
    ) -> None:
        """`factors` take the sensor's columns of the stream to its unit."""
        self._columns, self._factors, self._band_hz = list(factors), np.array(list(factors.values())), band_hz
        self._step = max(1, int(rate_hz / LEAST_RATE_HZ))
        self.rate_hz = rate_hz / self._step
        # Raw EMG loses its moving average, is rectified and is then averaged; the phase is moved on by that delay.
        self._smooth = 2 * round(_EMG_SMOOTH_S * rate_hz / 2) + 1 if raw_emg else 1
        self._delay_s = ((self._step - 1) / 2 + self._smooth // 2) / rate_hz
        self._last_s = -np.inf
        self._restart()

    def _restart(self) -> None:
        width = len(self._columns)
        self._spare, self._recent, self._phases = np.empty((0, width)), np.empty((0, width)), np.empty(0)
        self._past: np.ndarray | None = None
        self._beat: tuple[float, np.ndarray] | None = None
        self._until_search = round(SEARCH_S * self.rate_hz)

    def push(self, chunk: Chunk) -> Track:
        if abs(chunk.start_s - self._last_s) > LOOKAHEAD_S:
            self._restart()
        self._last_s = chunk.stop_s
        times, rows = self._decimate(chunk)
        values, done = np.zeros((4, len(rows))), 0
        while done < len(rows):
            new = rows[done : done + self._until_search]
            self._recent = np.concatenate([self._recent[-round(SEARCH_S * self.rate_hz) :], new])
            if self._beat:
                values[:, done : done + len(new)] = self._follow(len(new), *self._beat)
            done, self._until_search = done + len(new), self._until_search - len(new)
            if not self._until_search:
                self._search()
        return Track(times, values[0], values[1], values[2], values[3] > 0)

    def _decimate(self, chunk: Chunk) -> tuple[np.ndarray, np.ndarray]:
        rows = chunk.data[:, self._columns] * self._factors
        rows[~(np.abs(rows) < 1e15)] = np.nan
        if self._smooth > 1:
            past = np.repeat(rows[:1], self._smooth - 1, axis=0) if self._past is None else self._past
            windows = sliding_window_view(joined := np.concatenate([past, rows]), self._smooth, axis=0)
            rows, self._past = np.abs(windows[..., self._smooth // 2] - windows.mean(axis=-1)), joined[len(rows) :]
        first, rows = self._step - 1 - len(self._spare), np.concatenate([self._spare, rows])
        whole = len(rows) // self._step * self._step
        self._spare = rows[whole:]
        return chunk.stamps[first :: self._step] + chunk.offset_s, rows[:whole].reshape(
            -1, self._step, rows.shape[1]
        ).mean(axis=1)

    def _search(self) -> None:
        self._until_search = max(1, round(_SEARCH_EVERY_S * self.rate_hz))
        recent, before = self._recent[-round(SEARCH_S * self.rate_hz) :], self._beat
        self._beat = find_beat(recent, self.rate_hz, self._band_hz) if np.isfinite(recent).all() else None
        if self._beat is None:
            self._phases = np.empty(0)
        elif before and before[1] @ self._beat[1] < 0:
            self._beat = self._beat[0], -self._beat[1]  # or the phase would jump by half a turn

    def _follow(self, count: int, beat_hz: float, axis: np.ndarray) -> np.ndarray:
        rate_hz, lag = self.rate_hz, round(_FREQUENCY_CYCLES * self.rate_hz / beat_hz)
        length = len(endpoint_kernel(rate_hz, beat_hz)[2])
        windows = sliding_window_view(self._recent[-(length + count - 1) :] @ axis, length)
        amplitude, explained = fit_endpoints(np.nan_to_num(windows), rate_hz, beat_hz)
        phases = np.concatenate([self._phases, np.angle(amplitude)])
        self._phases = phases[-round(SEARCH_S * rate_hz) :]
        # The frequency is how far the phase has turned in the last two cycles, beyond what the beat accounts for.
        now = np.arange(len(phases) - count, len(phases))
        turned = np.angle(
            np.exp(1j * (phases[now] - phases[np.maximum(now - lag, 0)] - 2 * np.pi * beat_hz * lag / rate_hz))
        )
        frequency_hz = beat_hz + turned * (now >= lag) * rate_hz / lag / (2 * np.pi)
        phase = np.angle(amplitude * np.exp(2j * np.pi * frequency_hz * self._delay_s))
        valid = (explained > _LEAST_EXPLAINED) & np.isfinite(windows).all(axis=1)
        return np.array([np.abs(amplitude), frequency_hz, phase, valid]) * valid
