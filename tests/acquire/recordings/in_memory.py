"""Small recordings whose samples can be told by their values."""

import numpy as np

from acquire.events import Chunk
from acquire.recordings.base import Recording


class InMemory(Recording):
    """One chunk for each stream. Column k of a sample holds its stamp plus 100·k."""

    def __init__(self, stamps_by_stream, name="memory", **fields):
        counts = {stream: len(stamps) for stream, stamps in stamps_by_stream.items()}
        super().__init__(name, tuple(stamps_by_stream), counts, **fields)
        self.stamps_by_stream = stamps_by_stream
        self.asked_from_s = None

    def tracks(self, start_s):
        self.asked_from_s = start_s
        return {stream: iter([chunk_of(stream, stamps)]) for stream, stamps in self.stamps_by_stream.items()}


def chunk_of(stream, stamps, offset_s=0.0):
    stamps = np.array(stamps, float)
    return Chunk(stream, stamps, stamps[:, None] + 100 * np.arange(len(stream.channels)), offset_s)
