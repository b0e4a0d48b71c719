"""A recording played as a source: at any speed, with pause and seek."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from threading import Event as Flag
from typing import NamedTuple

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Jump, Marker, Stream
from acquire.recordings.base import Recording
from acquire.source import Source, host_clock

_TICK_S = 0.04
"""In real time: how often each stream delivers a piece, and the longest wait before the controls are read again."""
_LONGEST_PIECE_S = 1.0
"""In the recording's time, however fast it is played."""


class _Seek(NamedTuple):
    """Where to play from, and up to where to play without waiting. Both count from the first sample."""

    start_s: float
    rush_to_s: float


@dataclass
class _Playhead:
    """How far into the recording the time that has passed allows us to play."""

    reached_s: float
    moved_at_s: float
    """The host's time when `reached_s` was last brought up to date."""


class Player(Source):
    """Delivers a recording's events at `speed` times their own pace, or at once if that is infinite.

    Threads: `events` runs on the hub's thread for this source. Meanwhile any thread may set `speed` and `paused`,
    call `seek` and read `position_s`. There is no lock: each is a single attribute, which is read again at least
    once a tick. Of several seeks within one tick, the last counts.
    """

    can_wait = True

    def __init__(self, recording: Recording, *, speed: float = 1.0) -> None:
        if not speed > 0:  # written so as to refuse NaN too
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
        """How far it has played, counted from the first sample."""
        self._pending_seek: _Seek | None = None
        self._shift_s = 0.0
        """What takes the recording's common clock to the session's."""

    @property
    def known_streams(self) -> tuple[Stream, ...]:
        """The recording's streams."""
        return self.recording.streams

    def join_host_clock(self) -> None:
        """Stamp the samples as if they were taken from now on, to play beside live sources."""
        self.origin_s = host_clock()
        self._shift_s = self.origin_s - self.recording.origin_s

    def seek(self, time_s: float, *, lead_in_s: float = 0.0) -> None:
        """Go on from `time_s`, after rushing through the `lead_in_s` before it, which fills the window."""
        self.position_s = min(max(time_s, 0.0), self.recording.duration_s)
        start_s = max(0.0, self.position_s - lead_in_s)
        self._pending_seek = _Seek(start_s, rush_to_s=self.position_s)

    def events(self, stop: Flag) -> Iterator[Event]:
        """The recording's events. After each seek comes a `Jump`, and then its streams are opened again."""
        seek = _Seek(start_s=0.0, rush_to_s=0.0)
        while not stop.is_set():
            yield from self._play(seek, stop)
            while self.lingers and not self._is_interrupted(stop):
                stop.wait(_TICK_S)
            if self._pending_seek is None:
                return
            seek = self._pending_seek
            self._pending_seek = None
            yield Jump(seek.start_s)

    def _is_interrupted(self, stop: Flag) -> bool:
        return self._pending_seek is not None or stop.is_set()

    def _play(self, seek: _Seek, stop: Flag) -> Iterator[Event]:
        """Play until the end, the next seek or the stop. A chunk is due when its last sample is."""
        playhead = _Playhead(reached_s=seek.rush_to_s, moved_at_s=host_clock())
        piece_s = min(_LONGEST_PIECE_S, _TICK_S * max(1.0, self.speed))
        for event in self.recording.events(seek.start_s, piece_s=piece_s):
            if isinstance(event, Chunk):
                due_s = event.stop_s - self.recording.origin_s
                self._wait_until(due_s, playhead, stop)
                if self._pending_seek is None:
                    self.position_s = max(self.position_s, due_s)
            if self._is_interrupted(stop):
                return
            yield self._shifted(event)

    def _wait_until(self, due_s: float, playhead: _Playhead, stop: Flag) -> None:
        """Move the playhead on with the host's clock until it reaches `due_s`, or we are interrupted."""
        while due_s > playhead.reached_s and not self._is_interrupted(stop):
            self._move(playhead, due_s)
            remaining_s = due_s - playhead.reached_s
            if remaining_s > 0:
                wait_s = _TICK_S if self.paused else min(_TICK_S, remaining_s / self.speed)
                stop.wait(wait_s)

    def _move(self, playhead: _Playhead, due_s: float) -> None:
        now_s = host_clock()
        elapsed_s = now_s - playhead.moved_at_s
        playhead.moved_at_s = now_s
        if self.paused:
            return
        if math.isinf(self.speed):
            playhead.reached_s = due_s  # and no further, so that a pause or a lower speed can still take hold
        else:
            playhead.reached_s += elapsed_s * self.speed

    def _shifted(self, event: Event) -> Event:
        if self._shift_s and isinstance(event, Chunk | Marker):
            return replace(event, offset_s=event.offset_s + self._shift_s)
        return event
