"""Runs sources on threads of their own, so that nothing downstream can hold up a live one."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from threading import Condition, Thread
from threading import Event as Flag
from typing import NamedTuple

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Marker, Opened, Status, Stream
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


@dataclass(eq=False)
class _Feed:
    """One source on its thread."""

    source: Source
    stop: Flag = field(default_factory=Flag)
    streams: list[Stream] = field(default_factory=list)
    continued: dict[Stream, Stream] = field(default_factory=dict)
    """For a stream of its own, the earlier one that stands in its place."""
    thread: Thread | None = None
    is_removed: bool = False
    failure: str | None = None


class Hub:
    """Collects the events of all sources in one order, for one consumer.

    Threads: each source runs on a thread of its own, and one more thread reports stalls. The consumer's thread
    calls `start`, `take` and `stop`; any thread may use the rest. One re-entrant
    lock guards the queue and the stall watch. `tap` sees every event before the consumer can: it is called under
    that lock, on the thread that put the event, so it must be quick. It may put further events.

    The queue's bound: a source that can wait is held up while 32 events are queued. A live source is never held
    up. Instead, once a live stream has opened, chunks that have waited for more than `backlog_s` are dropped,
    oldest first; `tap` has seen those too. Other events are never dropped.

    A hub is *open* if it began without sources, or once one was added or removed. It then goes on until it is
    stopped, and a source that fails is no reason to end.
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
        self._feeds = [_Feed(source) for source in sources]
        self._running_sources = len(sources)
        self._first_error: BaseException | None = None
        self._stall_thread = Thread(target=self._watch_for_stalls, name="stall watch", daemon=True)
        self._has_started = False
        self.is_open = not sources

    def start(self) -> None:
        """Set the sources running. A hub can be started only once."""
        with self._changed:
            self._has_started = True
            self._stall_thread.start()
            for feed in self._feeds:
                self._start_feed(feed)

    def _start_feed(self, feed: _Feed) -> None:
        feed.thread = Thread(target=self._run_source, args=(feed,), name=feed.source.label, daemon=True)
        feed.thread.start()

    def stop(self) -> None:
        """End all sources, and wait until they have delivered what they hold."""
        with self._changed:
            self._stop.set()
            for feed in self._feeds:
                feed.stop.set()
        for thread in [*(feed.thread for feed in self._feeds), self._stall_thread]:
            if thread and thread.is_alive():
                thread.join(_JOIN_S)

    def add(self, source: Source) -> None:
        """Run one more source beside the others."""
        with self._changed:
            if self._stop.is_set():
                return
            feed = _Feed(source)
            self.is_open = True
            self._feeds = [*self._feeds, feed]
            self._running_sources += 1
            if self._has_started:
                self._start_feed(feed)

    def remove(self, source: Source) -> None:
        """Have a source deliver what it holds and stop, after which its streams end. Returns at once."""
        with self._changed:
            feed = self._feed_of(source)
            self.is_open = True
            feed.is_removed = True
            feed.stop.set()
            if feed.failure:  # its thread has gone
                self._end_streams(feed)

    def was_removed(self, stream: Stream) -> bool:
        """Whether the stream's source has been removed."""
        return any(feed.is_removed and stream in feed.streams for feed in self._feeds)

    def streams_of(self, source: Source) -> tuple[Stream, ...]:
        """Those that the source has opened so far."""
        return tuple(self._feed_of(source).streams)

    def failure_of(self, source: Source) -> str | None:
        """Why the source has ended, if it failed."""
        return self._feed_of(source).failure

    def _feed_of(self, source: Source) -> _Feed:
        return next(feed for feed in self._feeds if feed.source is source)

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
            return None if self._is_done else []

    @property
    def _is_done(self) -> bool:
        return not (self._running_sources or self.is_open)

    def _has_news(self) -> bool:
        return bool(self._queue or self._first_error or self._is_done)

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

    def _run_source(self, feed: _Feed) -> None:
        """The body of a source's thread."""
        source = feed.source
        try:
            for event in source.events(feed.stop):
                if isinstance(event, Opened):
                    self._note_opening(feed, event.stream)
                if feed.continued and isinstance(event, Opened | Chunk | Marker | Status):
                    event = replace(event, stream=feed.continued.get(event.stream, event.stream))
                if source.can_wait:
                    self._put_when_there_is_room(event)
                else:
                    self._put_live(event)
            if feed.is_removed:
                self._end_streams(feed)
        except BaseException as error:
            self._take_failure(error, feed)
        finally:
            with self._changed:
                self._running_sources -= 1
                self._changed.notify_all()

    def _note_opening(self, feed: _Feed, stream: Stream) -> None:
        """One that looks like a stream of a removed source continues that, so that a recording has one stream."""
        if stream in feed.streams or stream in feed.continued:
            return
        with self._changed:
            for earlier in self._feeds:
                has_gone = earlier.is_removed and not (earlier.thread and earlier.thread.is_alive())
                known = next((each for each in earlier.streams if has_gone and each.looks_like(stream)), None)
                if known:
                    earlier.streams.remove(known)
                    feed.continued[stream] = known
                    break
            feed.streams.append(feed.continued.get(stream, stream))

    def _take_failure(self, error: BaseException, feed: _Feed) -> None:
        with self._changed:
            is_expected = isinstance(error, TremorscopeError)
            feed.failure = str(error) if is_expected else "It failed, through a fault in the program."
            never_began = is_expected and not feed.streams
            if not self.is_open and (never_began or self._running_sources == 1):
                self._first_error = self._first_error or error
            if not (never_began or (is_expected and self._first_error is error)):
                outcome = f"{error} Its streams have ended." if is_expected else "Its streams have ended."
                self.put(alarm_for("A source", error, outcome))
                self._end_streams(feed)

    def _end_streams(self, feed: _Feed) -> None:
        for stream in feed.streams:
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
