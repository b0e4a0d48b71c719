"""The lowest and highest raw value of each channel in each short step of a recording, and its gaps."""

import math

import numpy as np

from acquire.events import Stream
from acquire.recordings.spans import Span
from acquire.timing.sample_clock import LOOKAHEAD_S
from realtime.display.model.trace_buffer import LARGEST_VALUE

_FINEST_STEP_S = 0.05
_MOST_STEPS = 2**17
_MOST_CELLS = 2**22
"""Of all channels together, which bounds the memory at 32 MB."""
_GAP_PERIODS = 3
_MOST_GAPS = 10_000


def outline_step_s(duration_s: float, channel_count: int) -> float:
    """The finest step that the memory allows."""
    return max(_FINEST_STEP_S, duration_s / min(_MOST_STEPS, _MOST_CELLS // channel_count))


class Outline:
    """That of one stream. One thread adds samples in order, while another may draw what there is so far."""

    def __init__(self, stream: Stream, duration_s: float, step_s: float) -> None:
        self.step_s = step_s
        shape = (len(stream.channels), math.ceil(duration_s / step_s) + 1)
        self._low = np.full(shape, np.nan, np.float32)
        self._high = np.full(shape, np.nan, np.float32)
        self._swings = np.zeros(len(stream.channels))
        self.gaps: list[Span] = []
        """Where no channel has a sample. Shorter ones than 0.6 s cannot be told from samples that came in a batch."""
        self._shortest_gap_s = max(LOOKAHEAD_S, _GAP_PERIODS / stream.rate_hz if stream.rate_hz else 0.0)
        self._newest_s = 0.0
        self._duration_s = duration_s

    def add(self, times_s: np.ndarray, data: np.ndarray) -> None:
        """Take the next samples: rising times from the recording's start, (samples,), and (channels, samples)."""
        steps = np.clip(times_s / self.step_s, 0, self._low.shape[1] - 1).astype(int)
        firsts = np.flatnonzero(np.diff(steps, prepend=-1))
        low = np.fmin.reduceat(data, firsts, axis=1).astype(float)
        high = np.fmax.reduceat(data, firsts, axis=1).astype(float)
        is_unsound = ~((np.abs(low) < LARGEST_VALUE) & (np.abs(high) < LARGEST_VALUE))
        low[is_unsound] = high[is_unsound] = np.nan
        own = steps[firsts]
        self._low[:, own] = np.fmin(self._low[:, own], low)
        self._high[:, own] = np.fmax(self._high[:, own], high)
        self._swings += np.nansum(np.abs(np.diff(high, axis=1)) + (high - low)[:, 1:], axis=1)
        is_missing = np.isnan(data).all(axis=0) if np.isnan(data[0]).any() else None
        self._find_gaps(times_s if is_missing is None else times_s[~is_missing])

    def finish(self) -> None:
        """All samples have been added, so a stream that ends early has a last gap."""
        self._find_gaps(np.array([self._duration_s]))

    def _find_gaps(self, times_s: np.ndarray) -> None:
        times_s = np.append(self._newest_s, times_s)
        self._newest_s = float(times_s[-1])
        before_gaps = np.flatnonzero(np.diff(times_s) > self._shortest_gap_s)[: _MOST_GAPS - len(self.gaps)]
        self.gaps = self.gaps + [Span(float(times_s[index]), float(times_s[index + 1])) for index in before_gaps]

    def swing(self, column: int) -> float:
        """A measure of how much a channel moves, by which a sensor's liveliest axis is chosen."""
        return float(self._swings[column])

    def of(self, column: int, view: Span, most_points: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The times, and the lowest and highest values from each to the next; each (points,)."""
        first = int(view.start_s / self.step_s)
        stop = min(math.ceil(view.stop_s / self.step_s) + 1, self._low.shape[1])
        stride = math.ceil((stop - first) / most_points)
        first -= first % stride  # so that the picture does not shimmer as it moves
        starts = np.arange(0, stop - first, stride)
        low = np.fmin.reduceat(self._low[column, first:stop], starts)
        high = np.fmax.reduceat(self._high[column, first:stop], starts)
        return (first + starts) * self.step_s, low.astype(float), high.astype(float)
