"""Times the rows of a table by a device's wrapping counter, so that samples lost on the radio leave a gap."""

from collections.abc import Callable, Sequence

import numpy as np

from acquire.events import Channel
from drivers.files.matrix import ColumnGroup
from drivers.files.rows import Rows, Spool, blocks

EARLY_ROWS = 4096
"""How a device fills its rows is learnt from this many."""

_LARGEST_COUNT = 2**40
"""A larger value is damage."""
_STEADY_SHARE = 0.6
"""A counter is trusted if more than this share of its steps are the usual one."""
_UNSEEN_WRAP = 2.0**16
"""A counter that does not wrap in the early rows is taken to have 16 bits."""


class SampleCounter:
    """Turns a wrapping counter into sample numbers. One that does not count steadily is ignored."""

    def __init__(self, early_counts: np.ndarray) -> None:
        """Learn the counter's step and its wrap from its first values, (rows,)."""
        counts = early_counts[np.abs(early_counts) < _LARGEST_COUNT]
        steps = np.diff(counts)
        self._step = float(np.median(steps)) if len(steps) else 0.0
        self.is_steady = self._step >= 1 and np.mean(steps == self._step) > _STEADY_SHARE
        self._wrap = float(np.ptp(counts)) + self._step if (steps < 0).any() else _UNSEEN_WRAP
        self._last_count = np.nan
        self._last_number = -1.0

    def number(self, counts: np.ndarray) -> np.ndarray:
        """The sample numbers of the next rows, (rows,). They begin at 0, and always rise."""
        advances = np.ones(len(counts))
        if self.is_steady:
            with np.errstate(invalid="ignore", over="ignore"):
                steps = np.diff(counts, prepend=self._last_count) % self._wrap
                counted = np.round(steps / self._step)
            advances = np.where(counted >= 1, counted, 1.0)
        numbers = self._last_number + np.cumsum(advances)
        self._last_count = counts[-1]
        self._last_number = numbers[-1]
        return numbers


class NumberedSamples:
    """A table's samples in physical units, each row with its sample number."""

    def __init__(self, rows: Rows, channel_count: int, convert: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> None:
        """Go through `rows`, whose first column is the counter.

        `convert` gets each block in turn, (rows, columns), with its sample numbers, (rows,). It returns the block's
        samples, (rows, channel_count).
        """
        counter = SampleCounter(rows[:EARLY_ROWS][:, 0])
        self._spool = Spool(1 + channel_count)  # the number, then the samples
        for _, block in blocks(rows):
            numbers = counter.number(block[:, 0])
            self._spool.append(np.column_stack([numbers, convert(block, numbers)]))

    def group(self, name: str, channels: Sequence[Channel], rate_hz: float, first_channel: int = 0) -> ColumnGroup:
        """A stream of adjacent channels, from `first_channel` of those that `convert` returned."""
        first_column = 1 + first_channel
        return ColumnGroup(
            name,
            self._spool,
            columns=range(first_column, first_column + len(channels)),
            channels=tuple(channels),
            rate_hz=rate_hz,
            time_column=0,
            time_unit_s=1 / rate_hz,
        )
