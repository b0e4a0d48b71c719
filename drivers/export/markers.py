"""Markers that keep their meaning in a format that has no marker streams, or no durations."""

from collections.abc import Sequence

from acquire.events import Marker
from acquire.recordings.base import MARKERS, Recording
from acquire.recordings.conditions import ADDED, EXAM, conditions_of


def portable_markers(recording: Recording) -> list[Marker]:
    """All markers as one stream of printable text, in order, stamped in seconds from the recording's first moment.

    An examination's own markers are replaced by its conditions, each with a duration, so its discarded attempts go.
    """
    markers = []
    is_examination = False
    for marker in recording.markers:
        if marker.stream.name == EXAM.name:
            is_examination = True
        elif marker.stream.name != ADDED.name:
            markers.append(_portable(marker.text, marker.start_s - recording.origin_s, marker.duration_s))
    if is_examination:
        for condition in conditions_of(recording):
            markers.append(_portable(condition.name, condition.start_s, condition.stop_s - condition.start_s))
    return sorted(markers, key=lambda marker: marker.start_s)


def end_markers(markers: Sequence[Marker]) -> list[Marker]:
    """For each marker that has a duration, a marker `end TEXT` at the moment when that is over."""
    return [
        Marker(marker.stream, marker.stamp + marker.duration_s, f"end {marker.text}", marker.offset_s)
        for marker in markers
        if marker.duration_s
    ]


def with_end_markers(markers: Sequence[Marker]) -> list[Marker]:
    """The markers and their `end_markers`, in order. An end comes before what starts at the same moment."""
    return sorted([*end_markers(markers), *markers], key=lambda marker: marker.start_s)


def _portable(text: str, start_s: float, duration_s: float | None) -> Marker:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return Marker(MARKERS, start_s, printable, duration_s=duration_s)
