"""Users' functions, called on a thread of their own: one that fails or hangs holds nothing else up."""

import logging
from collections import deque
from collections.abc import Callable
from threading import Condition, Thread
from typing import Any

_WAITING = 1000
_JOIN_S = 2.0


class Callback:
    """If it falls more than a thousand calls behind, the oldest are dropped."""

    def __init__(self, function: Callable[[Any], object], warn: Callable[[str], None]) -> None:
        self._function, self._warn = function, warn
        self._waiting: deque[Any] = deque(maxlen=_WAITING)
        self._changed = Condition()
        self._closing = self._failed = False
        self._thread = Thread(target=self._run, name="callback", daemon=True)
        self._thread.start()

    def __call__(self, value: Any) -> None:
        with self._changed:
            self._waiting.append(value)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join(_JOIN_S)

    def _run(self) -> None:
        while True:
            with self._changed:
                while not (self._waiting or self._closing):
                    self._changed.wait(1.0)
                if not self._waiting:
                    return
                value = self._waiting.popleft()
            try:
                self._function(value)
            except (Exception, SystemExit) as error:
                if not self._failed:
                    self._failed, name = True, getattr(self._function, "__name__", "function")
                    logging.getLogger("tremorscope").exception("The callback %s failed; monitoring goes on.", name)
                    self._warn(f"The callback {name} failed ({error!r}); monitoring goes on.")
