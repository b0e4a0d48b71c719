"""The newest raw samples, for the traces. They come straight from the chunks, so the analysis never delays them."""

import math
from collections import deque
from copy import deepcopy
from threading import Lock
from typing import NamedTuple

import numpy as np

from acquire.events import Chunk, Event, Jump, Marker, Stream
from acquire.recordings.conditions import is_for_reading
from acquire.ring_buffer import RingBuffer
from acquire.timing.sample_clock import LOOKAHEAD_S
from realtime.display.model.frame import ShownSensor

SPAN_S = 5.0
"""How much signal the traces show at first."""
SWEEPS_S = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0)
"""What they can be set to."""

_UNDECLARED_HZ = 2000.0
"""The rate for which room is made when a stream declares none."""
_SPARE_ROOM = 1.1
_MOST_VALUES = 4_000_000
"""Of one stream: 30 s of 64 channels at 2048 Hz. A larger one is kept for less than the longest sweep."""
_MOST_MARKERS = 20
LARGEST_VALUE = 1e15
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
            elif isinstance(event, Marker) and is_for_reading(event):
                self._markers.append(event)
            elif isinstance(event, Chunk) and len(event.stamps):
                self._append(event)

    def _append(self, chunk: Chunk) -> None:
        if chunk.stream not in self._recent:
            rate_hz = chunk.stream.rate_hz or _UNDECLARED_HZ
            held_s = np.clip(_MOST_VALUES / (rate_hz * chunk.data.shape[1]), SPAN_S, max(SWEEPS_S))
            capacity = int(rate_hz * held_s * _SPARE_ROOM) + 2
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

    def markers(self, span_s: float = SPAN_S) -> list[tuple[float, str]]:
        """The time and text of each marker within the span. The newest sample is at 0 s."""
        with self._lock:
            markers = [(marker.start_s - self.newest_s, marker.text) for marker in self._markers]
        return [(time_s, text) for time_s, text in markers if -span_s < time_s <= 0]

    def trace(
        self, shown: ShownSensor, *, centred: bool = True, span_s: float = SPAN_S
    ) -> tuple[np.ndarray, np.ndarray]:
        """A sensor's times and values within the span, each (samples,). The newest sample of any stream is at 0 s.

        Values are along the principal axis, less their mean if `centred`, and NaN at a gap.
        """
        return self.weighted_sum(shown.stream, shown.weights, span_s, centred=centred)

    def weighted_sum(
        self, stream: Stream, weights: dict[int, float], span_s: float, *, centred: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same for any of a stream's columns, each with its weight."""
        with self._lock:
            if stream not in self._recent:
                return np.empty(0), np.empty(0)
            recent = self._recent[stream]
            stop = recent.times_s.stop
            start = max(0, stop - recent.times_s.capacity)
            if stream.rate_hz and not stream.uneven:  # twice the span, should the declared rate be too low
                start = max(start, stop - math.ceil(2 * span_s * stream.rate_hz))
            times_s = recent.times_s.read(start, stop)[:, 0] - self.newest_s
            values = recent.samples.read(start, stop, list(weights)) @ list(weights.values())

        times_s, values = for_drawing(stream, times_s, values)
        in_span = times_s > -span_s
        return times_s[in_span], less_mean(values[in_span]) if centred else values[in_span]


def for_drawing(stream: Stream, times_s: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Raw times and values, each (samples,), with even times, and NaN after a gap and for what is no measurement."""
    after_gaps = np.flatnonzero(np.abs(np.diff(times_s)) > LOOKAHEAD_S) + 1
    if not stream.uneven and len(times_s):
        times_s = _spread_evenly(times_s, after_gaps)
    values = np.where(np.abs(values) < LARGEST_VALUE, values, np.nan)
    values[after_gaps] = np.nan
    return times_s, values


def less_mean(values: np.ndarray) -> np.ndarray:
    """Values, some or all of which may be NaN, less the mean of the others."""
    return values - np.nanmean(values) if np.isfinite(values).any() else values


def _spread_evenly(times_s: np.ndarray, after_gaps: np.ndarray) -> np.ndarray:
    """Stamps may come in bunches, so each unbroken stretch gets even times between its first and its last."""
    stretches = np.split(times_s, after_gaps)
    return np.concatenate([np.linspace(stretch[0], stretch[-1], len(stretch)) for stretch in stretches])
