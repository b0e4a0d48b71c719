"""A recording with the user's channel rules applied for good, as an export should have them."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import NamedTuple

from acquire.channels.rules import IGNORED, ChannelRule, apply_rules, check_rules
from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording


class _Replacement(NamedTuple):
    """A stream with its channels corrected, and the columns of the original that those channels are."""

    stream: Stream
    columns: list[int]


class Relabelled(Recording):
    """A view of a recording in which channels are what the rules say, and ignored ones are gone.

    A stream with no channel left is gone too. The rules stored in the settings are dropped, so that they are not
    applied on top when the export is opened.
    """

    def __init__(self, original: Recording, rules: Sequence[ChannelRule]) -> None:
        check_rules(original.streams, rules)
        original_fields = {field.name: getattr(original, field.name) for field in fields(Recording)}
        super().__init__(**original_fields)
        self._original = original
        self._replacements: dict[Stream, _Replacement] = {}
        for stream in original.streams:
            replacement = _relabel(stream, rules)
            if replacement.columns:
                self._replacements[stream] = replacement
        self.streams = tuple(replacement.stream for replacement in self._replacements.values())
        self.sample_counts = {
            self._replacements[stream].stream: count
            for stream, count in original.sample_counts.items()
            if stream in self._replacements
        }
        self.settings = {name: value for name, value in original.settings.items() if name != "channels"}

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """The original's chunks, without the ignored columns."""
        original_tracks = self._original.tracks(start_s)
        return {
            replacement.stream: _replaced(original_tracks[stream], replacement)
            for stream, replacement in self._replacements.items()
            if stream in original_tracks
        }


def _relabel(stream: Stream, rules: Sequence[ChannelRule]) -> _Replacement:
    corrected = apply_rules(stream, rules)
    columns = [column for column, channel in enumerate(corrected) if channel.kind != IGNORED]
    channels = tuple(corrected[column] for column in columns)
    return _Replacement(replace(stream, channels=channels), columns)


def _replaced(chunks: Iterator[Chunk], replacement: _Replacement) -> Iterator[Chunk]:
    for chunk in chunks:
        yield replace(chunk, stream=replacement.stream, data=chunk.data[:, replacement.columns])
