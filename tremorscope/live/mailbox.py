"""A bounded queue of events, with a thread that hands them to one listener."""

import math
import time
from collections import deque
from collections.abc import Callable
from threading import Condition, Thread

from acquire.events import Chunk, Event, Opened, with_chunks_joined

MOST_WAITING = 4096
"""Several seconds of the chunks of a few fast streams."""
_HANG_S = 5.0
_WAKE_S = 1.0
_LOOK_EVERY_S = 0.015
_JOIN_S = 2.0


class Mailbox:
    """Calling it queues an event and never waits. `listener` must not raise. Chunks that wait together are joined.

    When the queue is full, its chunks are dropped, so that the listener goes on from the present. Of the other
    events the openings and the newest are kept. `on_overflow` is called once: then, or when one event has taken 5 s.

    Unless it `is_urgent`, the thread looks every 15 ms. Waking for each event would take turns from one that is.
    """

    def __init__(
        self, listener: Callable[[Event], None], on_overflow: Callable[[], None], *, is_urgent: bool = True
    ) -> None:
        self._is_urgent = is_urgent
        self._listener = listener
        self._on_overflow = on_overflow
        self._waiting: deque[Event] = deque()
        self._changed = Condition()
        self._closing = False
        self._has_overflowed = False
        self._busy_since_s = math.inf
        self._thread = Thread(target=self._run, name="listener", daemon=True)

    def __call__(self, event: Event) -> None:
        with self._changed:
            if self._closing:
                return
            if self._thread.ident is None:
                self._thread.start()
            is_full = len(self._waiting) >= MOST_WAITING
            if is_full:
                self._make_room()
            self._waiting.append(event)
            if self._is_urgent:
                self._changed.notify()
        hangs = time.monotonic() - self._busy_since_s > _HANG_S
        if (is_full or hangs) and not self._has_overflowed:
            self._has_overflowed = True
            self._on_overflow()

    def close(self) -> None:
        """Let the listener hear what is waiting, but give up on one that hangs."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        if self._thread.is_alive():
            self._thread.join(_JOIN_S)

    def _make_room(self) -> None:
        others = [event for event in self._waiting if not isinstance(event, Chunk)]
        older, newer = others[: -MOST_WAITING // 2], others[-MOST_WAITING // 2 :]
        self._waiting = deque([event for event in older if isinstance(event, Opened)] + newer)

    def _run(self) -> None:
        while True:
            with self._changed:
                while not (self._waiting or self._closing):
                    self._changed.wait(_WAKE_S if self._is_urgent else _LOOK_EVERY_S)
                if not self._waiting:
                    return
                events = self._take()
            for event in with_chunks_joined(events):
                self._busy_since_s = time.monotonic()
                self._listener(event)
            self._busy_since_s = math.inf

    def _take(self) -> list[Event]:
        """The next event, or all the chunks that are next."""
        events = [self._waiting.popleft()]
        while self._waiting and isinstance(events[0], Chunk) and isinstance(self._waiting[0], Chunk):
            events.append(self._waiting.popleft())
        return events
