"""Places in an XDF file from which reading can begin. The format has no index, so they are noted when it is opened."""

import math
from array import array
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
    """Those of one file, which are noted during one pass through all its streams. They are packed, to save memory."""

    def __init__(self, readers: Mapping[int, SampleReader]) -> None:
        self._readers = readers
        self._positions = array("q", [START.position])
        self._newest_s = array("d", [START.newest_s])
        self._last_stamps = {stream_id: array("d", [0.0]) for stream_id in readers}
        self._offsets_s = {stream_id: array("d", [0.0]) for stream_id in readers}
        self._reached_s = -math.inf

    def passed(self, chunk: Chunk) -> None:
        """These samples have been read. Markers do not count, since they may be written long before their time."""
        if chunk.stream.channels:
            self._reached_s = max(self._reached_s, float(chunk.stamps.max()) + chunk.offset_s)

    def note(self, position: int, offsets_s: Mapping[int, float]) -> None:
        """All before this position has been read. It becomes a landmark if it is far enough from the last."""
        if position - self._positions[-1] < _SPACING_BYTES:
            return
        self._positions.append(position)
        self._newest_s.append(self._reached_s)
        for stream_id, reader in self._readers.items():
            self._last_stamps[stream_id].append(reader.last_stamp)
            self._offsets_s[stream_id].append(offsets_s.get(stream_id, 0.0))

    def before(self, time_s: float) -> Landmark:
        """The last one that no sample of this time or later precedes."""
        index = max(0, bisect_left(self._newest_s, time_s) - 1)
        last_stamps = {stream_id: stamps[index] for stream_id, stamps in self._last_stamps.items()}
        offsets_s = {stream_id: own_s[index] for stream_id, own_s in self._offsets_s.items()}
        return Landmark(self._positions[index], self._newest_s[index], last_stamps, offsets_s)
