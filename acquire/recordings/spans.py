"""Stretches of time, and sets of them."""

from collections.abc import Iterable
from typing import NamedTuple


class Span(NamedTuple):
    """The time from `start_s` up to `stop_s`."""

    start_s: float
    stop_s: float

    @property
    def length_s(self) -> float:
        return self.stop_s - self.start_s

    @property
    def middle_s(self) -> float:
        return (self.start_s + self.stop_s) / 2

    def overlaps(self, other: "Span") -> bool:
        """Whether the two share more than an end."""
        return self.start_s < other.stop_s and other.start_s < self.stop_s

    def covers(self, other: "Span") -> bool:
        """Whether the other lies wholly within this one."""
        return self.start_s <= other.start_s and other.stop_s <= self.stop_s


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same time in order, with spans that overlap or touch made one."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start_s <= joined[-1].stop_s:
            joined[-1] = Span(joined[-1].start_s, max(joined[-1].stop_s, span.stop_s))
        else:
            joined.append(span)
    return joined


def within(spans: Iterable[Span], limits: Span) -> list[Span]:
    """The parts of the spans that lie within the limits."""
    overlapping = [span for span in spans if span.overlaps(limits)]
    return [Span(max(span.start_s, limits.start_s), min(span.stop_s, limits.stop_s)) for span in overlapping]


def without(spans: Iterable[Span], removed: Span) -> list[Span]:
    """The parts of the spans that lie outside another."""
    parts = []
    for span in spans:
        parts.append(Span(span.start_s, min(span.stop_s, removed.start_s)))
        parts.append(Span(max(span.start_s, removed.stop_s), span.stop_s))
    return [part for part in parts if part.length_s > 0]


def shared(first: Iterable[Span], second: Iterable[Span]) -> list[Span]:
    """The time that lies in both sets."""
    limits = merged(second)
    return merged(part for span in first for part in within(limits, span))


def total_s(spans: Iterable[Span]) -> float:
    """The length of spans that do not overlap."""
    return sum(span.length_s for span in spans)
