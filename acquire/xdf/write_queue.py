"""Bytes on their way into a file, which outlast a write that fails."""

from collections import deque
from typing import BinaryIO


class WriteQueue:
    """Batches of bytes that are yet to be written to an unbuffered file, in order. It has no lock.

    It has no bound of its own and drops nothing: its owner watches `unsaved_bytes` and stops adding.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._batches: deque[bytes] = deque()
        self.unsaved_bytes = 0
        """The size of all batches that are not yet written whole."""
        self._saved_bytes = 0
        """The size of all batches that are."""
        self._written_of_oldest = 0
        """How many bytes of the oldest unsaved batch are in the file already."""

    def add(self, batch: bytes) -> None:
        """Queue a batch for the next `save`."""
        if batch:
            self._batches.append(batch)
            self.unsaved_bytes += len(batch)

    def save(self) -> None:
        """Write all batches. If that raises OSError, the next call goes on at the very byte where this one failed."""
        while self._batches:
            oldest = self._batches[0]
            self._written_of_oldest += self._file.write(oldest[self._written_of_oldest :])
            if self._written_of_oldest == len(oldest):
                self._batches.popleft()
                self._saved_bytes += len(oldest)
                self.unsaved_bytes -= len(oldest)
                self._written_of_oldest = 0

    def cut_off_partial_batch(self) -> None:
        """Before closing: shorten the file to its whole batches, if the last one was written only in part."""
        if self._written_of_oldest:
            self._file.truncate(self._saved_bytes)
