"""Our own recordings, played in the order in which they were written, so that the numbers come out as shown."""

import math
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from acquire.channels.rules import with_corrections
from acquire.events import Adjust, Chunk, Event, Notice, Opened, Status
from acquire.recordings.base import pieces
from acquire.xdf.encoder import Tag
from acquire.xdf.event_log import LOG, from_line
from drivers.files.xdf.chunks import LARGEST_TIME_S, ChunkPlace, ChunkTable, find_tables, read_clock_offset
from drivers.files.xdf.contents import Contents
from drivers.files.xdf.landmarks import START, Landmark, Landmarks
from drivers.files.xdf.recording import XdfRecording
from drivers.files.xdf.samples import SampleReader

_SHORTEST_HOP_S = 1e-3
"""A shorter hop in the file header is damage."""


class _Place(NamedTuple):
    """A stream's header or samples, with the latest clock offset before them."""

    place: ChunkPlace
    offset_s: float


class OwnRecording(XdfRecording):
    """A file from our recorder. Each chunk gets the very clock offset that it had live, and not a fitted one.

    The file's log stream is hidden, and its entries come back as the events that they were. Roles that were corrected
    while recording hold from the start, as they were last corrected.
    """

    def __init__(self, path: Path, contents: Contents) -> None:
        super().__init__(path, contents)
        self.streams = tuple(stream for stream in self.streams if stream.name != LOG.name or stream.channels)
        for marker in self.markers:
            entry = from_line(marker.text, {}) if marker.stream.name == LOG.name else None
            if isinstance(entry, Adjust) and entry.corrects_roles:
                self._store_corrections(entry.changes["channels"])
        self.markers = [marker for marker in self.markers if marker.stream.name != LOG.name]

        first_chunk = next((event for event in self._recorded_events() if isinstance(event, Chunk)), None)
        if first_chunk is not None:
            end_s = self.duration_s + self.origin_s
            self.origin_s = self._live_hop_before(first_chunk.start_s)
            self.duration_s = max(0.0, end_s - self.origin_s)

    def _store_corrections(self, corrections: list[str]) -> None:
        try:
            self.settings["channels"] = with_corrections(self.settings.get("channels", ()), corrections)
        except (TypeError, AttributeError):
            self.warnings.append(f"A correction of the channels in {self.name} is damaged, and was ignored.")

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
        for event in self._recorded_events(self._landmark_before(start_s)):
            if isinstance(event, Chunk) and event.start_s < begin_s:
                yield from pieces(event, math.inf, begin_s)
            elif isinstance(event, Adjust):
                if self.follows_adjustments:
                    # Settings that were changed before `start_s` still hold, but there is no window to empty yet.
                    changes = {} if event.corrects_roles else event.changes
                    yield Adjust(changes, reset=event.reset and has_begun)
            else:
                has_begun = has_begun or isinstance(event, Chunk)
                yield event
        yield from (Status(stream, "ended") for stream in self.streams)

    def _recorded_events(self, landmark: Landmark = START) -> Iterator[Event]:
        """Everything that the recorder was handed, less the samples before the landmark. The log is decoded."""
        readers = self._new_readers(landmark)
        streams_by_id = {stream_id: declared.stream for stream_id, declared in self._declared.items()}
        with self._path.open("rb") as file:
            earlier = [each for each in self._rare_places if each.place.start < landmark.position]
            for place, offset_s in chain(earlier, self._places(file, landmark)):
                stream = streams_by_id[place.stream_id]
                is_log = stream not in self.streams
                if place.tag == Tag.STREAM_HEADER:
                    yield from [] if is_log else [Opened(stream)]
                    continue
                for stamps, values in readers[place.stream_id].read(file, place):
                    chunk = Chunk(stream, stamps, values, offset_s)
                    if is_log:
                        entries = (from_line(marker.text, streams_by_id) for marker in chunk.markers())
                        yield from (entry for entry in entries if entry is not None)
                    else:
                        yield from [chunk] if stream.channels else chunk.markers()

    def _places(self, file: BinaryIO, landmark: Landmark) -> Iterator[_Place]:
        """The headers and samples of the declared streams."""
        offsets_s = dict(landmark.offsets_s)
        for table in find_tables(file, position=landmark.position):
            is_wanted = np.isin(table.tags, (Tag.SAMPLES, Tag.STREAM_HEADER))
            is_wanted &= np.isin(table.stream_ids, list(self._declared))
            yield from _placed(table, is_wanted, _offsets_in(file, table, offsets_s))

    def _read_samples(self, readers: dict[int, SampleReader], landmark: Landmark) -> Iterator[Chunk]:
        """Replaces the fitted offsets of `XdfRecording` by the live ones. A live run's small chunks are joined."""
        offsets_s = dict(landmark.offsets_s)
        with self._path.open("rb") as file:
            for table in find_tables(file, position=landmark.position):
                yield from self._samples_in(file, table, _offsets_in(file, table, offsets_s), readers)

    def _survey(self, readers: dict[int, SampleReader]) -> Iterator[Chunk]:
        self._landmarks = Landmarks(readers)
        self._rare_places: list[_Place] = []
        """The headers, markers and entries of the log, which matter wherever reading begins."""
        marker_ids = [stream_id for stream_id, declared in self._declared.items() if not declared.stream.channels]
        offsets_s: dict[int, float] = {}
        with self._path.open("rb") as file:
            for table in find_tables(file):
                own_offsets_s = _offsets_in(file, table, offsets_s)
                is_rare = (table.tags == Tag.STREAM_HEADER) & np.isin(table.stream_ids, list(self._declared))
                is_rare |= (table.tags == Tag.SAMPLES) & np.isin(table.stream_ids, marker_ids)
                self._rare_places += _placed(table, is_rare, own_offsets_s)
                for chunk in self._samples_in(file, table, own_offsets_s, readers):
                    self._landmarks.passed(chunk)
                    yield chunk
                self._landmarks.note(table.stop, offsets_s)

    def _samples_in(
        self, file: BinaryIO, table: ChunkTable, offsets_s: np.ndarray, readers: dict[int, SampleReader]
    ) -> Iterator[Chunk]:
        """Those of the streams that have a reader. `offsets_s` is (chunks,)."""
        for stream_id, reader in readers.items():
            stream = self._declared[stream_id].stream
            rows = (table.tags == Tag.SAMPLES) & (table.stream_ids == stream_id)
            can_join = bool(stream.channels) and np.count_nonzero(rows) > 1
            if can_join and (joined := reader.read_at_once(file, table.starts[rows], table.stops[rows])):
                yield Chunk(stream, joined.stamps + np.repeat(offsets_s[rows], joined.counts), joined.values)
                continue
            for place, offset_s in _placed(table, rows, offsets_s):
                for stamps, values in reader.read(file, place):
                    yield Chunk(stream, stamps, values, offset_s)


def _placed(table: ChunkTable, rows: np.ndarray, offsets_s: np.ndarray) -> list[_Place]:
    return list(map(_Place, table.places(rows), offsets_s[rows].tolist()))


def _offsets_in(file: BinaryIO, table: ChunkTable, latest_s: dict[int, float]) -> np.ndarray:
    """(chunks,): for each, the latest clock offset of its stream. `latest_s`, by stream id, is brought up to date."""
    offsets_s = np.zeros(len(table.tags))
    for stream_id, offset_s in latest_s.items():
        offsets_s[table.stream_ids == stream_id] = offset_s
    rows = np.flatnonzero(table.tags == Tag.CLOCK_OFFSET)
    for row, place in zip(rows.tolist(), table.places(rows), strict=True):
        if place.is_clock_offset:
            offset_s = read_clock_offset(file, place).offset_s
            latest_s[place.stream_id] = offset_s if abs(offset_s) < LARGEST_TIME_S else 0.0
            offsets_s[row:][table.stream_ids[row:] == place.stream_id] = latest_s[place.stream_id]
    return offsets_s
