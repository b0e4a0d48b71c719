"""Several recordings as one, such as an accelerometer and a gyroscope that were saved apart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording


class Joined(Recording):
    """Part k begins `starts_s[k]` after the first moment of the whole."""

    def __init__(self, parts: Sequence[Recording], starts_s: Sequence[float], name: str | None = None) -> None:
        super().__init__(
            name or " + ".join(part.name for part in parts), tuple(s for part in parts for s in part.streams)
        )
        self._parts = list(zip(parts, starts_s, strict=True))
        for part, start_s in self._parts:
            self.sample_counts |= part.sample_counts
            self.markers += [replace(m, offset_s=m.offset_s + start_s - part.origin_s) for m in part.markers]
            self.warnings += part.warnings
            self.duration_s = max(self.duration_s, start_s + part.duration_s)
            self.simulated |= part.simulated
            self.about = part.about | self.about
            self.settings = part.settings | self.settings

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        return {
            stream: _shifted(chunks, own_s - part.origin_s)
            for part, own_s in self._parts
            for stream, chunks in part.tracks(max(0.0, start_s - own_s)).items()
        }


def _shifted(chunks: Iterator[Chunk], shift_s: float) -> Iterator[Chunk]:
    return (replace(chunk, offset_s=chunk.offset_s + shift_s) for chunk in chunks)
