"""The chunks of an XDF file, read one at a time, past damage and up to a cut."""

import os
import struct
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from acquire.xdf.encoder import BOUNDARY, MAGIC, Tag, sample_type

LONGEST_HEADER = 16 * 2**20
_SEARCH_BYTES = 2**20
_BATCH_BYTES = 4 * 2**20
_WITH_ID = (Tag.STREAM_HEADER, Tag.SAMPLES, Tag.CLOCK_OFFSET, Tag.STREAM_FOOTER)


class Place(NamedTuple):
    """Where a chunk's content lies, after its tag and stream id. `cut` if the file ends within it."""

    tag: int
    key: int
    start: int
    stop: int
    cut: bool


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """The value and the position after it. Raises IndexError at the end of the data."""
    width = data[at]
    if width not in (1, 4, 8):
        raise ValueError("bad length field")
    if at + 1 + width > len(data):
        raise IndexError
    return int.from_bytes(data[at + 1 : at + 1 + width], "little"), at + 1 + width


def read_at(file: BinaryIO, start: int, stop: int) -> bytes:
    file.seek(start)
    return file.read(stop - start)


def places(file: BinaryIO, report: Callable[[str], None] = lambda text: None) -> Iterator[Place]:
    size, at = os.fstat(file.fileno()).st_size, len(MAGIC)
    while at < size:
        head = read_at(file, at, at + 15)
        try:
            length, used = _varint(head, 0)
            (tag,) = struct.unpack_from("<H", head, used)
            (key,) = struct.unpack_from("<I", head, used + 2) if tag in _WITH_ID else (0,)
            start, stop = at + used + (6 if tag in _WITH_ID else 2), at + used + length
            if stop < start or tag > 255 or (stop > size and _next_boundary(file, at) is not None):
                raise ValueError("impossible chunk")
        except (IndexError, struct.error):
            report(f"It is cut short: its last {size - at} bytes are an unfinished chunk without samples.")
            return
        except ValueError:
            resume = _next_boundary(file, at)
            report(f"It is damaged at byte {at}: {(resume or size) - at} bytes were skipped.")
            at = resume or size
            continue
        yield Place(tag, key, start, min(stop, size), stop > size)
        at = stop


def _next_boundary(file: BinaryIO, at: int) -> int | None:
    while len(block := read_at(file, at, at + _SEARCH_BYTES)) >= len(BOUNDARY):
        if (found := block.find(BOUNDARY)) >= 0:
            return at + found + len(BOUNDARY)
        at += len(block) - len(BOUNDARY) + 1
    return None


class SampleReader:
    """Reads one stream's Samples chunks, in order, since a sample without a stamp follows the one before."""

    def __init__(self, dtype: str, width: int, rate_hz: float) -> None:
        self._width = width
        self._stamped = None if dtype == "string" else sample_type(dtype, width)
        self._period_s = 1 / rate_hz if rate_hz else 0.0
        self._last = 0.0
        self.missing = 0
        """Samples that were announced but could not be read."""

    def read(self, file: BinaryIO, place: Place) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Stamps and values of the chunk's whole samples, in batches of bounded size."""
        try:
            wanted, used = _varint(read_at(file, place.start, min(place.stop, place.start + 9)), 0)
        except (IndexError, ValueError):
            return
        at = place.start + used
        while wanted and at < place.stop:
            data = read_at(file, at, min(place.stop, at + _BATCH_BYTES))
            stamps, values, used = (
                self._strings(data, wanted) if self._stamped is None else self._numbers(data, wanted, self._stamped)
            )
            if not len(stamps):
                break
            at, wanted = at + used, wanted - len(stamps)
            if not (sane := np.abs(stamps) < 1e15).all():
                stamps, values, self.missing = stamps[sane], values[sane], self.missing + int((~sane).sum())
            if len(stamps):
                self._last = float(stamps[-1])
                yield stamps, values
        self.missing += wanted

    def _numbers(self, data: bytes, wanted: int, stamped: np.dtype) -> tuple[np.ndarray, np.ndarray, int]:
        rows = np.frombuffer(data, stamped, min(wanted, len(data) // stamped.itemsize))
        if len(rows) and (rows["flag"] == 8).all():
            return rows["stamp"].copy(), rows["values"], rows.nbytes
        size = stamped["values"].itemsize
        stamps: list[float] = []
        parts, at, last = [], 0, self._last
        while len(stamps) < wanted and at < len(data) and data[at] in (0, 8) and at + 1 + data[at] + size <= len(data):
            last = struct.unpack_from("<d", data, at + 1)[0] if data[at] else last + self._period_s
            at += 1 + data[at] + size
            stamps.append(last)
            parts.append(data[at - size : at])
        return np.array(stamps), np.frombuffer(b"".join(parts), stamped["values"]), at

    def _strings(self, data: bytes, wanted: int) -> tuple[np.ndarray, np.ndarray, int]:
        stamps: list[float] = []
        rows, done, last = [], 0, self._last
        try:
            while len(stamps) < wanted and data[done] in (0, 8):
                last = struct.unpack_from("<d", data, done + 1)[0] if data[done] else last + self._period_s
                at, row = done + 1 + data[done], []
                for _ in range(self._width):
                    length, at = _varint(data, at)
                    row.append(data[at : at + length].decode("utf-8", "replace"))
                    at += length
                if at > len(data):
                    break
                done = at
                stamps.append(last)
                rows.append(row)
        except (IndexError, ValueError, struct.error):
            pass
        return np.array(stamps), np.array(rows, dtype=object), done
