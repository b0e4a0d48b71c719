"""Our own recordings, played in the order in which they were written, so that the numbers come out as shown."""

import math
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from acquire.events import Adjust, Chunk, Event, Notice, Opened, Status
from acquire.recordings.base import pieces
from acquire.xdf.encoder import Tag
from acquire.xdf.event_log import LOG, from_line
from drivers.files.xdf.chunks import SampleReader, places, read_at
from drivers.files.xdf.recording import Contents, XdfRecording


class OwnRecording(XdfRecording):
    """Each chunk gets the very clock offset that it had live, and not one from a line fitted afterwards."""

    def __init__(self, path: Path, contents: Contents) -> None:
        super().__init__(path, contents)
        self.streams = tuple(stream for stream in self.streams if stream.name != LOG.name or stream.channels)
        self.markers = [marker for marker in self.markers if marker.stream.name != LOG.name]
        try:
            grid = [float(self.about.get(tag) or "nan") for tag in ("grid_origin_s", "grid_step_s")]
        except ValueError:
            grid = [math.nan, math.nan]
        first = next((event for event in self._in_order() if isinstance(event, Chunk)), None)
        if first:
            origin_s = first.start_s
            if abs(grid[0]) < 1e15 and grid[1] > 1e-3:  # it began in mid-session: keep the hops where they were
                origin_s -= (origin_s - grid[0]) % grid[1]
            self.duration_s, self.origin_s = max(0.0, self.duration_s + self.origin_s - origin_s), origin_s

    def _read(self, readers: dict[int, SampleReader]) -> Iterator[Chunk]:
        return (event for event in self._walk(readers) if isinstance(event, Chunk))

    def _walk(self, readers: dict[int, SampleReader]) -> Iterator[Opened | Chunk]:
        offsets: dict[int, float] = {}
        with self._path.open("rb") as file:
            for place in places(file):
                if place.key not in readers:
                    continue
                stream = self._declared[place.key].stream
                if place.tag == Tag.STREAM_HEADER:
                    yield Opened(stream)
                elif place.tag == Tag.CLOCK_OFFSET and place.stop - place.start == 16:
                    offset_s = struct.unpack("<dd", read_at(file, place.start, place.stop))[1]
                    offsets[place.key] = offset_s if abs(offset_s) < 1e15 else 0.0
                elif place.tag == Tag.SAMPLES:
                    for stamps, values in readers[place.key].read(file, place):
                        yield Chunk(stream, stamps, values, offsets.get(place.key, 0.0))

    def _in_order(self) -> Iterator[Event]:
        streams = {key: declared.stream for key, declared in self._declared.items()}
        for event in self._walk({key: declared.reader() for key, declared in self._declared.items()}):
            if event.stream not in self.streams:
                lines = event.markers() if isinstance(event, Chunk) else []
                yield from filter(None, (from_line(line.text, streams) for line in lines))
            elif isinstance(event, Chunk) and not event.stream.channels:
                yield from event.markers()
            else:
                yield event

    def events(self, start_s: float = 0.0, *, piece_s: float = 1.0) -> Iterator[Event]:
        yield from (Notice(text) for text in self.warnings)
        begin_s, begun = self.origin_s + start_s if start_s > 0 else -math.inf, start_s <= 0
        for event in self._in_order():
            if isinstance(event, Chunk) and event.start_s < begin_s:
                yield from pieces(event, math.inf, begin_s)
            elif isinstance(event, Adjust):
                if self.follows_adjustments:
                    yield replace(event, reset=event.reset and begun)
            else:
                begun = begun or isinstance(event, Chunk)
                yield event
        yield from (Status(stream, "ended") for stream in self.streams)
