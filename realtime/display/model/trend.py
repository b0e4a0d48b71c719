"""What the tremor did over the last minutes: the `now` of each result, kept for the trend's panel."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from acquire.events import Event, Jump, Marker
from acquire.recordings.conditions import is_for_reading
from realtime.results import Result

TREND_S = 180.0
_STEP_S = 0.25
"""Of results that come more often than this, only some are kept."""
_ROUNDING_S = 1e-6
_MOST_MARKERS = 100


class _Point(NamedTuple):
    """One sensor at one hop. The sizes are 0 without tremor; all is NaN where that cannot be told."""

    time_s: float
    frequency_hz: float
    rms: float
    displacement_mm: float


class SensorTrend(NamedTuple):
    """One sensor's points as arrays of (points,). The newest result is at 0 s."""

    time_s: np.ndarray
    frequency_hz: np.ndarray
    rms: np.ndarray
    displacement_mm: np.ndarray


class TrendLog:
    """Keeps three minutes of every sensor. Events come on an acquisition thread, the rest on the analysis thread."""

    def __init__(self) -> None:
        self._points: dict[str, deque[_Point]] = {}
        self._markers: deque[Marker] = deque(maxlen=_MOST_MARKERS)
        self._newest_s = -math.inf

    def hear(self, event: Event) -> None:
        """Keep a marker, or forget all at a seek."""
        if isinstance(event, Marker) and is_for_reading(event):
            self._markers.append(event)
        elif isinstance(event, Jump):
            self._markers.clear()

    def clear(self) -> None:
        """Forget all so far. Any thread may call it."""
        self._points = {}
        self._markers.clear()

    def add(self, result: Result) -> None:
        """Take the next result. One from an earlier time, as after a seek, starts the trend anew."""
        if result.stop_s < self._newest_s:
            self._points.clear()
        elif result.stop_s < self._newest_s + _STEP_S - _ROUNDING_S:
            return
        follows_gap = result.start_s > self._newest_s
        self._newest_s = result.stop_s
        for name, sensor in result.sensors.items():
            if sensor.now is None or sensor.kind == "eeg":
                continue
            points = self._points.setdefault(name, deque(maxlen=round(TREND_S / _STEP_S)))
            if follows_gap:
                points.append(_Point(result.start_s, math.nan, math.nan, math.nan))
            now = sensor.now
            no_size = 0.0 if now.tremor is False else math.nan
            points.append(
                _Point(result.stop_s, now.frequency_hz or math.nan, now.rms or no_size, now.displacement_mm or no_size)
            )

    def of(self, name: str) -> SensorTrend:
        """A copy of one sensor's trend."""
        columns = np.array(self._points.get(name, ())).reshape(-1, len(_Point._fields)).T
        columns[0] -= self._newest_s
        return SensorTrend(*columns[:, columns[0] >= -TREND_S])

    def markers(self, origin_s: float) -> list[tuple[float, str]]:
        """The time and text of each marker within the trend. `origin_s` is the results' 0 s on the markers' clock."""
        markers = [(marker.start_s - origin_s - self._newest_s, marker.text) for marker in self._markers.copy()]
        return [(time_s, text) for time_s, text in markers if -TREND_S < time_s <= 0]
