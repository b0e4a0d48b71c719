"""Time stamps for a device that only counts its samples: the count, fitted to the host's clock.

Samples can arrive late but never early, so the line is fitted to the promptest arrivals. Samples are stamped
at once while they are on time. Late ones are held for a moment: a burst catches up, and a loss does not.
"""

import math
from typing import NamedTuple

import numpy as np

from acquire.timing.line_fit import Line

HOLD_S = 0.65
"""Longer than the half-second lumps of a USB adapter, and short enough for the recorder's promise."""
LEARN_S = 1.6
_LATE_S = 0.04
_BUCKET_S = 0.5
_MOST_SLEW = 0.005
_MOST_DRIFT = 0.03


class Arrival(NamedTuple):
    """Rows with the device's count for each, and the host's time when they came."""

    ticks: np.ndarray
    rows: np.ndarray
    time_s: float


class Stamped(NamedTuple):
    ticks: np.ndarray
    rows: np.ndarray
    stamps: np.ndarray


def measure_tick(arrivals: list[Arrival]) -> float | None:
    """Seconds per count, from the arrivals alone; None if they came all at once."""
    points = np.array([(a.ticks[-1], a.time_s) for a in arrivals])
    points = points[np.append(np.diff(points[:, 1]) > 1e-3, True)]  # a lump is complete at its last read
    lag = len(points) // 2
    if not lag or points[-1, 1] - points[0, 1] < LEARN_S / 4:
        return None
    counts, spans = (points[lag:] - points[:-lag]).T
    return float(np.median(spans[counts > 0] / counts[counts > 0])) if np.any(counts > 0) else None


class DeviceClock:
    """`wrap` is the count after which the device's counter repeats, so that a loss is known only modulo it."""

    def __init__(self, tick_s: float, wrap: int = 1) -> None:
        self._nominal_s, self._wrap = tick_s, wrap
        self._line = Line(tick_s, prior=2.0 / tick_s**2)
        self._held: list[Arrival] = []
        self._last: tuple[float, float] | None = None
        """The count and stamp of the newest sample released."""
        self._floor_s = -math.inf
        self._hidden = 0.0
        """Counts that were lost without the counter showing it."""
        self._promptest = (math.inf, 0.0, 0.0)
        self._bucket_s = -math.inf

    def push(self, arrival: Arrival) -> list[Stamped]:
        self._held.append(arrival)
        return self.poll(arrival.time_s)

    def poll(self, now_s: float) -> list[Stamped]:
        """Release what has been held for long enough."""
        released: list[Stamped] = []
        while self._held:
            if self._last and self._lateness(self._held[-1]) <= max(_LATE_S, self._wrap * self._nominal_s / 2):
                count = len(self._held)
            elif now_s - self._held[0].time_s >= HOLD_S:
                self._settle()
                count = 1
            else:
                break
            released += [self._stamp(arrival) for arrival in self._held[:count]]
            del self._held[:count]
        return released

    def restart(self) -> list[Stamped]:
        """The device counts anew. Returns what was still held."""
        released = self.poll(math.inf)
        self._floor_s = self._last[1] if self._last else self._floor_s
        self._last, self._hidden = None, 0.0
        return released

    def _lateness(self, arrival: Arrival) -> float:
        return arrival.time_s - float(self._line.at(arrival.ticks[-1] + self._hidden))

    def _settle(self) -> None:
        """Place the held samples by the promptest of them."""
        tick_s, first = self._line.period_s, self._held[0].ticks[0]
        late_s = min(map(self._lateness, self._held))
        if self._last is None:
            start_s = max(float(self._line.at(first)) + late_s, self._floor_s + tick_s)
            self._line.restart(first, start_s)
            self._last, self._promptest = (first, start_s), (math.inf, 0.0, 0.0)
        elif late_s > _LATE_S:
            self._hidden += self._wrap * round(late_s / tick_s / self._wrap)

    def _stamp(self, arrival: Arrival) -> Stamped:
        assert self._last
        ticks, (last_tick, last_s) = arrival.ticks + self._hidden, self._last
        tick_s = min(max(self._line.period_s / self._nominal_s, 1 - _MOST_DRIFT), 1 + _MOST_DRIFT) * self._nominal_s
        # Steer towards the line gently, so that no correction looks like a lost sample.
        error_s = float(self._line.at(last_tick)) - last_s
        slew = min(max(error_s / max(1.0, (ticks[-1] - last_tick) * tick_s), -_MOST_SLEW), _MOST_SLEW)
        stamps = last_s + (ticks - last_tick) * tick_s * (1 + slew)
        self._last = (ticks[-1], stamps[-1])
        self._promptest = min(self._promptest, (self._lateness(arrival), ticks[-1], arrival.time_s))
        if arrival.time_s - self._bucket_s >= _BUCKET_S:
            late_s, tick, time_s = self._promptest
            if self._bucket_s > -math.inf and late_s > -HOLD_S:  # far too early is a backlog, not the device's pace
                bounded_s = time_s - late_s + min(max(late_s, -_LATE_S), _LATE_S)
                self._line.add(np.array([tick]), np.array([bounded_s]), _BUCKET_S)
            self._bucket_s, self._promptest = arrival.time_s, (math.inf, 0.0, 0.0)
        return Stamped(arrival.ticks, arrival.rows, stamps)
