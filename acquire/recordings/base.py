"""The base class of everything that can be read from any moment on: files, arrays and simulations."""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from acquire.events import STALL_S, Chunk, Event, Marker, Notice, Opened, Status, Stream
from acquire.recordings.spans import Span

GAP = "BAD_gap"
"""Annotates filled-in samples in formats that cannot hold a gap. MNE-Python skips what begins with BAD."""
MARKERS = Stream("markers", 0.0, type="Markers")
"""The stream of markers that have no stream of their own: a file's annotations, and the user's notes."""
_STALL_PERIODS = 3
"""However slow a stream is, it has not stalled before so many of its sample periods have passed."""
_ROUNDING_S = 1e-9
"""A sample that misses a moment by no more than this counts as lying at it."""


class Condition(NamedTuple):
    """A named stretch of a recording, with its times counted from the first sample."""

    name: str
    start_s: float
    stop_s: float


class _Due(NamedTuple):
    """An event, and the time on the common clock that decides its place among those of other streams."""

    time_s: float
    event: Event


@dataclass(eq=False)
class Recording(ABC):
    """Streams and markers that can be read again and again. A subclass fills in the fields and provides `tracks`.

    Its time counts from the first sample, which lies at `origin_s` on the recording's common clock.
    """

    name: str
    streams: tuple[Stream, ...] = ()
    sample_counts: dict[Stream, int] = field(default_factory=dict)
    markers: list[Marker] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What had to be guessed or left out in reading it."""
    duration_s: float = 0.0
    origin_s: float = 0.0
    clock_start_s: float | None = None
    """The first sample's time as the file states it, by which files that were saved apart are aligned."""
    simulated: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    """The settings under which it was recorded, by name."""
    about: dict[str, str] = field(default_factory=dict)
    """What our recorder noted: when it `started`, and for an examination the `pseudonym` and the `protocol`."""
    follows_adjustments: bool = False
    """Whether `events` repeats what the user adjusted while recording."""
    excluded: list[Span] = field(default_factory=list)
    """What the user wants left out of an analysis: in order, and counted from the first sample."""
    named_conditions: list[Condition] = field(default_factory=list)
    """Those that a reviewer named, besides those of the markers."""
    typed: dict[str, str] = field(default_factory=dict)
    """What the user has typed for its report, such as the `conclusion`."""

    @abstractmethod
    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples in order, from no later than `start_s`, in chunks of bounded size."""

    def events(self, start_s: float = 0.0, *, piece_s: float = 1.0) -> Iterator[Event]:
        """Everything from `start_s` on, with the streams interleaved in pieces of about `piece_s`."""
        yield from self.preamble()
        begin_s = self.origin_s + start_s
        schedules = [
            _schedule_stream(stream, chunks, begin_s, piece_s) for stream, chunks in self.tracks(start_s).items()
        ]
        # From the very start, markers that precede the first sample are included.
        earliest_marker_s = begin_s if start_s > 0 else -math.inf
        marker_schedule = _schedule_markers(self.markers, earliest_marker_s)
        for due in heapq.merge(*schedules, marker_schedule, key=attrgetter("time_s")):
            yield due.event

    def preamble(self) -> Iterator[Event]:
        """The warnings, and the opening of every stream, those of the markers included."""
        for text in self.warnings:
            yield Notice(text)
        marker_streams = [marker.stream for marker in self.markers]
        for stream in dict.fromkeys([*self.streams, *marker_streams]):
            yield Opened(stream)


def _schedule_stream(stream: Stream, chunks: Iterator[Chunk], begin_s: float, piece_s: float) -> Iterator[_Due]:
    """A stream's events in order: its pieces, a stall at the start of each long silence, and its end."""
    longest_silence_s = max(STALL_S, _STALL_PERIODS / stream.rate_hz) if stream.rate_hz else STALL_S
    last_sample_s = begin_s
    for chunk in chunks:
        for piece in pieces(chunk, piece_s, begin_s):
            if piece.start_s - last_sample_s > longest_silence_s:
                yield _Due(last_sample_s, Status(stream, "stalled"))
            last_sample_s = piece.stop_s
            yield _Due(piece.start_s, piece)
    yield _Due(last_sample_s, Status(stream, "ended"))


def _schedule_markers(markers: list[Marker], earliest_s: float) -> list[_Due]:
    schedule = [_Due(marker.start_s, marker) for marker in markers if marker.start_s >= earliest_s]
    return sorted(schedule, key=attrgetter("time_s"))


def pieces(chunk: Chunk, piece_s: float, begin_s: float = -math.inf) -> Iterator[Chunk]:
    """The chunk from `begin_s` on, cut at long silences and at the multiples of `piece_s` on the common clock."""
    rising_times = np.maximum.accumulate(chunk.stamps) + chunk.offset_s  # jittery stamps may step back
    first = int(np.searchsorted(rising_times, begin_s - _ROUNDING_S))
    times = rising_times[first:]
    enters_next_piece = np.diff(np.floor(times / piece_s)) > 0
    follows_silence = np.diff(times) > STALL_S
    cuts = np.flatnonzero(enters_next_piece | follows_silence) + 1
    for start, stop in pairwise([0, *cuts, len(times)]):
        if stop > start:
            yield chunk.part(first + start, first + stop)
