"""A recording played as a source: at any speed, with pause and seek."""

import math
from collections.abc import Iterator
from dataclasses import replace
from threading import Event as Flag

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Jump, Marker, Stream
from acquire.recordings.base import Recording
from acquire.source import Source, host_clock

_TICK_S = 0.04


class Player(Source):
    """`speed`, `paused` and `seek` may be used from any thread while it plays."""

    can_wait = True

    def __init__(self, recording: Recording, *, speed: float = 1.0) -> None:
        if not speed > 0:
            raise TremorscopeError(f"The speed must be above 0, or max; got {speed:g}.")
        self.recording = recording
        self.label = recording.name
        self.simulated = recording.simulated
        self.origin_s = recording.origin_s
        self.speed = speed
        self.paused = False
        self.lingers = False
        """At the end, wait for a seek instead of finishing."""
        self.position_s = 0.0
        self._seek: tuple[float, float] | None = None
        self._shift_s = 0.0

    @property
    def known_streams(self) -> tuple[Stream, ...]:
        return self.recording.streams

    def join_host_clock(self) -> None:
        """Stamp the samples as if they were taken from now on, to play beside live sources."""
        self.origin_s = host_clock()
        self._shift_s = self.origin_s - self.recording.origin_s

    def seek(self, time_s: float, *, lead_in_s: float = 0.0) -> None:
        """Go on from `time_s`, after rushing through the `lead_in_s` before it."""
        self.position_s = min(max(time_s, 0.0), self.recording.duration_s)
        self._seek = (max(0.0, self.position_s - lead_in_s), self.position_s)

    def events(self, stop: Flag) -> Iterator[Event]:
        start_s = rush_to_s = 0.0
        while not stop.is_set():
            yield from self._play(start_s, rush_to_s, stop)
            while self.lingers and self._seek is None and not stop.wait(_TICK_S):
                pass
            if self._seek is None:
                return
            (start_s, rush_to_s), self._seek = self._seek, None
            yield Jump(start_s)

    def _play(self, start_s: float, rush_to_s: float, stop: Flag) -> Iterator[Event]:
        allowed_s, then = rush_to_s, host_clock()
        for event in self.recording.events(start_s, piece_s=min(1.0, _TICK_S * max(1.0, self.speed))):
            if isinstance(event, Chunk):
                due_s = event.stop_s - self.recording.origin_s
                while due_s > allowed_s and self._seek is None and not stop.is_set():
                    now = host_clock()
                    if not self.paused:
                        allowed_s = due_s if math.isinf(self.speed) else allowed_s + (now - then) * self.speed
                    then = now
                    if due_s > allowed_s:
                        stop.wait(_TICK_S if self.paused else min(_TICK_S, (due_s - allowed_s) / self.speed))
                if self._seek is None:
                    self.position_s = max(self.position_s, due_s)
            if self._seek is not None or stop.is_set():
                return
            if self._shift_s and isinstance(event, Chunk | Marker):
                event = replace(event, offset_s=event.offset_s + self._shift_s)
            yield event
