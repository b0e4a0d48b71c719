"""Streams of one file that were stamped by different clocks, such as one in Unix time among LSL's."""

from collections.abc import Mapping
from typing import NamedTuple

from acquire.events import Stream

_FAR_S = 3600.0
"""Streams of one recording that lie this far apart do not share a clock."""


class Span(NamedTuple):
    """The times of a stream's first and last sample."""

    first_s: float
    last_s: float


def shifts_to_one_clock(spans: Mapping[Stream, Span]) -> dict[Stream, float]:
    """For each stream that is not on the earliest clock, the shift that makes its clock begin with that one.

    Streams that share a clock get the same shift, and so stay aligned with each other. Markers follow the signals whose
    clock they share.
    """
    clocks: list[Span] = []
    for span in sorted(span for stream, span in spans.items() if stream.channels):
        if clocks and span.first_s - clocks[-1].last_s < _FAR_S:
            clocks[-1] = Span(clocks[-1].first_s, max(clocks[-1].last_s, span.last_s))
        else:
            clocks.append(span)
    return {
        stream: clocks[0].first_s - clock.first_s
        for clock in clocks[1:]
        for stream, span in spans.items()
        if clock.first_s - _FAR_S < span.first_s < clock.last_s + _FAR_S
    }
