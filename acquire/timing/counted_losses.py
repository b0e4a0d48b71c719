"""Losses that a stream's counter shows, and that are too short for its stamps to show."""

import math

import numpy as np

from acquire.timing.sample_clock import BRIDGE_S, Block

_SHORTEST_WRAP = 16


class CountedLosses:
    """Puts a stand-in for each lost sample before the clock, so that it counts rightly, and takes it out afterwards.

    Only holes that can be bridged are filled. Longer ones show in the stamps.
    """

    def __init__(self, rate_hz: float) -> None:
        self._period_s = 1 / rate_hz
        self._longest_hole = max(1, int(BRIDGE_S * rate_hz) - 1)
        self._last_counts = np.full(2, np.nan)
        self._last_stamp = -math.inf
        self._lost = 0
        self._starts_run = False

    def fill(self, stamps: np.ndarray, data: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The stamps (samples,) and data (samples, channels) with stand-ins, which a further, last column marks."""
        missing = self._missing_before(counts.astype(float))  # (samples,)
        source = np.repeat(np.arange(len(stamps)), missing + 1)
        places_ahead = np.cumsum(missing + 1)[source] - 1 - np.arange(len(source))  # 0 for a true sample
        stamps_before = np.append(self._last_stamp, stamps)
        self._last_stamp = stamps_before[-1]
        stand_in_stamps = np.maximum(stamps[source] - places_ahead * self._period_s, stamps_before[source])
        is_stand_in = places_ahead > 0
        return np.where(is_stand_in, stand_in_stamps, stamps[source]), np.column_stack([data[source], is_stand_in])

    def _missing_before(self, counts: np.ndarray) -> np.ndarray:
        """A counter wraps at a power of two. It is believed only after a step of 1, since some count otherwise."""
        counts = np.append(self._last_counts, counts)
        self._last_counts = counts[-2:]
        with np.errstate(invalid="ignore", over="ignore"):
            wraps = 2 ** np.ceil(np.log2(np.maximum(counts[:-1] + 1, _SHORTEST_WRAP)))
            steps = np.diff(counts)
            steps = np.where(steps < 0, steps + wraps, steps)
        is_hole = (steps[:-1] == 1) & (steps[1:] > 1) & (steps[1:] <= self._longest_hole + 1)
        return np.where(is_hole, steps[1:] - 1, 0).astype(int)

    def without_stand_ins(self, blocks: list[Block]) -> list[Block]:
        """The clock's blocks without the stand-ins, which count as lost, and without their column."""
        kept = []
        for block in blocks:
            is_true = block.data[:, -1] == 0
            self._lost += block.lost + int(np.count_nonzero(~is_true))
            self._starts_run |= block.starts_run
            if is_true.any():
                samples = block.position[is_true], block.times[is_true], block.data[is_true, :-1]
                kept.append(Block(*samples, self._starts_run, self._lost, block.rate_hz, block.mended))
                self._lost = 0
                self._starts_run = False
        return kept
