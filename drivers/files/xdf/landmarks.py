"""Places in an XDF file from which reading can begin. The format has no index, so they are noted when it is opened."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple

from acquire.events import Chunk
from drivers.files.xdf.chunks import FIRST_POSITION
from drivers.files.xdf.samples import SampleReader

_SPACING_BYTES = 2**18


class Landmark(NamedTuple):
    """The start of a chunk, and what a reader must know there. The dicts are by stream id."""

    position: int
    newest_s: float
    """No sample before the position is later than this, on the common clock."""
    last_stamps: dict[int, float]
    offsets_s: dict[int, float]


START = Landmark(FIRST_POSITION, -math.inf, {}, {})


class Landmarks:
    """Those of one file. They are noted during one pass through all its streams."""

    def __init__(self) -> None:
        self._landmarks = [START]
        self._newest_s = -math.inf

    def passed(self, chunk: Chunk) -> None:
        """These samples have been read. Markers do not count, since they may be written long before their time."""
        if chunk.stream.channels:
            self._newest_s = max(self._newest_s, float(chunk.stamps.max()) + chunk.offset_s)

    def note(self, position: int, readers: Mapping[int, SampleReader], offsets_s: Mapping[int, float]) -> None:
        """All before this position has been read. It becomes a landmark if it is far enough from the last."""
        if position - self._landmarks[-1].position >= _SPACING_BYTES:
            last_stamps = {stream_id: reader.last_stamp for stream_id, reader in readers.items()}
            self._landmarks.append(Landmark(position, self._newest_s, last_stamps, dict(offsets_s)))

    def before(self, time_s: float) -> Landmark:
        """The last one that no sample of this time or later precedes."""
        first_too_late = bisect_left(self._landmarks, time_s, key=lambda landmark: landmark.newest_s)
        return self._landmarks[max(0, first_too_late - 1)]
