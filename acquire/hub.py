"""Runs sources on threads of their own, so that nothing downstream can hold up a live one."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from threading import Condition, Thread
from threading import Event as Flag

from acquire.events import Chunk, Event, Opened, Status, Stream
from acquire.recordings.base import STALL_S
from acquire.source import Source, host_clock

_WAITING_EVENTS = 32
_JOIN_S = 5.0


@dataclass
class _Pulse:
    """When a live stream was last heard from, and how long it usually pauses."""

    heard_s: float
    pauses_s: tuple[float, float] = (0.0, 0.0)
    stalled: bool = False


class Hub:
    """Collects the events of all sources in one order, and marks live streams that fall silent.

    `tap` sees every event before the consumer can.
    A consumer that falls more than `backlog_s` behind loses the oldest chunks of
    live sources; `tap` has seen those too.
    """

    def __init__(self, sources: Sequence[Source], *, backlog_s: float, tap: Callable[[Event], None] | None = None):
        self._tap = tap
        self._backlog_s = backlog_s
        self._changed = Condition()
        self._queue: deque[tuple[float, Event]] = deque()
        self._kept: list[Event] = []
        self._pulses: dict[Stream, _Pulse] = {}
        self._stop = Flag()
        self._running = len(sources)
        self._error: BaseException | None = None
        self._threads = [Thread(target=self._run, args=(s,), name=s.label, daemon=True) for s in sources]
        self._threads.append(Thread(target=self._watch, name="stall watch", daemon=True))

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """End all sources, and wait until they have delivered what they hold."""
        self._stop.set()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(_JOIN_S)

    def between_events(self) -> AbstractContextManager[object]:
        """No event passes while this is held."""
        return self._changed

    @property
    def waiting_s(self) -> float:
        """How long the oldest event has waited for the consumer."""
        with self._changed:
            return host_clock() - self._queue[0][0] if self._queue else 0.0

    def take(self, timeout_s: float) -> list[Event] | None:
        """The events that have come; None once all sources are done. Raises what a source raised."""
        with self._changed:
            self._changed.wait_for(lambda: self._queue or self._error or not self._running, timeout_s)
            events = self._kept + [self._queue.popleft()[1] for _ in range(min(len(self._queue), _WAITING_EVENTS))]
            self._kept = []
            self._changed.notify_all()
            if not events and self._error:
                raise self._error
            return events if events or self._running else None

    def put(self, event: Event) -> None:
        with self._changed:
            now = host_clock()
            self._queue.append((now, event))  # first, since a tap may put further events
            if self._tap:
                self._tap(event)
            while self._pulses and now - self._queue[0][0] > self._backlog_s:
                oldest = self._queue.popleft()[1]
                if not isinstance(oldest, Chunk):
                    self._kept.append(oldest)
            self._changed.notify_all()

    def _run(self, source: Source) -> None:
        try:
            for event in source.events(self._stop):
                with self._changed:
                    if source.can_wait:
                        while len(self._queue) >= _WAITING_EVENTS and not self._stop.is_set():
                            self._changed.wait(0.05)
                        self.put(event)
                    else:
                        self._put_live(event)
        except BaseException as error:
            self._error = self._error or error
        finally:
            with self._changed:
                self._running -= 1
                self._changed.notify_all()

    def _put_live(self, event: Event) -> None:
        now = host_clock()
        if isinstance(event, Opened) and event.stream.channels:
            self._pulses[event.stream] = _Pulse(now)
        elif isinstance(event, Chunk):
            pulse = self._pulses[event.stream]
            # A sender of long chunks is not stalling: allow for a pause that its chunks fill twice running.
            pulse.pauses_s = (pulse.pauses_s[1], min(now - pulse.heard_s, event.stop_s - event.start_s))
            pulse.heard_s = now
            if pulse.stalled:
                pulse.stalled = False
                self.put(Status(event.stream, "live"))
        elif isinstance(event, Status) and event.stream in self._pulses:
            if self._pulses[event.stream].stalled and event.state == "stalled":
                return
            self._pulses[event.stream].stalled = event.state != "live"
        self.put(event)

    def _watch(self) -> None:
        then = host_clock()
        while not self._stop.wait(0.05):
            now = host_clock()
            with self._changed:
                for stream, pulse in self._pulses.items():
                    if now - then > STALL_S / 2:
                        pulse.heard_s = max(pulse.heard_s, now - STALL_S / 2)  # we were held up, not the stream
                    usual_s = max(min(pulse.pauses_s), 2 / stream.rate_hz if stream.rate_hz else 0.0)
                    if not pulse.stalled and now - pulse.heard_s > max(STALL_S, 1.5 * usual_s):
                        pulse.stalled = True
                        self.put(Status(stream, "stalled"))
            then = now
