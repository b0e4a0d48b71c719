"""What became of one stream's samples: how many came, how many were lost, and their faults over time."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from acquire.timing.sample_clock import Block
from realtime.conditioning.quality import Fault


class Health(NamedTuple):
    """Counts from the start up to the end of a window, and each channel's faults within it."""

    samples: int
    lost: int
    rate_hz: float | None
    faults: np.ndarray
    flat_share: np.ndarray


class _Entry(NamedTuple):
    first_s: float
    last_s: float
    size: int
    samples: int
    lost: int
    rate_hz: float
    faults: np.ndarray


class HealthLog:
    """One entry a block. Answers depend on the window alone, not on how far ahead the stream has got."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._entries: list[_Entry] = []

    def add(self, block: Block, faults: np.ndarray, from_s: float) -> None:
        """Enter a block. Samples before `from_s` only lead up to what is analysed, and are not counted."""
        early = int(np.searchsorted(block.times, from_s - 1e-6))
        if early < len(block.times):
            samples, lost = (self._entries[-1].samples, self._entries[-1].lost) if self._entries else (0, 0)
            size = len(block.times) - early
            first_s, last_s = float(block.times[early]), float(block.times[-1])
            self._entries.append(
                _Entry(first_s, last_s, size, samples + size, lost + block.lost, block.rate_hz, faults)
            )

    def forget(self, before_s: float) -> None:
        del self._entries[: max(0, bisect_left(self._entries, before_s, key=lambda e: e.last_s) - 1)]

    def over(self, start_s: float, stop_s: float) -> Health:
        stop = bisect_right(self._entries, stop_s - 1e-6, key=lambda entry: entry.first_s)
        start = bisect_left(self._entries, start_s, key=lambda entry: entry.last_s)
        if not stop:
            return Health(0, 0, None, np.zeros(self._width, np.uint8), np.zeros(self._width))
        last = self._entries[stop - 1]
        beyond = min(last.size, max(0, int((last.last_s - stop_s + 1e-6) * last.rate_hz + 1)))
        stack = np.array([entry.faults for entry in self._entries[min(start, stop - 1) : stop]])
        flat_share = (stack & Fault.FLAT.value).mean(axis=0)
        # A quiet sensor may hold one value for a moment; that counts only while it lasts, or if it is often.
        flat = ((flat_share > 0.25) | (last.faults & Fault.FLAT.value > 0)).astype(np.uint8)
        faults = (
            np.bitwise_or.reduce(stack) & ~np.uint8(Fault.FLAT | Fault.RATE) | flat | last.faults & Fault.RATE.value
        )
        return Health(last.samples - beyond, last.lost, float(last.rate_hz), faults, flat_share)
