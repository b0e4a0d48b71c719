"""Labels that keep their meaning in a format that has no streams, kinds or sides."""

from collections import Counter
from collections.abc import Iterable

from acquire.channels.labels import describe
from acquire.events import Channel, Stream


def portable_labels(streams: Iterable[Stream]) -> list[str]:
    """A label for each channel of the streams, in order, from which a reader can tell its kind and its side.

    Labels that would be the same get their stream's name in front, and failing that their position behind.
    """
    labels = []
    stream_names = []
    for stream in streams:
        for channel in stream.channels:
            labels.append(_with_kind_and_side(channel))
            stream_names.append(stream.name)

    occurrences = Counter(labels)
    for index, label in enumerate(labels):
        if occurrences[label] > 1:
            labels[index] = f"{stream_names[index]}_{label}"
    return _with_repeats_numbered(labels)


def with_unit(label: str, unit: str | None) -> str:
    """The label with the unit in brackets after it, if there is one."""
    return f"{label} ({unit})" if unit else label


def _with_kind_and_side(channel: Channel) -> str:
    """The channel's name, after its side and its kind where the name alone would not tell them."""
    label = " ".join(channel.name.split())
    as_read = describe(channel.name)
    if channel.kind not in (as_read.kind, "other"):
        label = f"{channel.kind}_{label}"
    if channel.side not in (as_read.side, None):
        label = f"{channel.side}_{label}"
    return label


def _with_repeats_numbered(labels: list[str]) -> list[str]:
    numbered = []
    seen = set()
    for position, label in enumerate(labels, 1):
        numbered.append(f"{label}_{position}" if label in seen else label)
        seen.add(label)
    return numbered
