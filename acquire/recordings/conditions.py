"""The conditions of a recording, from its markers."""

import math
import re
from bisect import bisect_right
from typing import NamedTuple

from acquire.events import Stream
from acquire.recordings.base import Recording

EXAM = Stream("tremorscope-exam", 0.0, type="Markers")
"""Our examinations mark `NAME`, and then `end NAME`, or `discard NAME` if the attempt was given up."""
_CLOSING = re.compile(r"(end|stop|discard)(?:[ :_/-]+(.*))?|(.*?)[ :_/-]+(end|stop|offset)", re.IGNORECASE | re.DOTALL)
_OPENING = re.compile(r"(?:start|begin)[ :_/-]+(.+)|(.+?)[ :_/-]+(?:start|begin|onset)", re.IGNORECASE | re.DOTALL)


class Condition(NamedTuple):
    name: str
    start_s: float
    stop_s: float


def conditions_of(recording: Recording) -> list[Condition]:
    """A marker holds for its own duration, or else until the next marker. One that ends something starts nothing.

    If an examination left its markers, only those count, so that a note does not cut a condition short.
    """
    ours = [marker for marker in recording.markers if marker.stream.name == EXAM.name]
    markers = sorted(ours or recording.markers, key=lambda marker: marker.start_s)
    times = [marker.start_s - recording.origin_s for marker in markers]
    conditions: list[Condition] = []
    for index, (marker, start_s) in enumerate(zip(markers, times, strict=True)):
        text = marker.text.strip()
        if ours and text.startswith(("end ", "discard ")):
            if conditions and text == f"discard {conditions[-1].name.strip()}":
                conditions.pop()
        elif ours or marker.duration_s or not _CLOSING.fullmatch(text):
            later = index + 1 if ours else bisect_right(times, start_s)
            stop_s = (
                start_s + marker.duration_s if marker.duration_s else times[later] if later < len(times) else math.inf
            )
            opening = None if ours else _OPENING.fullmatch(text)
            name = (opening[1] or opening[2]) if opening else text
            conditions.append(Condition(name, max(0.0, start_s), min(stop_s, recording.duration_s)))
    return conditions
