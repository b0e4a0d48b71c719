"""Work in the background that a newer request replaces."""

import time
from collections.abc import Callable
from threading import Thread
from typing import Generic, TypeVar

from acquire.errors import TremorscopeError
from acquire.failures import alarm_for
from acquire.progress import Progress

Outcome = TypeVar("Outcome")

_LOOK_AGAIN_S = 0.03


class _Replaced(Exception):
    """Ends work that nobody waits for any more."""


class Job(Generic[Outcome]):
    """One kind of work, of which only the newest request counts. Use it from one thread.

    `name` is what an alarm calls it. Whenever the work reports progress, it waits for as long as `gives_way` says so,
    since threads share one interpreter.
    """

    def __init__(self, name: str, gives_way: Callable[[], bool] = lambda: False) -> None:
        self.outcome: Outcome | None = None
        """Of the last request that succeeded."""
        self.error: str | None = None
        """Why the newest request failed, if it did."""
        self.share = 0.0
        self.request: object = None
        self._name = name
        self._gives_way = gives_way
        self._thread: Thread | None = None
        self._ticket = object()

    @property
    def is_busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def ask(self, request: object, work: Callable[[Progress], Outcome]) -> None:
        """Begin the work, unless `request`, which is all that it depends on, equals the last one."""
        if request == self.request:
            return
        self.cancel()
        self.request = request
        self._thread = Thread(target=self._run, args=(work, self._ticket, self._thread), name="review", daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        """Have any work end at its next report of progress."""
        self._ticket = object()
        self.request = self.error = None
        self.share = 0.0

    def wait(self, timeout_s: float) -> None:
        """Return once the work has ended, or after this long."""
        if self._thread:
            self._thread.join(timeout_s)

    def _run(self, work: Callable[[Progress], Outcome], ticket: object, earlier: Thread | None) -> None:
        def progress(share: float) -> None:
            while self._gives_way() and ticket is self._ticket:
                time.sleep(_LOOK_AGAIN_S)
            if ticket is not self._ticket:
                raise _Replaced
            self.share = min(1.0, max(0.0, share))

        if earlier:
            earlier.join()  # it was replaced, and ends at its next report
        failure = None
        try:
            progress(0.0)
            outcome = work(progress)
        except _Replaced:
            return
        except (TremorscopeError, OSError) as error:
            failure = str(error)
        except Exception as error:
            failure = alarm_for(self._name, error, "The recording is unharmed.").text
        if ticket is self._ticket:
            self.outcome = None if failure else outcome
            self.error = failure
