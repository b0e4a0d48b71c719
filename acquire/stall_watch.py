"""Notices when a live stream falls silent, and when it comes back."""

from collections.abc import Iterator
from dataclasses import dataclass

from acquire.events import STALL_S, Chunk, Event, Opened, Status, Stream

_HELD_UP_S = STALL_S / 2
"""If two checks lie further apart than this, the whole process was held up, and the streams are not to blame."""
_USUAL_PERIODS = 2
"""A pause of so many sample periods is usual for any stream, however slow."""
_PAUSE_MARGIN = 1.5
"""A stream with long pauses has stalled once it is silent for this multiple of its usual pause."""


@dataclass
class _Activity:
    """When a stream was last heard from, and how long it paused before its last two chunks."""

    heard_s: float
    earlier_pause_s: float = 0.0
    latest_pause_s: float = 0.0
    stalled: bool = False

    def hear(self, chunk: Chunk, now_s: float) -> None:
        """Note a chunk's arrival. A pause counts only as far as the chunk's samples fill it."""
        self.earlier_pause_s = self.latest_pause_s
        self.latest_pause_s = min(now_s - self.heard_s, chunk.stop_s - chunk.start_s)
        self.heard_s = now_s

    def allowed_silence_s(self, rate_hz: float) -> float:
        """How long the stream may be silent. A sender of long chunks may pause as it has done twice running."""
        repeated_pause_s = min(self.earlier_pause_s, self.latest_pause_s)
        sampling_pause_s = _USUAL_PERIODS / rate_hz if rate_hz else 0.0
        usual_pause_s = max(repeated_pause_s, sampling_pause_s)
        return max(STALL_S, _PAUSE_MARGIN * usual_pause_s)


class StallWatch:
    """Keeps track of which live streams have stalled. Marker streams are not watched: their silence is normal.

    Times are on the host's clock. It has no thread or lock of its own; the hub calls it under the hub's lock.
    """

    def __init__(self) -> None:
        self._activities: dict[Stream, _Activity] = {}

    @property
    def has_streams(self) -> bool:
        """Whether any live stream of samples has opened."""
        return bool(self._activities)

    def follow(self, event: Event, now_s: float) -> list[Event]:
        """Take note of a live source's event, and return the events to pass on in its place.

        A chunk that ends a stall is preceded by the status `live`. A stall that is already known is dropped.
        """
        if isinstance(event, Opened) and event.stream.channels:
            self._activities[event.stream] = _Activity(now_s)
        elif isinstance(event, Chunk):
            activity = self._activities[event.stream]
            activity.hear(event, now_s)
            if activity.stalled:
                activity.stalled = False
                return [Status(event.stream, "live"), event]
        elif isinstance(event, Status) and event.stream in self._activities:
            activity = self._activities[event.stream]
            if activity.stalled and event.state == "stalled":
                return []
            activity.stalled = event.state != "live"  # one that has ended must not be reported as stalling later
        return [event]

    def new_stalls(self, now_s: float, previous_check_s: float) -> Iterator[Status]:
        """A status for each stream that has now been silent for too long. Each stall is reported once."""
        was_held_up = now_s - previous_check_s > _HELD_UP_S
        for stream, activity in self._activities.items():
            if was_held_up:
                activity.heard_s = max(activity.heard_s, now_s - _HELD_UP_S)
            silence_s = now_s - activity.heard_s
            if not activity.stalled and silence_s > activity.allowed_silence_s(stream.rate_hz):
                activity.stalled = True
                yield Status(stream, "stalled")
