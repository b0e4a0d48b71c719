"""A preallocated ring of rows, addressed by a running index."""

import numpy as np


class RingBuffer:
    """Holds the newest `capacity` rows. Older rows are overwritten; rows never written read as NaN."""

    def __init__(self, capacity: int, width: int, dtype: type = np.float64) -> None:
        self._rows: np.ndarray = np.full((capacity, width), np.nan, dtype)
        self.capacity = capacity
        self.stop = 0
        """One past the index of the newest row."""

    def write(self, start: int, rows: np.ndarray) -> None:
        """Put `rows` at indices from `start` on. Rows too old to be held are dropped."""
        stop = start + len(rows)
        if stop > self.stop:
            self._rows[np.arange(max(self.stop, stop - self.capacity), start) % self.capacity] = np.nan
            self.stop = stop
        first = max(start, self.stop - self.capacity)
        if first < stop:
            self._rows[np.arange(first, stop) % self.capacity] = rows[first - start :]

    def append(self, rows: np.ndarray) -> None:
        self.write(self.stop, rows)

    def read(self, start: int, stop: int, columns: list[int] | None = None) -> np.ndarray:
        """A copy of the rows from `start` up to `stop`."""
        index = np.arange(start, stop)
        rows = (
            self._rows[index % self.capacity]
            if columns is None
            else self._rows[(index % self.capacity)[:, None], columns]
        )
        rows[(index >= self.stop) | (index < self.stop - self.capacity)] = np.nan
        return rows
