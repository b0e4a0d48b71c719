"""Matrices of shape (rows, columns) that are read a block of rows at a time, so that they need not fit in memory."""

import os
import tempfile
import weakref
from collections.abc import Iterator
from threading import Lock
from typing import NamedTuple, Protocol

import numpy as np

_BLOCK_VALUES = 2**18
_FEWEST_BLOCK_ROWS = 16
_SPOOL_MEMORY_BYTES = 16 * 2**20
_FLOAT_BYTES = 8


class Rows(Protocol):
    """A matrix that can be sliced by rows: a NumPy array, a `Spool`, or a reader's view of its file."""

    @property
    def shape(self) -> tuple[int, ...]:
        """(rows, columns)."""

    def __getitem__(self, rows: slice, /) -> np.ndarray: ...


class RowMarker(NamedTuple):
    """A marker that is placed by a row of a matrix and not by a time."""

    row: int
    text: str


class Spool:
    """Rows of float64 that can be appended to, kept in a nameless temporary file once they outgrow 16 MB."""

    def __init__(self, width: int) -> None:
        self._file = tempfile.SpooledTemporaryFile(_SPOOL_MEMORY_BYTES)  # noqa: SIM115 (lives as long as the spool)
        weakref.finalize(self, self._file.close)
        self._reading = Lock()
        """Several threads may read at once, and the file has only one position."""
        self.shape: tuple[int, ...] = (0, width)

    def append(self, rows: np.ndarray) -> None:
        """Add `rows`, of shape (rows, width), at the end."""
        length, width = self.shape
        self._file.seek(0, os.SEEK_END)
        self._file.write(np.ascontiguousarray(rows, float).tobytes())
        self.shape = (length + len(rows), width)

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        length, width = self.shape
        start, stop, _ = rows.indices(length)
        row_bytes = _FLOAT_BYTES * width
        with self._reading:
            self._file.seek(start * row_bytes)
            content = self._file.read((stop - start) * row_bytes)
        return np.frombuffer(content).reshape(-1, width)


class FirstRows:
    """A view of the first `count` rows of a matrix."""

    def __init__(self, rows: Rows, count: int) -> None:
        self._rows = rows
        self.shape: tuple[int, ...] = (count, rows.shape[1])

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        return self._rows[slice(*rows.indices(self.shape[0]))]


def blocks(rows: Rows, first_row: int = 0) -> Iterator[tuple[int, np.ndarray]]:
    """The matrix in blocks of about 2 MB: the number of each block's first row, and its (rows, columns) as float64."""
    block_rows = max(_FEWEST_BLOCK_ROWS, _BLOCK_VALUES // rows.shape[1])
    for start in range(first_row, rows.shape[0], block_rows):
        yield start, np.asarray(rows[start : start + block_rows], float)
