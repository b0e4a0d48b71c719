"""The data records of an EDF or BDF file, a batch at a time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from drivers.files.edf.header import Header

_BATCH_BYTES = 2**20


class Records:
    """The whole records that follow a file's header."""

    def __init__(self, path: Path, header: Header) -> None:
        self._path = path
        self._header = header
        self.count = (path.stat().st_size - header.size_bytes) // header.record_bytes
        """As many as the file holds, but no more than it declares."""
        if header.declared_records > 0:
            self.count = min(self.count, header.declared_records)

    def batches(self, first_record: int = 0) -> Iterator[tuple[int, np.ndarray]]:
        """The number of each batch's first record, and its bytes as (records, samples, bytes of a sample)."""
        record_bytes = self._header.record_bytes
        batch_records = max(1, _BATCH_BYTES // record_bytes)
        with self._path.open("rb") as file:
            file.seek(self._header.size_bytes + first_record * record_bytes)
            for start in range(first_record, self.count, batch_records):
                count = min(batch_records, self.count - start)
                content = np.frombuffer(file.read(count * record_bytes), np.uint8)
                yield start, content.reshape(count, -1, self._header.sample_bytes)


def digital_values(batch: np.ndarray) -> np.ndarray:
    """A batch's bytes as signed little-endian integers of 16 or 24 bits, (records, samples)."""
    if batch.shape[-1] == 2:
        return batch.view("<i2")[..., 0]
    # NumPy has no 24-bit integer: add a lowest byte, and shift it out again, which keeps the sign.
    padded = np.pad(batch, ((0, 0), (0, 0), (1, 0)))
    return padded.view("<i4")[..., 0] >> 8
