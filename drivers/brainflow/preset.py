"""From the matrices of one of a board's presets to timed streams.

BrainFlow stamps samples when they arrive, so they are timed by their count instead, like a serial device's.
"""

import math
from collections.abc import Iterator

import numpy as np

from acquire.events import Chunk, Event, Opened, Stream
from acquire.timing.device_clock import RATE_MEASURING_S, Arrival, DeviceClock, Stamped, measure_tick
from drivers.brainflow.boards import RowGroup

_COUNTER_WRAP = 256
"""Most boards number their packets in one byte."""
_COUNTER_HISTORY = 100
"""How many earlier packet numbers help to judge whether the counter can be believed."""
_REGULAR_SHARE = 0.8
"""A counter is believed if a larger share of its steps are a usual one. Some boards count otherwise."""
_USUAL_STEPS = (1, 2)
"""With a Daisy, two packets make one sample."""
_SOONEST_PERIODS = 0.5
_LATEST_PERIODS = 1.25
"""A sensor's next reading comes within this span of its periods, whether or not its value has changed."""


class SampleCounter:
    """Gives each sample of one connection its tick: a running count that skips the samples which were lost."""

    def __init__(self, counter_row: int | None) -> None:
        """`counter_row` is the row that holds the packet numbers, if the board has one."""
        self._counter_row = counter_row
        self._recent_numbers = np.empty(0)
        self._last_tick = 0.0

    def ticks(self, data: np.ndarray) -> np.ndarray:
        """The ticks, shape (samples,), of the next matrix, which has at least one sample."""
        ticks = self._last_tick + np.cumsum(self._steps(data))
        self._last_tick = ticks[-1]
        return ticks

    def _steps(self, data: np.ndarray) -> np.ndarray:
        """How far each sample lies after the one before: by the packet numbers if they can be believed, else 1."""
        count = data.shape[1]
        if self._counter_row is None:
            return np.ones(count)
        self._recent_numbers = np.append(self._recent_numbers[-_COUNTER_HISTORY:], data[self._counter_row])
        steps = np.diff(self._recent_numbers) % _COUNTER_WRAP
        has_earlier_number = len(steps) >= count
        for usual_step in _USUAL_STEPS:
            if has_earlier_number and np.mean(steps == usual_step) > _REGULAR_SHARE:
                return np.maximum(steps[-count:] // usual_step, 1)
        return np.ones(count)


class FreshReadings:
    """Takes each reading of a slow sensor once, out of samples that repeat it."""

    def __init__(self, rate_hz: float) -> None:
        self._period_s = 1 / rate_hz
        self._began_s = -math.inf
        self._values: np.ndarray | None = None

    def pick(self, stamps: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The readings that have ended: their first stamps (readings,) and their last values (readings, axes).

        The last value counts, since with a Daisy the first may be a mean with the reading before.
        """
        picked_stamps = []
        picked_rows = []
        for stamp_s, values in zip(stamps.tolist(), rows, strict=True):
            age = (stamp_s - self._began_s) / self._period_s
            has_changed = not np.array_equal(values, self._values if self._values is not None else [])
            if age > _LATEST_PERIODS or (has_changed and age > _SOONEST_PERIODS):
                if self._values is not None and self._values.any():  # zeros stand before the first reading
                    picked_stamps.append(self._began_s)
                    picked_rows.append(self._values)
                is_overdue = _LATEST_PERIODS < age < 2 and not has_changed
                self._began_s = self._began_s + self._period_s if is_overdue else stamp_s
            self._values = values
        return np.array(picked_stamps), np.array(picked_rows)


class PresetReader:
    """The streams of one preset. They outlast a connection. Without `rate_hz`, the rate is measured first."""

    def __init__(self, name: str, groups: list[RowGroup], rate_hz: float | None, counter_row: int | None) -> None:
        self.streams: list[Stream] = []
        """One for each group, from the first sample on."""
        self._name = name
        self._groups = groups
        self._rate_hz = rate_hz
        self._counter_row = counter_row
        self._begin_connection()

    def _begin_connection(self) -> None:
        self._counter = SampleCounter(self._counter_row)
        self._clock: DeviceClock | None = None
        self._unclocked: list[Arrival] = []
        self._fresh = [FreshReadings(group.own_rate_hz) if group.own_rate_hz else None for group in self._groups]

    def take(self, data: np.ndarray, now_s: float) -> Iterator[Event]:
        """The events that follow from a matrix, (rows, samples), which came at `now_s` and may be empty."""
        if data.shape[1]:
            self._unclocked.append(Arrival(self._counter.ticks(data), data.T, now_s))
        self._rate_hz = self._rate_hz or _measured_rate_hz(self._unclocked)
        if not self._rate_hz:
            return
        self._clock = self._clock or DeviceClock(1 / self._rate_hz)
        released = self._clock.poll(now_s)
        for arrival in self._unclocked:
            released += self._clock.push(arrival)
        self._unclocked = []
        yield from self._events_of(released)

    def end_connection(self) -> Iterator[Event]:
        """The events of what is still held."""
        yield from self._events_of(self._clock.restart() if self._clock else [])
        self._begin_connection()

    def _events_of(self, released: list[Stamped]) -> Iterator[Event]:
        if released and not self.streams:
            self.streams = [self._stream_of(group) for group in self._groups]
            yield from map(Opened, self.streams)
        for stamped in released:
            for stream, group, fresh in zip(self.streams, self._groups, self._fresh, strict=True):
                stamps, rows = stamped.stamps, stamped.rows[:, group.rows]
                if fresh:
                    stamps, rows = fresh.pick(stamps, rows)
                if len(stamps):
                    yield Chunk(stream, stamps, rows)

    def _stream_of(self, group: RowGroup) -> Stream:
        if group.own_rate_hz:
            return Stream(f"{self._name}_acc", group.own_rate_hz, group.channels, "BrainFlow")
        return Stream(self._name, float(self._rate_hz or 0), group.channels, "BrainFlow")


def _measured_rate_hz(arrivals: list[Arrival]) -> float | None:
    if not arrivals or arrivals[-1].time_s - arrivals[0].time_s < RATE_MEASURING_S:
        return None
    tick_s = measure_tick(arrivals)
    return float(f"{1 / tick_s:.3g}") if tick_s else None
