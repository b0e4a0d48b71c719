"""Events to the bytes of an XDF 1.0 file."""

import struct
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from acquire.events import Chunk, Marker, Stream
from acquire.xdf.stream_xml import Tree, description, format_of, to_xml

MAGIC = b"XDF:"
BOUNDARY = bytes.fromhex("43A546DCCBF5410FB30ED5467383CBE4")
FORMAT_VERSION = 1
"""Of what we put in the file header's `tremorscope` element and in our own streams."""
_OFFSET_EVERY_S = 5.0
_FOOTER_OFFSETS = 1000


class Tag(IntEnum):
    FILE_HEADER = 1
    STREAM_HEADER = 2
    SAMPLES = 3
    CLOCK_OFFSET = 4
    BOUNDARY = 5
    STREAM_FOOTER = 6


def sample_type(dtype: str, width: int) -> np.dtype:
    """One numeric sample with its stamp."""
    return np.dtype([("flag", "u1"), ("stamp", "<f8"), ("values", np.dtype(dtype).newbyteorder("<"), (width,))])


def _varint(value: int) -> bytes:
    return struct.pack("<BB", 1, value) if value < 256 else struct.pack("<BI", 4, value)


def _chunk(tag: Tag, content: bytes) -> bytes:
    return _varint(len(content) + 2) + struct.pack("<H", tag) + content


def boundary() -> bytes:
    """A landmark from which a reader can go on after damage."""
    return _chunk(Tag.BOUNDARY, BOUNDARY)


def file_header(ours: Tree) -> bytes:
    return MAGIC + _chunk(
        Tag.FILE_HEADER, to_xml({"version": "1.0", "tremorscope": {"format": str(FORMAT_VERSION), **ours}})
    )


@dataclass
class _Written:
    key: bytes
    count: int = 0
    first: float = 0.0
    last: float = 0.0
    offset: tuple[float, float] | None = None
    offsets: list[Tree] = field(default_factory=list)


class XdfEncoder:
    """Writes every stamp as it came, and a stream's clock offset whenever that changes."""

    def __init__(self) -> None:
        self._streams: dict[Stream, _Written] = {}

    @property
    def ids(self) -> dict[Stream, int]:
        return {stream: number for number, stream in enumerate(self._streams, 1)}

    def open(self, stream: Stream) -> bytes:
        if stream in self._streams:
            return b""
        written = self._streams[stream] = _Written(struct.pack("<I", len(self._streams) + 1))
        header: Tree = {
            "name": stream.name,
            "type": stream.type,
            "channel_count": str(len(stream.channels) or 1),
            "nominal_srate": repr(float(stream.rate_hz)) if stream.channels else "0",
            "channel_format": format_of(stream),
            "source_id": stream.source_id,
            "desc": description(stream),
        }
        return _chunk(Tag.STREAM_HEADER, written.key + to_xml(header))

    def samples(self, chunk: Chunk) -> bytes:
        rows = np.empty(len(chunk.stamps), sample_type(chunk.stream.dtype, chunk.data.shape[1]))
        rows["flag"], rows["stamp"], rows["values"] = 8, chunk.stamps, chunk.data
        return self._samples(chunk.stream, chunk.stamps, chunk.offset_s, rows.tobytes())

    def marker(self, marker: Marker) -> bytes:
        text = marker.text.encode("utf-8", "replace")
        body = struct.pack("<Bd", 8, marker.stamp) + _varint(len(text)) + text
        return self._samples(marker.stream, np.array([marker.stamp]), marker.offset_s, body)

    def _samples(self, stream: Stream, stamps: np.ndarray, offset_s: float, body: bytes) -> bytes:
        before = self.open(stream)
        written, first = self._streams[stream], float(stamps[0])
        if written.offset is None or written.offset[1] != offset_s or first - written.offset[0] > _OFFSET_EVERY_S:
            written.offset = (first, offset_s)
            before += _chunk(Tag.CLOCK_OFFSET, written.key + struct.pack("<dd", first, offset_s))
            if len(written.offsets) < _FOOTER_OFFSETS:
                written.offsets.append({"time": repr(first), "value": repr(float(offset_s))})
        written.first = written.first if written.count else first
        written.last, written.count = float(stamps[-1]), written.count + len(stamps)
        return before + _chunk(Tag.SAMPLES, written.key + _varint(len(stamps)) + body)

    def footers(self) -> bytes:
        return b"".join(
            _chunk(
                Tag.STREAM_FOOTER,
                written.key
                + to_xml(
                    {
                        "first_timestamp": repr(written.first),
                        "last_timestamp": repr(written.last),
                        "sample_count": str(written.count),
                        "clock_offsets": {"offset": written.offsets},
                    }
                ),
            )
            for written in self._streams.values()
        )
