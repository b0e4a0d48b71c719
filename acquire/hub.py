"""Runs sources on threads of their own, so that nothing downstream can hold up a live one."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from threading import Condition, Thread
from threading import Event as Flag
from typing import NamedTuple

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Opened, Status, Stream
from acquire.failures import alarm_for
from acquire.source import Source, host_clock
from acquire.stall_watch import StallWatch

_BATCH_EVENTS = 32
"""The most events that one `take` removes from the queue, and the length at which it holds up a replay."""
_CHECK_EVERY_S = 0.05
"""How often streams are checked for stalls, and a source that is held up checks whether to stop."""
_JOIN_S = 5.0
"""How long `stop` waits for each thread."""


class _Queued(NamedTuple):
    """An event, and the host's time when it joined the queue."""

    since_s: float
    event: Event


class Hub:
    """Collects the events of all sources in one order, for one consumer.

    Threads: each source runs on a thread of its own, and one more thread reports stalls. The consumer's thread
    calls `start`, `take` and `stop`; any thread may use `put`, `waiting_s` and `between_events`. One re-entrant
    lock guards the queue and the stall watch. `tap` sees every event before the consumer can: it is called under
    that lock, on the thread that put the event, so it must be quick. It may put further events.

    The queue's bound: a source that can wait is held up while 32 events are queued. A live source is never held
    up. Instead, once a live stream has opened, chunks that have waited for more than `backlog_s` are dropped,
    oldest first; `tap` has seen those too. Other events are never dropped.
    """

    def __init__(self, sources: Sequence[Source], *, backlog_s: float, tap: Callable[[Event], None] | None = None):
        self._tap = tap
        self._backlog_s = backlog_s
        self._changed = Condition()
        """The lock. It is notified when the queue changes or a source finishes."""
        self._queue: deque[_Queued] = deque()
        self._overdue: list[Event] = []
        """Events that left the queue with the dropped chunks, but must still reach the consumer."""
        self._stall_watch = StallWatch()
        self._stop = Flag()
        self._running_sources = len(sources)
        self._first_error: BaseException | None = None
        self._threads = [
            Thread(target=self._run_source, args=(source,), name=source.label, daemon=True) for source in sources
        ]
        self._threads.append(Thread(target=self._watch_for_stalls, name="stall watch", daemon=True))

    def start(self) -> None:
        """Set the sources running. A hub can be started only once."""
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """End all sources, and wait until they have delivered what they hold."""
        self._stop.set()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(_JOIN_S)

    def between_events(self) -> AbstractContextManager[object]:
        """The hub's lock, for a `with` block during which no other thread's event may pass."""
        return self._changed

    @property
    def waiting_s(self) -> float:
        """How long the oldest event in the queue has waited for the consumer."""
        with self._changed:
            if not self._queue:
                return 0.0
            oldest = self._queue[0]
            return host_clock() - oldest.since_s

    def take(self, timeout_s: float) -> list[Event] | None:
        """The next events in order: an empty list if none came in time, and None once all sources are done.

        The `TremorscopeError` of a source that could not begin is raised here as soon as no event is waiting, and so
        is any exception of the last source. Any other only ends that source's streams, with an alarm.
        """
        with self._changed:
            self._changed.wait_for(self._has_news, timeout_s)
            events = self._overdue
            self._overdue = []
            for _ in range(min(len(self._queue), _BATCH_EVENTS)):
                events.append(self._queue.popleft().event)
            self._changed.notify_all()
            if events:
                return events
            if self._first_error:
                raise self._first_error
            return [] if self._running_sources else None

    def _has_news(self) -> bool:
        return bool(self._queue or self._first_error or not self._running_sources)

    def put(self, event: Event) -> None:
        """Queue an event and show it to the tap. It never waits for the consumer."""
        with self._changed:
            now_s = host_clock()
            self._queue.append(_Queued(now_s, event))  # first, since the tap may put further events
            if self._tap:
                self._tap(event)
            if self._stall_watch.has_streams:
                self._drop_backlog(now_s)
            self._changed.notify_all()

    def _drop_backlog(self, now_s: float) -> None:
        while now_s - self._queue[0].since_s > self._backlog_s:
            oldest = self._queue.popleft().event
            if not isinstance(oldest, Chunk):
                self._overdue.append(oldest)

    def _run_source(self, source: Source) -> None:
        """The body of a source's thread."""
        streams: list[Stream] = []
        try:
            for event in source.events(self._stop):
                if isinstance(event, Opened):
                    streams.append(event.stream)
                if source.can_wait:
                    self._put_when_there_is_room(event)
                else:
                    self._put_live(event)
        except BaseException as error:
            self._take_failure(error, streams)
        finally:
            with self._changed:
                self._running_sources -= 1
                self._changed.notify_all()

    def _take_failure(self, error: BaseException, streams: list[Stream]) -> None:
        with self._changed:
            is_expected = isinstance(error, TremorscopeError)
            never_began = is_expected and not streams
            if never_began or self._running_sources == 1:
                self._first_error = self._first_error or error
            if not (is_expected and self._first_error is error):
                outcome = f"{error} Its streams have ended." if is_expected else "Its streams have ended."
                self.put(alarm_for("A source", error, outcome))
                for stream in streams:
                    self._put_live(Status(stream, "ended"))

    def _put_when_there_is_room(self, event: Event) -> None:
        with self._changed:
            while len(self._queue) >= _BATCH_EVENTS and not self._stop.is_set():
                self._changed.wait(_CHECK_EVERY_S)
            self.put(event)

    def _put_live(self, event: Event) -> None:
        with self._changed:
            for passed_on in self._stall_watch.follow(event, host_clock()):
                self.put(passed_on)

    def _watch_for_stalls(self) -> None:
        """The body of the stall watch's thread."""
        try:
            self._keep_checking()
        except Exception as error:
            self.put(alarm_for("The watch for stalls", error, "A silent stream may now hold up the analysis."))

    def _keep_checking(self) -> None:
        previous_check_s = host_clock()
        while not self._stop.wait(_CHECK_EVERY_S):
            now_s = host_clock()
            with self._changed:
                for status in self._stall_watch.new_stalls(now_s, previous_check_s):
                    self.put(status)
            previous_check_s = now_s
