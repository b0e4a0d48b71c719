"""Aligns the parts of a recording that were saved apart, such as several files or the sheets of a workbook."""

from collections.abc import Sequence

from acquire.recordings.base import Recording
from acquire.recordings.joined import Joined


def join(parts: Sequence[Recording]) -> Recording:
    """The parts as one recording, aligned by their own clocks if those overlap, and else by their first samples."""
    if len(parts) == 1:
        return parts[0]
    starts_s = _starts_by_clock(parts)
    if starts_s is not None:
        return Joined(parts, starts_s)
    joined = Joined(parts, [0.0] * len(parts))
    joined.warnings.append(
        "The files share no clock, so they were aligned by their first samples: phases between them may be off."
    )
    return joined


def _starts_by_clock(parts: Sequence[Recording]) -> list[float] | None:
    """When each part begins after the earliest. None unless all have a clock and some moment lies in all of them."""
    starts_s = []
    ends_s = []
    for part in parts:
        if part.clock_start_s is None:
            return None
        starts_s.append(part.clock_start_s)
        ends_s.append(part.clock_start_s + part.duration_s)
    if max(starts_s) < min(ends_s):
        return [start_s - min(starts_s) for start_s in starts_s]
    return None
