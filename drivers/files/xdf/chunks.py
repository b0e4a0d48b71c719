"""Finds the chunks of an XDF file, past damage and up to a cut.

A chunk is its length, a tag of 2 bytes, for some tags a stream id of 4 bytes, and its content.
"""

import os
import struct
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from acquire.xdf.encoder import BOUNDARY, MAGIC, Tag

FIRST_POSITION = len(MAGIC)
LONGEST_VARINT_BYTES = 9
LARGEST_TIME_S = 1e15
"""A larger stamp or clock offset is damage."""

_TAG = struct.Struct("<H")
_STREAM_ID = struct.Struct("<I")
_CLOCK_OFFSET = struct.Struct("<dd")
_LONGEST_PREFIX_BYTES = LONGEST_VARINT_BYTES + _TAG.size + _STREAM_ID.size
_TAGS_WITH_STREAM_ID = (Tag.STREAM_HEADER, Tag.SAMPLES, Tag.CLOCK_OFFSET, Tag.STREAM_FOOTER)
_HIGHEST_TAG = 255
"""Unknown tags up to this may come from a later version of the format. A higher one is damage."""
_SEARCH_BYTES = 2**20
_ALL = slice(None)
_LENGTH = struct.Struct("<I")
_SMALL_BLOCK_BYTES = 2**15
_LARGE_BLOCK_BYTES = 2**19
_FEW_CHUNKS = 4
"""A block with no more than this is followed by a small one, since it is mostly samples that are not needed yet."""


class ChunkPlace(NamedTuple):
    """What a chunk is, and where in the file its content lies."""

    tag: int
    stream_id: int
    """0 for a chunk that belongs to no stream."""
    start: int
    stop: int
    cut: bool
    """The file ends within the chunk, at `stop`."""

    @property
    def size(self) -> int:
        """The bytes of content that the file holds."""
        return self.stop - self.start

    @property
    def is_clock_offset(self) -> bool:
        """Whether it is a whole ClockOffset chunk."""
        return self.tag == Tag.CLOCK_OFFSET and self.size == _CLOCK_OFFSET.size


class ChunkTable(NamedTuple):
    """The places of consecutive chunks, as arrays of (chunks,)."""

    tags: np.ndarray
    stream_ids: np.ndarray
    starts: np.ndarray
    stops: np.ndarray
    cut: bool = False
    """A chunk that is cut is a table by itself."""

    @classmethod
    def of(cls, place: ChunkPlace) -> "ChunkTable":
        """The table of one chunk."""
        tags, stream_ids, starts, stops = np.array(place[:4])[:, None]
        return cls(tags, stream_ids, starts, stops, place.cut)

    @property
    def stop(self) -> int:
        """Where the last chunk ends."""
        return int(self.stops[-1])

    def places(self, rows: np.ndarray | slice = _ALL) -> list[ChunkPlace]:
        """Those of some rows, by default of all."""
        columns = [column[rows].tolist() for column in (self.tags, self.stream_ids, self.starts, self.stops)]
        return [
            ChunkPlace(tag, stream_id, start, stop, self.cut)
            for tag, stream_id, start, stop in zip(*columns, strict=True)
        ]


class ClockOffset(NamedTuple):
    """What must be added to a stream's clock to give the recorder's, as measured at `time_s` on the stream's clock."""

    time_s: float
    offset_s: float


def read_between(file: BinaryIO, start: int, stop: int) -> bytes:
    """The bytes from `start` up to `stop`, or up to the file's end."""
    file.seek(start)
    return file.read(stop - start)


def read_clock_offset(file: BinaryIO, place: ChunkPlace) -> ClockOffset:
    """The content of a chunk for which `is_clock_offset` holds."""
    return ClockOffset(*_CLOCK_OFFSET.unpack(read_between(file, place.start, place.stop)))


def read_varint(data: bytes, position: int) -> tuple[int, int]:
    """XDF's variable-length integer, whose first byte tells how many follow: its value, and the position after it.

    Raises IndexError at the end of the data, and ValueError for an impossible first byte.
    """
    width = data[position]
    if width not in (1, 4, 8):
        raise ValueError("bad length field")
    stop = position + 1 + width
    if stop > len(data):
        raise IndexError
    return int.from_bytes(data[position + 1 : stop], "little"), stop


def find_chunks(
    file: BinaryIO, report: Callable[[str], None] = lambda text: None, position: int = FIRST_POSITION
) -> Iterator[ChunkPlace]:
    """Every chunk in turn, from the one at `position` on.

    Damage is skipped up to the next Boundary chunk; `report` is told of it, and of a cut.
    """
    for table in find_tables(file, report, position):
        yield from table.places()


def find_tables(
    file: BinaryIO, report: Callable[[str], None] = lambda text: None, position: int = FIRST_POSITION
) -> Iterator[ChunkTable]:
    """The same, many at a time. An hour that was recorded live has 300,000 chunks."""
    file_size = os.fstat(file.fileno()).st_size
    block_bytes = _SMALL_BLOCK_BYTES
    while position < file_size:
        table = _whole_chunks_in(read_between(file, position, position + block_bytes), position, file_size)
        block_bytes = _LARGE_BLOCK_BYTES if len(table.tags) > _FEW_CHUNKS else _SMALL_BLOCK_BYTES
        try:
            if not len(table.tags):
                table = ChunkTable.of(_chunk_at(file, position, file_size))
        except (IndexError, struct.error):
            report(f"It is cut short: its last {file_size - position} bytes are an unfinished chunk without samples.")
            return
        except ValueError:
            resume_at = _after_next_boundary(file, position) or file_size
            report(f"It is damaged at byte {position}: {resume_at - position} bytes were skipped.")
            position = resume_at
        else:
            yield table
            position = table.stop


def _whole_chunks_in(block: bytes, position: int, file_size: int) -> ChunkTable:
    """The chunks that begin in a block, which lies at `position`, up to the first that is cut, damaged or huge."""
    edges = [0]
    index = 0
    last_index = len(block) - _LONGEST_PREFIX_BYTES
    while index <= last_index and (width := block[index]) in (1, 4):
        index += 1 + width + (block[index + 1] if width == 1 else _LENGTH.unpack_from(block, index + 1)[0])
        edges.append(index)

    octets = np.frombuffer(block, np.uint8)
    heads = np.array(edges[:-1], int)
    after_lengths = heads + 1 + octets[heads]
    tags = integers_at(octets, after_lengths, _TAG.size)
    has_id = np.isin(tags, _TAGS_WITH_STREAM_ID)
    stream_ids = has_id * integers_at(octets, after_lengths + _TAG.size, _STREAM_ID.size)
    starts = position + after_lengths + _TAG.size + has_id * _STREAM_ID.size
    stops = position + np.array(edges[1:], int)
    is_sound = (tags <= _HIGHEST_TAG) & (starts <= stops) & (stops <= file_size)
    sound = slice(int(np.append(is_sound, False).argmin()))
    return ChunkTable(tags[sound], stream_ids[sound], starts[sound], stops[sound])


def integers_at(octets: np.ndarray, starts: np.ndarray, size: int) -> np.ndarray:
    """(starts,): the little-endian unsigned integers of `size` bytes, at most 4, that begin there."""
    return np.asarray(octets[starts[:, None] + np.arange(size)] @ 256 ** np.arange(size))


def _chunk_at(file: BinaryIO, position: int, file_size: int) -> ChunkPlace:
    """Raises IndexError or struct.error if the file ends before the content begins, and ValueError for damage."""
    prefix = read_between(file, position, position + _LONGEST_PREFIX_BYTES)
    length, used = read_varint(prefix, 0)
    stop = position + used + length
    (tag,) = _TAG.unpack_from(prefix, used)
    used += _TAG.size
    stream_id = 0
    if tag in _TAGS_WITH_STREAM_ID:
        (stream_id,) = _STREAM_ID.unpack_from(prefix, used)
        used += _STREAM_ID.size
    start = position + used

    if stop < start or tag > _HIGHEST_TAG:
        raise ValueError("impossible chunk")
    if stop <= file_size:
        return ChunkPlace(tag, stream_id, start, stop, cut=False)
    if _after_next_boundary(file, position) is not None:
        raise ValueError("the file goes on, so the chunk is not cut and its length is wrong")
    return ChunkPlace(tag, stream_id, start, file_size, cut=True)


def _after_next_boundary(file: BinaryIO, position: int) -> int | None:
    """The position after the next Boundary chunk, if there is one."""
    while True:
        block = read_between(file, position, position + _SEARCH_BYTES)
        if len(block) < len(BOUNDARY):
            return None
        found = block.find(BOUNDARY)
        if found >= 0:
            return position + found + len(BOUNDARY)
        position += len(block) - len(BOUNDARY) + 1  # blocks overlap, so that no boundary is split between two
