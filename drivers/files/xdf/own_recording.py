"""Our own recordings, played in the order in which they were written, so that the numbers come out as shown."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from acquire.events import Adjust, Chunk, Event, Notice, Opened, Status
from acquire.recordings.base import pieces
from acquire.xdf.encoder import Tag
from acquire.xdf.event_log import LOG, from_line
from drivers.files.xdf.chunks import LARGEST_TIME_S, find_chunks, read_clock_offset
from drivers.files.xdf.contents import Contents
from drivers.files.xdf.recording import XdfRecording
from drivers.files.xdf.samples import SampleReader

_SHORTEST_HOP_S = 1e-3
"""A shorter hop in the file header is damage."""


class OwnRecording(XdfRecording):
    """A file from our recorder. Each chunk gets the very clock offset that it had live, and not a fitted one.

    The file's log stream is hidden, and its entries come back as the events that they were.
    """

    def __init__(self, path: Path, contents: Contents) -> None:
        super().__init__(path, contents)
        self.streams = tuple(stream for stream in self.streams if stream.name != LOG.name or stream.channels)
        self.markers = [marker for marker in self.markers if marker.stream.name != LOG.name]

        first_chunk = next((event for event in self._recorded_events() if isinstance(event, Chunk)), None)
        if first_chunk is not None:
            end_s = self.duration_s + self.origin_s
            self.origin_s = self._live_hop_before(first_chunk.start_s)
            self.duration_s = max(0.0, end_s - self.origin_s)

    def _live_hop_before(self, time_s: float) -> float:
        """When the live analysis last began a hop, so that a recording begun in mid-session keeps its hops.

        It is `time_s` itself if the file header does not tell.
        """
        try:
            live_origin_s = float(self.about.get("grid_origin_s") or "nan")
            hop_s = float(self.about.get("grid_step_s") or "nan")
        except ValueError:
            return time_s
        if abs(live_origin_s) < LARGEST_TIME_S and hop_s > _SHORTEST_HOP_S:
            return time_s - (time_s - live_origin_s) % hop_s
        return time_s

    def events(self, start_s: float = 0.0, *, piece_s: float = 1.0) -> Iterator[Event]:
        """The events as they arrived, with the samples from `start_s` on. `piece_s` is ignored."""
        yield from (Notice(text) for text in self.warnings)
        has_begun = start_s <= 0
        begin_s = -math.inf if has_begun else self.origin_s + start_s
        for event in self._recorded_events():
            if isinstance(event, Chunk) and event.start_s < begin_s:
                yield from pieces(event, math.inf, begin_s)
            elif isinstance(event, Adjust):
                if self.follows_adjustments:
                    # Settings that were changed before `start_s` still hold, but there is no window to empty yet.
                    yield replace(event, reset=event.reset and has_begun)
            else:
                has_begun = has_begun or isinstance(event, Chunk)
                yield event
        yield from (Status(stream, "ended") for stream in self.streams)

    def _recorded_events(self) -> Iterator[Event]:
        """Everything that the recorder was handed, with markers and the log's entries decoded."""
        streams_by_id = {stream_id: declared.stream for stream_id, declared in self._declared.items()}
        for event in self._openings_and_samples(self._new_readers()):
            is_log = event.stream not in self.streams
            if isinstance(event, Opened):
                if not is_log:
                    yield event
            elif is_log:
                entries = (from_line(marker.text, streams_by_id) for marker in event.markers())
                yield from (entry for entry in entries if entry is not None)
            elif event.stream.channels:
                yield event
            else:
                yield from event.markers()

    def _read_samples(self, readers: dict[int, SampleReader]) -> Iterator[Chunk]:
        """Replaces the fitted offsets of `XdfRecording` by the live ones, for `tracks` and the duration too."""
        return (event for event in self._openings_and_samples(readers) if isinstance(event, Chunk))

    def _openings_and_samples(self, readers: dict[int, SampleReader]) -> Iterator[Opened | Chunk]:
        """The streams that have a reader, in the file's order. Samples get the latest clock offset before them."""
        offsets_s: dict[int, float] = {}
        with self._path.open("rb") as file:
            for place in find_chunks(file):
                if place.stream_id not in readers:
                    continue
                stream = self._declared[place.stream_id].stream
                if place.tag == Tag.SAMPLES:
                    for stamps, values in readers[place.stream_id].read(file, place):
                        yield Chunk(stream, stamps, values, offsets_s.get(place.stream_id, 0.0))
                elif place.tag == Tag.STREAM_HEADER:
                    yield Opened(stream)
                elif place.is_clock_offset:
                    offset_s = read_clock_offset(file, place).offset_s
                    offsets_s[place.stream_id] = offset_s if abs(offset_s) < LARGEST_TIME_S else 0.0
