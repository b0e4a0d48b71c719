"""A recording with the user's channel rules applied for good, as an export should have them."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from acquire.channels.rules import IGNORED, ChannelRule, apply_rules, check_rules
from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording


class Relabelled(Recording):
    def __init__(self, original: Recording, rules: Sequence[ChannelRule]) -> None:
        check_rules(original.streams, rules)
        super().__init__(**{field.name: getattr(original, field.name) for field in fields(Recording)})
        self._original = original
        self._parts: dict[Stream, tuple[Stream, list[int]]] = {}
        for stream in original.streams:
            kept = {k: channel for k, channel in enumerate(apply_rules(stream, rules)) if channel.kind != IGNORED}
            if kept:
                self._parts[stream] = replace(stream, channels=tuple(kept.values())), list(kept)
        self.streams = tuple(stream for stream, _ in self._parts.values())
        self.sample_counts = {self._parts[s][0]: n for s, n in original.sample_counts.items() if s in self._parts}
        self.settings = {key: value for key, value in original.settings.items() if key != "channels"}

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        tracks = self._original.tracks(start_s)
        return {part[0]: _narrowed(tracks[old], *part) for old, part in self._parts.items() if old in tracks}


def _narrowed(chunks: Iterator[Chunk], stream: Stream, columns: list[int]) -> Iterator[Chunk]:
    return (replace(chunk, stream=stream, data=chunk.data[:, columns]) for chunk in chunks)
