"""A preallocated ring of rows, addressed by a running index."""

import numpy as np


class RingBuffer:
    """Holds the newest `capacity` rows of `width` values each. It has no lock.

    A row keeps its index for good, however often the ring wraps. On overflow the oldest rows are overwritten.
    Rows that were overwritten, skipped or not written yet read as NaN.
    """

    def __init__(self, capacity: int, width: int, dtype: type = np.float64) -> None:
        self._rows: np.ndarray = np.full((capacity, width), np.nan, dtype)
        """Shape (capacity, width). The row of index i lies in slot i % capacity."""
        self.capacity = capacity
        self.stop = 0
        """One past the index of the newest row."""

    def write(self, start: int, rows: np.ndarray) -> None:
        """Put `rows`, shape (rows, width), at the indices from `start` on. Rows too old to be held are dropped."""
        stop = start + len(rows)
        if stop > self.stop:
            skipped = np.arange(max(self.stop, stop - self.capacity), start)
            self._rows[skipped % self.capacity] = np.nan  # their slots still hold older rows
            self.stop = stop
        first_kept = max(start, self.stop - self.capacity)
        if first_kept < stop:
            slots = np.arange(first_kept, stop) % self.capacity
            self._rows[slots] = rows[first_kept - start :]

    def append(self, rows: np.ndarray) -> None:
        """Put `rows`, shape (rows, width), after the newest row."""
        self.write(self.stop, rows)

    def read(self, start: int, stop: int, columns: list[int] | None = None) -> np.ndarray:
        """A copy of the rows from `start` up to `stop`, shape (stop - start, columns); by default of all columns."""
        indices = np.arange(start, stop)
        slots = indices % self.capacity
        rows = self._rows.take(slots, axis=0) if columns is None else self._rows[slots[:, None], columns]
        is_not_held = (indices >= self.stop) | (indices < self.stop - self.capacity)
        rows[is_not_held] = np.nan
        return rows
