"""The newest raw samples, for the traces. They come straight from the chunks, so the analysis never delays them."""

from collections import deque
from copy import deepcopy
from threading import Lock
from typing import NamedTuple

import numpy as np

from acquire.events import Chunk, Event, Jump, Marker, Stream
from acquire.recordings.conditions import is_trigger
from acquire.ring_buffer import RingBuffer
from acquire.timing.sample_clock import LOOKAHEAD_S
from realtime.display.model.frame import ShownSensor

SPAN_S = 5.0
"""How much signal the traces show."""

_UNDECLARED_HZ = 2000.0
"""The rate for which room is made when a stream declares none."""
_SPARE_ROOM = 1.1
_MOST_MARKERS = 20
_LARGEST_VALUE = 1e15
"""Anything larger is no measurement, and is drawn as a gap."""


class _Recent(NamedTuple):
    """One stream's newest samples. The oldest are overwritten."""

    times_s: RingBuffer
    """(samples, 1) on the common clock."""
    samples: RingBuffer
    """(samples, channels) as they came."""


class TraceBuffer:
    """The last few seconds of every stream. Call it with each event; any thread may write, and any may read."""

    def __init__(self) -> None:
        self.newest_s = -np.inf
        """The time of the newest sample of any stream."""
        self._lock = Lock()
        self._recent: dict[Stream, _Recent] = {}
        self._markers: deque[Marker] = deque(maxlen=_MOST_MARKERS)

    def __call__(self, event: Event) -> None:
        with self._lock:
            if isinstance(event, Jump):
                self._recent = {}
                self._markers.clear()
                self.newest_s = -np.inf
            elif isinstance(event, Marker) and not is_trigger(event):
                self._markers.append(event)
            elif isinstance(event, Chunk) and len(event.stamps):
                self._append(event)

    def _append(self, chunk: Chunk) -> None:
        if chunk.stream not in self._recent:
            rate_hz = chunk.stream.rate_hz or _UNDECLARED_HZ
            capacity = int(rate_hz * SPAN_S * _SPARE_ROOM) + 2
            self._recent[chunk.stream] = _Recent(RingBuffer(capacity, 1), RingBuffer(capacity, chunk.data.shape[1]))
        recent = self._recent[chunk.stream]
        recent.times_s.append(chunk.stamps[:, None] + chunk.offset_s)
        recent.samples.append(chunk.data)
        self.newest_s = max(self.newest_s, chunk.stop_s)

    def snapshot(self) -> "TraceBuffer":
        """A copy that stays as it is, for a frozen picture."""
        copy = TraceBuffer()
        with self._lock:
            copy._recent = {stream: deepcopy(recent) for stream, recent in self._recent.items()}
            copy._markers = self._markers.copy()
            copy.newest_s = self.newest_s
        return copy

    def markers(self) -> list[tuple[float, str]]:
        """The time and text of each marker within the span. The newest sample is at 0 s."""
        with self._lock:
            markers = [(marker.start_s - self.newest_s, marker.text) for marker in self._markers]
        return [(time_s, text) for time_s, text in markers if -SPAN_S < time_s <= 0]

    def trace(self, shown: ShownSensor, *, centred: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """A sensor's times and values within the span, each (samples,). The newest sample of any stream is at 0 s.

        Values are along the principal axis, less their mean if `centred`, and NaN at a gap.
        """
        with self._lock:
            if shown.stream not in self._recent:
                return np.empty(0), np.empty(0)
            recent = self._recent[shown.stream]
            stop = recent.times_s.stop
            start = max(0, stop - recent.times_s.capacity)
            times_s = recent.times_s.read(start, stop)[:, 0] - self.newest_s
            axes = recent.samples.read(start, stop, list(shown.weights))  # (samples, axes)
            values = axes @ list(shown.weights.values())

        after_gaps = np.flatnonzero(np.abs(np.diff(times_s)) > LOOKAHEAD_S) + 1
        if not shown.stream.uneven:
            times_s = _spread_evenly(times_s, after_gaps)
        values[after_gaps] = np.nan
        values = np.where(np.abs(values) < _LARGEST_VALUE, values, np.nan)

        in_span = times_s > -SPAN_S
        values = values[in_span]
        if centred and np.isfinite(values).any():
            values = values - np.nanmean(values)
        return times_s[in_span], values


def _spread_evenly(times_s: np.ndarray, after_gaps: np.ndarray) -> np.ndarray:
    """Stamps may come in bunches, so each unbroken stretch gets even times between its first and its last."""
    stretches = np.split(times_s, after_gaps)
    return np.concatenate([np.linspace(stretch[0], stretch[-1], len(stretch)) for stretch in stretches])
