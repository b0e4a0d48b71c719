"""Small recordings whose every stamp is known."""

import numpy as np

from acquire.events import Chunk, Marker
from acquire.recordings.base import MARKERS, Recording


class Stamped(Recording):
    """A recording of (stream, stamps, data) tracks, which it hands out in chunks of 50 samples."""

    def __init__(self, *tracks, **fields):
        super().__init__("the test", tuple(stream for stream, _, _ in tracks), **fields)
        self._chunks = {}
        for stream, stamps, data in tracks:
            whole = Chunk(stream, np.array(stamps, float), np.array(data, float).reshape(-1, len(stream.channels)))
            self._chunks[stream] = [whole.part(start, start + 50) for start in range(0, len(stamps), 50)]

    def tracks(self, start_s):
        return {stream: iter(chunks) for stream, chunks in self._chunks.items()}


def marker(stamp, text, duration_s=None, stream=MARKERS):
    return Marker(stream, stamp, text, duration_s=duration_s)
