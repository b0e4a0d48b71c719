"""Several recordings as one, such as an accelerometer and a gyroscope that were saved apart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span, merged


class Joined(Recording):
    """Recordings side by side on one common clock, on which the first sample of `parts[k]` lies at `starts_s[k]`.

    Where the parts disagree about a setting or a note, the earlier in `parts` wins.
    """

    def __init__(self, parts: Sequence[Recording], starts_s: Sequence[float], name: str | None = None) -> None:
        streams = tuple(stream for part in parts for stream in part.streams)
        super().__init__(name or " + ".join(part.name for part in parts), streams)
        self._parts_with_starts = list(zip(parts, starts_s, strict=True))
        for part, part_start_s in self._parts_with_starts:
            self._include(part, part_start_s)

    def _include(self, part: Recording, part_start_s: float) -> None:
        for marker in part.markers:
            self.markers.append(replace(marker, offset_s=marker.offset_s + part_start_s - part.origin_s))
        shifted = [Span(span.start_s + part_start_s, span.stop_s + part_start_s) for span in part.excluded]
        self.excluded = merged([*self.excluded, *shifted])
        self.sample_counts |= part.sample_counts
        self.warnings += part.warnings
        self.duration_s = max(self.duration_s, part_start_s + part.duration_s)
        self.simulated |= part.simulated
        self.about = part.about | self.about
        self.settings = part.settings | self.settings

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """The chunks of every part, moved onto the common clock of the whole."""
        tracks = {}
        for part, part_start_s in self._parts_with_starts:
            start_within_part_s = max(0.0, start_s - part_start_s)
            for stream, chunks in part.tracks(start_within_part_s).items():
                tracks[stream] = _shifted(chunks, part_start_s - part.origin_s)
        return tracks


def _shifted(chunks: Iterator[Chunk], shift_s: float) -> Iterator[Chunk]:
    return (replace(chunk, offset_s=chunk.offset_s + shift_s) for chunk in chunks)
