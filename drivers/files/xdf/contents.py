"""Everything in an XDF file but its samples: headers, clock offsets and footers."""

from array import array
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

from acquire.errors import TremorscopeError
from acquire.events import Stream
from acquire.xdf.encoder import FORMAT_VERSION, MAGIC, Tag
from acquire.xdf.stream_xml import parse_stream, parse_xml
from drivers.files.xdf.chunks import ChunkPlace, find_tables, read_between, read_clock_offset
from drivers.files.xdf.samples import SampleReader

_LONGEST_HEADER_BYTES = 16 * 2**20
_MOST_PROBLEMS = 10


@dataclass
class DeclaredStream:
    """A stream as its header declares it, with the rest of what the file says about it."""

    stream: Stream
    channel_count: int
    """The values in a sample. A marker stream has some too, although `stream` has no channels."""
    clock_offsets: array = field(default_factory=lambda: array("d"))
    """Three numbers for each offset, packed to save memory: its position in the file, its time and its value."""
    has_footer: bool = False

    def new_reader(self) -> SampleReader:
        """A reader for one pass through the stream's samples."""
        return SampleReader(self.stream.dtype, self.channel_count, self.stream.rate_hz)


@dataclass
class Contents:
    """What a first pass through the file finds."""

    streams: dict[int, DeclaredStream] = field(default_factory=dict)
    """By stream id."""
    own_header: ElementTree.Element | None = None
    """Our element of the file header, if we wrote the file."""
    problems: list[str] = field(default_factory=list)

    @property
    def in_arrival_order(self) -> bool:
        """Whether our recorder wrote the chunks in the order in which they arrived."""
        return self.own_header is not None and self.own_header.findtext("order") == "arrival"

    def report(self, problem: str) -> None:
        """Note a problem with the file. Only the first ten are kept."""
        if len(self.problems) < _MOST_PROBLEMS:
            self.problems.append(problem)

    def add_chunk(self, file: BinaryIO, place: ChunkPlace) -> None:
        """Take in what a chunk without samples says, unless it belongs to a stream that was never declared."""
        declared = self.streams.get(place.stream_id)
        if place.cut:
            self.report("It is cut short within a chunk that holds no samples.")
        elif declared and place.is_clock_offset:
            time_s, offset_s = read_clock_offset(file, place)
            declared.clock_offsets.extend((place.start, time_s, offset_s))
        elif declared and place.tag == Tag.STREAM_FOOTER:
            declared.has_footer = True
        elif place.tag == Tag.FILE_HEADER or (place.tag == Tag.STREAM_HEADER and not declared):
            try:
                self._add_header(file, place)
            except ValueError as error:
                self.report(f"A header was skipped, and its stream with it: {error}.")

    def _add_header(self, file: BinaryIO, place: ChunkPlace) -> None:
        if place.size > _LONGEST_HEADER_BYTES:
            raise ValueError(f"it has {place.size} bytes, and the limit is {_LONGEST_HEADER_BYTES}")
        info = parse_xml(read_between(file, place.start, place.stop))
        if place.tag == Tag.FILE_HEADER:
            self.own_header = info.find("tremorscope")
        else:
            stream, channel_count = parse_stream(info, is_ours=self.own_header is not None)
            self.streams[place.stream_id] = DeclaredStream(stream, channel_count)


def read_contents(path: Path) -> Contents:
    """Go through the file once. Raises TremorscopeError if it is not XDF, has no stream, or is of a later version."""
    contents = Contents()
    with path.open("rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            raise TremorscopeError(f'{path} is not an XDF file: it does not begin with "XDF:".')
        for table in find_tables(file, contents.report):
            for place in table.places(table.tags != Tag.SAMPLES):
                contents.add_chunk(file, place)
    if not contents.streams:
        raise TremorscopeError(" ".join([f"{path} holds no stream.", *contents.problems]))
    version = None if contents.own_header is None else contents.own_header.findtext("format")
    if version not in (None, str(FORMAT_VERSION)):
        raise TremorscopeError(f"{path} has format version {version}, from a later tremorscope. Upgrade to open it.")
    return contents
