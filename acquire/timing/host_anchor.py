"""Keeps live streams on the host's clock when their own clocks are foreign or get reset.

LSL's clock offset takes a sender's stamps to the host's clock, but only if the sender stamps by LSL's clock. Some
use the time of day or the time since power-on instead. Such a stream shows itself by stamps that are far from the
moment when they arrive, and gets a constant shift that puts them there. The shift is chosen when the stream
begins, and again whenever its clock is reset.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from acquire.events import Chunk, Notice, Stream
from acquire.timing.held_samples import RESET_S

_FIRST_TOLERANCE_S = 10.0
"""A stream that begins this far from the present is on a foreign clock, and not merely delayed."""
_RESET_TOLERANCE_S = RESET_S / 2
"""After a reset, a known shift must come this close. It is less than any reset, so the old shift cannot pass."""
_MARKER_TOLERANCE_S = 60.0
"""Markers may be stamped well before or after the moment at which they are sent."""
_MOST_SHIFTS = 16
"""So many shifts other than 0 are remembered; beyond that the oldest is forgotten."""


class _Placed(NamedTuple):
    """A stream's present shift, and the time of its newest sample without that shift."""

    shift_s: float
    newest_s: float


class HostAnchor:
    """Shifts streams whose stamps, with their clock offset, are far from the time at which they arrive.

    A well-behaved stream is never shifted. Streams that share a foreign clock get the same shift, so that they
    stay aligned with each other. It has no lock, and belongs to the thread of its source.
    """

    def __init__(self) -> None:
        self._foreign_shifts_s: list[float] = []
        """The shifts other than 0 that streams have had, oldest first."""
        self._placed: dict[Stream, _Placed] = {}

    def place(self, chunk: Chunk, now_s: float) -> Iterator[Chunk | Notice]:
        """The chunk, which arrived at `now_s`, cut where its clock jumps and with any shift added to its offset.

        A notice comes before each part whose shift is new for this stream, unless that shift is 0.
        """
        for part in _cut_at_jumps(chunk):
            previous = self._placed.get(chunk.stream)
            previous_shift_s = previous.shift_s if previous else 0.0
            shift_s = self._shift_for(part, previous, now_s)
            self._remember(shift_s)
            if shift_s not in (previous_shift_s, 0.0):
                yield Notice(
                    f'The clock of "{chunk.stream.name}" was reset or is not LSL\'s, so it is timed by arrival; '
                    "its phase against other streams may be off."
                )
            self._placed[chunk.stream] = _Placed(shift_s, part.stop_s)
            yield replace(part, offset_s=part.offset_s + shift_s)

    def marker_shift(self, time_s: float, now_s: float) -> float:
        """The shift for a marker: that of the streams whose clock it seems to share."""
        return self._choose_shift(time_s, now_s, _MARKER_TOLERANCE_S)

    def _shift_for(self, part: Chunk, previous: _Placed | None, now_s: float) -> float:
        """A stream keeps its shift unless its clock was reset."""
        if previous is None:
            return self._choose_shift(part.stop_s, now_s, _FIRST_TOLERANCE_S)
        jumped_back = part.start_s < previous.newest_s - RESET_S
        jumped_ahead = part.start_s > previous.newest_s + RESET_S
        lies_in_future = part.stop_s + previous.shift_s > now_s + RESET_S  # or else the jump is only a gap
        if jumped_back or (jumped_ahead and lies_in_future):
            return self._choose_shift(part.stop_s, now_s, _RESET_TOLERANCE_S)
        return previous.shift_s

    def _choose_shift(self, time_s: float, now_s: float, tolerance_s: float) -> float:
        """The known shift that takes `time_s` closest to the present, if close enough; else one that puts it there."""

        def distance_s(shift_s: float) -> float:
            return abs(time_s + shift_s - now_s)

        best_known_s = min([0.0, *self._foreign_shifts_s], key=distance_s)
        if distance_s(best_known_s) < tolerance_s:
            return best_known_s
        return now_s - time_s

    def _remember(self, shift_s: float) -> None:
        if shift_s != 0.0 and shift_s not in self._foreign_shifts_s:
            self._foreign_shifts_s.append(shift_s)
            del self._foreign_shifts_s[:-_MOST_SHIFTS]


def _cut_at_jumps(chunk: Chunk) -> Iterator[Chunk]:
    jumps = np.flatnonzero(np.abs(np.diff(chunk.stamps)) > RESET_S) + 1
    for start, stop in pairwise([0, *jumps, len(chunk.stamps)]):
        yield chunk.part(start, stop)
