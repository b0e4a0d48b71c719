"""Keeps live streams on the host's clock when their own clocks are foreign or get reset."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from acquire.events import Chunk, Notice, Stream
from acquire.timing.sample_clock import RESET_S

_FOREIGN_S = 10.0


class HostAnchor:
    """Shifts a stream whose corrected stamps are far from the time at which they arrive.

    A well-behaved stream is never shifted. Streams that share a foreign clock get the same shift, so that they
    stay aligned with each other.
    """

    def __init__(self) -> None:
        self._shifts = [0.0]
        self._streams: dict[Stream, tuple[float, float]] = {}

    def place(self, chunk: Chunk, now_s: float) -> Iterator[Chunk | Notice]:
        """The chunk with any shift added to its offset, cut where its clock jumps."""
        jumps = np.flatnonzero(np.abs(np.diff(chunk.stamps)) > RESET_S) + 1
        for start, stop in pairwise([0, *jumps, len(chunk.stamps)]):
            part = chunk.part(start, stop)
            previous_s, before_s = self._streams.get(chunk.stream, (0.0, None))
            shift_s = previous_s
            if before_s is None:
                shift_s = self._shift(part.stop_s, now_s, _FOREIGN_S)
            elif part.start_s < before_s - RESET_S or (
                part.start_s > before_s + RESET_S and part.stop_s + shift_s > now_s + RESET_S
            ):
                shift_s = self._shift(part.stop_s, now_s, RESET_S / 2)
            if shift_s not in self._shifts:
                self._shifts = [0.0, *self._shifts[1:][-15:], shift_s]
            if shift_s not in (previous_s, 0.0):
                yield Notice(
                    f'The clock of "{chunk.stream.name}" was reset or is not LSL\'s, so it is timed by arrival; '
                    "its phase against other streams may be off."
                )
            self._streams[chunk.stream] = (shift_s, part.stop_s)
            yield replace(part, offset_s=part.offset_s + shift_s)

    def marker_shift(self, time_s: float, now_s: float) -> float:
        """The shift for a marker: that of the streams whose clock it seems to share."""
        return self._shift(time_s, now_s, 6 * _FOREIGN_S)

    def _shift(self, time_s: float, now_s: float, tolerance_s: float) -> float:
        shared = min(self._shifts, key=lambda known: abs(time_s + known - now_s))
        return shared if abs(time_s + shared - now_s) < tolerance_s else now_s - time_s
