"""Events to the bytes of an XDF 1.0 file.

After four magic bytes the file is a series of XDF chunks: a length, a tag and the content. They are not our
`Chunk` events, though each of those becomes one. All numbers are little-endian.
"""

import struct
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from acquire.events import Chunk, Marker, Stream
from acquire.xdf.stream_xml import Tree, description, format_of, to_xml

MAGIC = b"XDF:"
BOUNDARY = bytes.fromhex("43A546DCCBF5410FB30ED5467383CBE4")
"""The content of every boundary chunk, as the specification fixes it."""
FORMAT_VERSION = 1
"""Of what we put in the file header's `tremorscope` element and in our own streams."""
_STAMP_BYTES = 8
"""Each sample begins with the size of its stamp. XDF also allows 0, for a stamp that is left out."""
_OFFSET_EVERY_S = 5.0
"""A clock offset is repeated this often even if it has not changed, as LabRecorder does."""
_MOST_FOOTER_OFFSETS = 1000
"""A footer repeats only a stream's first clock offsets, so that memory does not grow with the recording."""


class Tag(IntEnum):
    """The types of XDF chunk."""

    FILE_HEADER = 1
    STREAM_HEADER = 2
    SAMPLES = 3
    CLOCK_OFFSET = 4
    BOUNDARY = 5
    STREAM_FOOTER = 6


def sample_type(dtype: str, width: int) -> np.dtype:
    """The layout of one stamped sample of `width` numbers: `flag` (the stamp's size), `stamp` and `values`."""
    value_type = np.dtype(dtype).newbyteorder("<")
    return np.dtype([("flag", "u1"), ("stamp", "<f8"), ("values", value_type, (width,))])


def _length(value: int) -> bytes:
    """XDF's integer of variable size: one byte that says how many follow, and then those."""
    if value < 256:
        return struct.pack("<BB", 1, value)
    return struct.pack("<BI", 4, value)


def _xdf_chunk(tag: Tag, content: bytes) -> bytes:
    tag_bytes = struct.pack("<H", tag)
    return _length(len(tag_bytes) + len(content)) + tag_bytes + content


def boundary() -> bytes:
    """A landmark from which a reader can go on after damage."""
    return _xdf_chunk(Tag.BOUNDARY, BOUNDARY)


def file_header(ours: Tree) -> bytes:
    """The start of a file, with `ours` in the header's `tremorscope` element."""
    header: Tree = {"version": "1.0", "tremorscope": {"format": str(FORMAT_VERSION), **ours}}
    return MAGIC + _xdf_chunk(Tag.FILE_HEADER, to_xml(header))


def _stream_header(stream: Stream) -> Tree:
    """A marker stream is written as one channel of text, at no regular rate."""
    return {
        "name": stream.name,
        "type": stream.type,
        "channel_count": str(len(stream.channels) or 1),
        "nominal_srate": repr(float(stream.rate_hz)) if stream.channels else "0",
        "channel_format": format_of(stream),
        "source_id": stream.source_id,
        "desc": description(stream),
    }


class _ClockOffset(NamedTuple):
    stamp: float
    offset_s: float


@dataclass
class _Written:
    """What has been written of one stream."""

    id_bytes: bytes
    """The stream's id, with which each of its XDF chunks begins."""
    sample_count: int = 0
    first_stamp: float = 0.0
    last_stamp: float = 0.0
    last_offset: _ClockOffset | None = None
    footer_offsets: list[Tree] = field(default_factory=list)

    def clock_offset(self, stamp: float, offset_s: float) -> bytes:
        """The XDF chunk that states the offset from this stamp on; nothing if the last one still serves."""
        last = self.last_offset
        is_due = last is None or last.offset_s != offset_s or stamp - last.stamp > _OFFSET_EVERY_S
        if not is_due:
            return b""
        self.last_offset = _ClockOffset(stamp, offset_s)
        if len(self.footer_offsets) < _MOST_FOOTER_OFFSETS:
            self.footer_offsets.append({"time": repr(stamp), "value": repr(float(offset_s))})
        return _xdf_chunk(Tag.CLOCK_OFFSET, self.id_bytes + struct.pack("<dd", stamp, offset_s))

    def samples(self, stamps: np.ndarray, encoded_samples: bytes) -> bytes:
        """The XDF chunk of these samples, which are counted for the footer."""
        if self.sample_count == 0:
            self.first_stamp = float(stamps[0])
        self.last_stamp = float(stamps[-1])
        self.sample_count += len(stamps)
        return _xdf_chunk(Tag.SAMPLES, self.id_bytes + _length(len(stamps)) + encoded_samples)

    def footer(self) -> bytes:
        """The XDF chunk that sums up the stream."""
        summary: Tree = {
            "first_timestamp": repr(self.first_stamp),
            "last_timestamp": repr(self.last_stamp),
            "sample_count": str(self.sample_count),
            "clock_offsets": {"offset": self.footer_offsets},
        }
        return _xdf_chunk(Tag.STREAM_FOOTER, self.id_bytes + to_xml(summary))


class XdfEncoder:
    """Encodes the streams of one file. Each method returns the bytes to write next; there is no I/O and no lock.

    Every stamp is written as it came, and a stream's clock offset whenever that changes.
    """

    def __init__(self) -> None:
        self._written: dict[Stream, _Written] = {}

    @property
    def ids(self) -> dict[Stream, int]:
        """Each stream's id in the file, counted from 1 in the order of opening."""
        return {stream: number for number, stream in enumerate(self._written, 1)}

    def open(self, stream: Stream) -> bytes:
        """The stream's header; nothing if it has one already."""
        if stream in self._written:
            return b""
        id_bytes = struct.pack("<I", len(self._written) + 1)
        header = _xdf_chunk(Tag.STREAM_HEADER, id_bytes + to_xml(_stream_header(stream)))
        self._written[stream] = _Written(id_bytes)  # last, so that a header which failed is tried again
        return header

    def samples(self, chunk: Chunk) -> bytes:
        """A chunk of at least one sample, after its stream's header and clock offset where those are due."""
        rows = np.empty(len(chunk.stamps), sample_type(chunk.stream.dtype, chunk.data.shape[1]))
        rows["flag"] = _STAMP_BYTES
        rows["stamp"] = chunk.stamps
        rows["values"] = chunk.data
        return self._with_header_and_offset(chunk.stream, chunk.stamps, chunk.offset_s, rows.tobytes())

    def marker(self, marker: Marker) -> bytes:
        """A marker as one sample of text, likewise. XDF has no place for its duration."""
        text = marker.text.encode("utf-8", "replace")
        sample = struct.pack("<Bd", _STAMP_BYTES, marker.stamp) + _length(len(text)) + text
        return self._with_header_and_offset(marker.stream, np.array([marker.stamp]), marker.offset_s, sample)

    def footers(self) -> bytes:
        """The end of the file: a footer for each stream."""
        return b"".join(written.footer() for written in self._written.values())

    def _with_header_and_offset(
        self, stream: Stream, stamps: np.ndarray, offset_s: float, encoded_samples: bytes
    ) -> bytes:
        header = self.open(stream)
        written = self._written[stream]
        clock_offset = written.clock_offset(float(stamps[0]), offset_s)
        return header + clock_offset + written.samples(stamps, encoded_samples)
