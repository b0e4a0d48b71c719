"""Labels and markers that mean the same in a format that has no streams, kinds or sides."""

from collections import Counter
from collections.abc import Iterable

from acquire.channels.labels import describe
from acquire.events import Channel, Stream
from acquire.recordings.base import Recording
from acquire.recordings.conditions import EXAM, conditions_of


def telling_labels(streams: Iterable[Stream]) -> list[str]:
    """Each channel's name, after its kind, side and stream where the name alone would not tell them."""
    labels = [(stream.name, _telling(channel)) for stream in streams for channel in stream.channels]
    repeats = Counter(label for _, label in labels)
    named = [f"{stream}_{label}" if repeats[label] > 1 else label for stream, label in labels]
    return [label if named.index(label) == k else f"{label}_{k + 1}" for k, label in enumerate(named)]


def _telling(channel: Channel) -> str:
    label, read = " ".join(channel.name.split()), describe(channel.name)
    label = label if channel.kind in (read.kind, "other") else f"{channel.kind}_{label}"
    return label if channel.side in (read.side, None) else f"{channel.side}_{label}"


def portable_markers(recording: Recording) -> list[tuple[float, float | None, str]]:
    """(time, duration, text). An examination's conditions get durations, and its discarded attempts go."""
    others = [marker for marker in recording.markers if marker.stream.name != EXAM.name]
    markers = [(m.start_s - recording.origin_s, m.duration_s, m.text) for m in others]
    if len(others) < len(recording.markers):
        markers += [(c.start_s, c.stop_s - c.start_s, c.name) for c in conditions_of(recording)]
    printable = [(at, span, "".join(c if c.isprintable() else " " for c in text)) for at, span, text in markers]
    return sorted(printable, key=lambda marker: marker[0])
