"""Streams that can be read from any moment on: files, arrays and simulations."""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from acquire.events import Chunk, Event, Marker, Notice, Opened, Status, Stream

STALL_S = 1.25
"""A stream that is silent for this long has stalled."""
GAP = "BAD_gap"
"""Annotates filled-in samples in formats that cannot hold a gap. MNE-Python skips what begins with BAD."""
MARKERS = Stream("markers", 0.0, type="Markers")


@dataclass(eq=False)
class Recording(ABC):
    """Time counts from the first sample, which lies at `origin_s` on the recording's common clock."""

    name: str
    streams: tuple[Stream, ...] = ()
    sample_counts: dict[Stream, int] = field(default_factory=dict)
    markers: list[Marker] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    duration_s: float = 0.0
    origin_s: float = 0.0
    clock_start_s: float | None = None
    """The first sample's time as the file states it, by which files that were saved apart are aligned."""
    simulated: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    """The settings under which it was recorded."""
    about: dict[str, str] = field(default_factory=dict)
    """What our recorder noted: when it `started`, and for an examination the `pseudonym` and the `protocol`."""
    follows_adjustments: bool = False
    """Whether `events` repeats what the user adjusted while recording."""

    @abstractmethod
    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples in order, from no later than `start_s`, in chunks of bounded size."""

    def events(self, start_s: float = 0.0, *, piece_s: float = 1.0) -> Iterator[Event]:
        """Everything from `start_s` on, with the streams interleaved in pieces of about `piece_s`."""
        yield from self.preamble()
        begin_s = self.origin_s + start_s
        tracks = [_timed(stream, chunks, begin_s, piece_s) for stream, chunks in self.tracks(start_s).items()]
        first_s = begin_s if start_s > 0 else -math.inf
        markers = sorted((m for m in self.markers if m.start_s >= first_s), key=lambda m: m.start_s)
        timed = heapq.merge(*tracks, [(m.start_s, m) for m in markers], key=lambda entry: entry[0])
        for _, event in timed:
            yield event

    def preamble(self) -> Iterator[Event]:
        """The warnings, and the opening of every stream."""
        yield from (Notice(text) for text in self.warnings)
        yield from (Opened(stream) for stream in dict.fromkeys([*self.streams, *(m.stream for m in self.markers)]))


def _timed(stream: Stream, chunks: Iterator[Chunk], begin_s: float, piece_s: float) -> Iterator[tuple[float, Event]]:
    """A stream's events, each with the time at which it is due."""
    last_s = begin_s
    silence_s = max(STALL_S, 3 / stream.rate_hz) if stream.rate_hz else STALL_S
    for chunk in chunks:
        for piece in pieces(chunk, piece_s, begin_s):
            if piece.start_s - last_s > silence_s:
                yield last_s, Status(stream, "stalled")
            last_s = piece.stop_s
            yield piece.start_s, piece
    yield last_s, Status(stream, "ended")


def pieces(chunk: Chunk, piece_s: float, begin_s: float = -math.inf) -> Iterator[Chunk]:
    """The chunk from `begin_s` on, cut at multiples of `piece_s` and at long silences."""
    times = np.maximum.accumulate(chunk.stamps) + chunk.offset_s
    first = int(np.searchsorted(times, begin_s - 1e-9))
    times = times[first:]
    cuts = np.flatnonzero((np.diff(np.floor(times / piece_s)) > 0) | (np.diff(times) > STALL_S)) + 1
    for start, stop in zip([0, *cuts], [*cuts, len(times)], strict=True):
        if stop > start:
            yield chunk.part(first + start, first + stop)
