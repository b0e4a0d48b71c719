"""Users' functions, called on a thread of their own: one that fails or hangs holds nothing else up."""

import logging
from collections import deque
from collections.abc import Callable
from threading import Condition, Thread
from typing import Generic, TypeVar

from acquire.events import Notice
from acquire.failures import log_failure

_MOST_WAITING = 1000
_JOIN_S = 2.0
"""How long closing waits for the calls that are still due."""
_WAKE_S = 1.0

Value = TypeVar("Value")


class Callback(Generic[Value]):
    """Queues values for one function of the user's. If more than a thousand wait, the oldest are dropped.

    The function's first failure is logged, and an alarm is passed to `send`. It is still called with the later values.
    """

    def __init__(self, function: Callable[[Value], object], send: Callable[[Notice], None]) -> None:
        self._function = function
        self._send = send
        self._waiting: deque[Value] = deque(maxlen=_MOST_WAITING)
        self._changed = Condition()
        self._closing = False
        self._has_failed = False
        self._thread = Thread(target=self._run, name="callback", daemon=True)
        self._thread.start()

    def __call__(self, value: Value) -> None:
        """Queue a call, and return at once."""
        with self._changed:
            self._waiting.append(value)
            self._changed.notify()

    def close(self) -> None:
        """Let the waiting calls finish, but give up on a function that hangs."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join(_JOIN_S)

    def _run(self) -> None:
        while True:
            with self._changed:
                while not (self._waiting or self._closing):
                    self._changed.wait(_WAKE_S)
                if not self._waiting:
                    return
                value = self._waiting.popleft()
            try:
                self._function(value)
            except (Exception, SystemExit) as error:
                self._report(error)

    def _report(self, error: BaseException) -> None:
        if self._has_failed:
            return
        self._has_failed = True
        name = getattr(self._function, "__name__", "function")
        logging.getLogger("tremorscope").error("The callback %s failed; monitoring goes on.", name, exc_info=error)
        log_failure("A callback", error)
        self._send(Notice(f"The callback {name} failed ({error!r}); monitoring goes on.", is_alarm=True))
