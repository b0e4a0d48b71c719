"""The conditions of a recording, such as rest and posture, from its markers."""

import math
import re
from bisect import bisect_right

from acquire.events import Marker, Stream
from acquire.recordings.base import Condition, Recording

EXAM = Stream("tremorscope-exam", 0.0, type="Markers")
"""Our examinations mark `NAME`, and then `end NAME`, or `discard NAME` if the attempt was given up."""
TRIGGERS = Stream("tremorscope-triggers", 0.0, type="Markers", source_id="tremorscope-triggers")
"""The pulses and blocks of our phase trigger. They are too many to be notes, and begin no condition."""
NOTES = Stream("tremorscope-notes", 0.0, type="Markers")
"""A reviewer's notes, which begin no condition either."""
ADDED = Stream("tremorscope-added", 0.0, type="Markers")
"""The conditions that an examiner added on the spot, each as the JSON of a protocol's step."""
_SAME_MOMENT_S = 0.05
"""An export to a table moves a marker to the next free row."""
_CLOSING = re.compile(
    r"""
      (end|stop|discard) ([ :_/-]+ .*)?     # "end", "stop: rest"
    | .*? [ :_/-]+ (end|stop|offset)        # "rest_end"
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_OPENING = re.compile(
    r"""
      (start|begin) [ :_/-]+ (?P<name_after>.+)             # "start rest"
    | (?P<name_before>.+?) [ :_/-]+ (start|begin|onset)     # "rest/onset"
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def is_trigger(marker: Marker) -> bool:
    """Whether it is one of `TRIGGERS`, live or from a file."""
    return marker.stream.name == TRIGGERS.name


def is_for_reading(marker: Marker) -> bool:
    """Whether its text is meant for people, unlike that of `TRIGGERS` and `ADDED`."""
    return marker.stream.name not in (TRIGGERS.name, ADDED.name)


def is_remark(marker: Marker) -> bool:
    """Whether it is for reading, and is not one of those with which an examination marks its conditions."""
    return is_for_reading(marker) and marker.stream.name != EXAM.name


def conditions_of(recording: Recording) -> list[Condition]:
    """The recording's conditions in order of time, cut to its length.

    One that a reviewer named takes the place of any that the markers give to the very same stretch.
    """
    named = [each._replace(stop_s=min(each.stop_s, recording.duration_s)) for each in recording.named_conditions]
    cut = [each._replace(stop_s=min(each.stop_s, recording.duration_s)) for each in _marked_conditions(recording)]
    marked = [each for each in cut if not any(same_stretch(each, other) for other in named)]
    return sorted([*marked, *named], key=lambda condition: condition.start_s)


def marked_length_s(recording: Recording, condition: Condition) -> float | None:
    """How long the markers make one of `conditions_of`, though the samples may end sooner. None if they set no end."""
    for marked in _marked_conditions(recording):
        if (marked.name, marked.start_s) == (condition.name, condition.start_s):
            return marked.stop_s - marked.start_s if marked.stop_s < math.inf else None
    return condition.stop_s - condition.start_s


def same_stretch(first: Condition, second: Condition) -> bool:
    """Whether the two begin and end together."""
    return max(abs(first.start_s - second.start_s), abs(first.stop_s - second.stop_s)) < _SAME_MOMENT_S


def _marked_conditions(recording: Recording) -> list[Condition]:
    """The conditions that the markers begin. They may reach beyond the last sample.

    A marker holds for its own duration, or else until the next marker. One that ends something starts nothing.
    If an examination left its markers, only those count, so that a note does not cut a condition short.
    """
    told_markers = [
        marker for marker in recording.markers if is_for_reading(marker) and marker.stream.name != NOTES.name
    ]
    exam_markers = [marker for marker in told_markers if marker.stream.name == EXAM.name]
    markers = sorted(exam_markers or told_markers, key=lambda marker: marker.start_s)
    times_s = [marker.start_s - recording.origin_s for marker in markers]
    read_conditions = _from_exam_markers if exam_markers else _from_other_markers
    return [Condition(name, max(0.0, start_s), stop_s) for name, start_s, stop_s in read_conditions(markers, times_s)]


def _from_exam_markers(markers: list[Marker], times_s: list[float]) -> list[Condition]:
    """Names are taken as they stand, and a `discard` withdraws the last attempt of its name."""
    conditions: list[Condition] = []
    for index, (marker, start_s) in enumerate(zip(markers, times_s, strict=True)):
        text = marker.text.strip()
        if not text.startswith(("end ", "discard ")):
            conditions.append(Condition(text, start_s, _stop_s(marker, start_s, times_s, index + 1)))
        elif text.startswith("discard "):
            attempts = [each for each in conditions if text == f"discard {each.name}"]
            if attempts:
                conditions.remove(attempts[-1])
    return conditions


def _from_other_markers(markers: list[Marker], times_s: list[float]) -> list[Condition]:
    """The usual words for a start and an end are understood. Markers at one moment do not end each other."""
    conditions = []
    for marker, start_s in zip(markers, times_s, strict=True):
        text = marker.text.strip()
        if _CLOSING.fullmatch(text) and not marker.duration_s:
            continue
        first_later = bisect_right(times_s, start_s)
        stop_s = _stop_s(marker, start_s, times_s, first_later)
        conditions.append(Condition(_without_opening_word(text), start_s, stop_s))
    return conditions


def _stop_s(marker: Marker, start_s: float, times_s: list[float], next_index: int) -> float:
    """When a marker ceases to hold: after its own duration, or else at the marker of `next_index`, or else never."""
    if marker.duration_s:
        return start_s + marker.duration_s
    if next_index < len(times_s):
        return times_s[next_index]
    return math.inf


def _without_opening_word(text: str) -> str:
    if opening := _OPENING.fullmatch(text):
        return opening["name_after"] or opening["name_before"]
    return text
