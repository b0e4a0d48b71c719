"""An XDF file as a recording, read in pieces so that memory does not grow with the file."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording
from acquire.timing.held_samples import RESET_S
from acquire.timing.mending import without_strays
from acquire.xdf.encoder import Tag
from drivers.files.xdf.chunks import ChunkPlace, find_chunks
from drivers.files.xdf.clock_offsets import OffsetModel
from drivers.files.xdf.contents import Contents
from drivers.files.xdf.foreign_clocks import Span, shifts_to_one_clock
from drivers.files.xdf.landmarks import START, Landmark, Landmarks
from drivers.files.xdf.samples import SampleReader

_MOST_SAMPLES_PER_OFFSET = 4096
_LANDMARK_MARGIN_S = 1.0


class XdfRecording(Recording):
    """Any XDF file. Its streams are brought to one clock by line fits to their recorded clock offsets."""

    def __init__(self, path: Path, contents: Contents) -> None:
        super().__init__(path.name, tuple(declared.stream for declared in contents.streams.values()))
        self._path = path
        self._declared = contents.streams
        self._offset_models = {
            stream_id: OffsetModel(np.reshape(declared.clock_offsets, (-1, 3)))
            for stream_id, declared in self._declared.items()
        }
        if contents.own_header is not None:
            self.about = {child.tag: child.text or "" for child in contents.own_header}
        self.simulated = self.about.get("simulated") == "true" or any(stream.simulated for stream in self.streams)
        try:
            self.settings = dict(json.loads(self.about.get("settings") or "{}"))
        except (ValueError, TypeError, RecursionError):
            self.warnings.append(f"The settings stored in {path.name} are damaged, and were ignored.")

        self._shifts_s: dict[Stream, float] = {}
        """For each stream on a clock of its own, what takes it to that of the others."""
        readers = self._new_readers()
        spans_s = self._measure(self._survey(readers))
        if contents.own_header is None:  # our recorder has stored the shifts that it used
            self._shifts_s = shifts_to_one_clock(spans_s)
        if self._shifts_s:
            self._measure(self._survey(self._new_readers()))
            self.warnings += [
                f'The clock of "{stream.name}" is not that of the other streams, so they were aligned by their first '
                "samples; its phase against them may be off."
                for stream in self._shifts_s
                if stream.channels
            ]
        self.warnings += [f"{path.name}: {problem}" for problem in contents.problems]
        self._warn_of_losses(readers)

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples, from the last landmark before `start_s`."""
        landmark = self._landmark_before(start_s)
        return {
            self._declared[stream_id].stream: self._read_samples({stream_id: reader}, landmark)
            for stream_id, reader in self._new_readers(landmark).items()
            if self._declared[stream_id].stream.channels
        }

    def _landmark_before(self, start_s: float) -> Landmark:
        return self._landmarks.before(self.origin_s + start_s - _LANDMARK_MARGIN_S) if start_s > 0 else START

    def _new_readers(self, landmark: Landmark = START) -> dict[int, SampleReader]:
        readers = {stream_id: declared.new_reader() for stream_id, declared in self._declared.items()}
        for stream_id, last_stamp in landmark.last_stamps.items():
            readers[stream_id].last_stamp = last_stamp
        return readers

    def _survey(self, readers: dict[int, SampleReader]) -> Iterator[Chunk]:
        """The samples of all streams, markers included. This pass also notes the landmarks."""
        self._landmarks = Landmarks(readers)
        with self._path.open("rb") as file:
            for place in find_chunks(file):
                for chunk in self._samples_at(file, place, readers):
                    self._landmarks.passed(chunk)
                    yield chunk
                self._landmarks.note(place.stop, {})

    def _measure(self, chunks: Iterator[Chunk]) -> dict[Stream, Span]:
        """Count the samples, collect the markers, and find when the recording begins and how long it lasts.

        Returns the span of each stream that has samples.
        """
        self.markers = []
        spans_s: dict[Stream, Span] = {}
        self.sample_counts = dict.fromkeys(self.streams, 0)
        first_s = math.inf
        end_s = -math.inf
        for chunk in chunks:
            stream = chunk.stream
            self.sample_counts[stream] += len(chunk.stamps)
            known = spans_s.get(stream, Span(chunk.start_s, chunk.stop_s))
            spans_s[stream] = Span(min(known.first_s, chunk.start_s), max(known.last_s, chunk.stop_s))
            if stream.channels:
                period_s = 1 / stream.rate_hz if stream.rate_hz else 0.0
                first_s = min(first_s, chunk.start_s)
                end_s = max(end_s, chunk.stop_s + period_s)
            else:
                self.markers += chunk.markers()
        if first_s == math.inf:  # there are no samples
            first_s = min((marker.start_s for marker in self.markers), default=0.0)
        self.origin_s = first_s
        self.clock_start_s = first_s
        self.duration_s = max(0.0, end_s - first_s)
        return spans_s

    def _warn_of_losses(self, used_readers: dict[int, SampleReader]) -> None:
        for stream_id, reader in used_readers.items():
            if reader.missing:
                stream = self._declared[stream_id].stream
                self.warnings.append(
                    f'{self.name} is cut short or damaged: {reader.missing} samples of "{stream.name}" are lost.'
                )
        if not all(declared.has_footer for declared in self._declared.values()):
            self.warnings.append(
                f"{self.name} was not closed properly. It holds {self.duration_s:.1f} s; anything later is lost."
            )

    def _read_samples(self, readers: dict[int, SampleReader], landmark: Landmark) -> Iterator[Chunk]:
        """The samples of the streams that have a reader, by stream id, in the file's order."""
        with self._path.open("rb") as file:
            for place in find_chunks(file, position=landmark.position):
                yield from self._samples_at(file, place, readers)

    def _samples_at(self, file: BinaryIO, place: ChunkPlace, readers: dict[int, SampleReader]) -> Iterator[Chunk]:
        if place.tag == Tag.SAMPLES and place.stream_id in readers:
            for stamps, values in readers[place.stream_id].read(file, place):
                yield from self._with_offsets(place, stamps, values)

    def _with_offsets(self, place: ChunkPlace, stamps: np.ndarray, values: np.ndarray) -> Iterator[Chunk]:
        """The samples in pieces that each get the clock offset of their middle.

        They are cut wherever the clock may have been reset, and about once a second, so that drift does not matter.
        """
        stream = self._declared[place.stream_id].stream
        model = self._offset_models[place.stream_id]
        mended = without_strays(stamps) if stream.channels else None
        if mended is not None:
            stamps = mended
            warning = f'Some time stamps of "{stream.name}" lie far from their neighbours\', and were put between them.'
            if warning not in self.warnings:
                self.warnings.append(warning)
        piece_samples = max(1, min(_MOST_SAMPLES_PER_OFFSET, round(stream.rate_hz)))
        regular_cuts = range(0, len(stamps), piece_samples)
        cuts_at_jumps = np.flatnonzero(np.abs(np.diff(stamps)) > RESET_S) + 1
        for start, stop in pairwise(sorted({*regular_cuts, *cuts_at_jumps, len(stamps)})):
            middle_stamp = float(stamps[(start + stop) // 2])
            offset_s = model.offset_s(place.start, middle_stamp) + self._shifts_s.get(stream, 0.0)
            yield Chunk(stream, stamps[start:stop], values[start:stop], offset_s)
