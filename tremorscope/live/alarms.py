"""The alarms of one session: what has failed, on whichever thread."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from acquire.events import Event, Notice
from acquire.failures import alarm_for
from acquire.source import host_clock

_SHOWN_S = 60.0
"""How long an alarm covers the title. It stays among the warnings."""


class Alarms:
    """Any thread may use it. `send` puts an event among the session's, from where it comes back to `hear`."""

    def __init__(self, send: Callable[[Event], None]) -> None:
        self.announce: Callable[[str], None] = logging.getLogger("tremorscope").error
        """Tells the user at once, since the analysis that brings the warnings may be what has failed."""
        self._send = send
        self._failed_jobs: set[str] = set()
        self._newest: tuple[str, float] | None = None

    @property
    def shown(self) -> str | None:
        """The newest alarm, while it is recent."""
        if self._newest is None:
            return None
        text, raised_s = self._newest
        return text if host_clock() - raised_s < _SHOWN_S else None

    def hear(self, event: Event) -> None:
        """Take note of an event if it is an alarm."""
        if isinstance(event, Notice) and event.is_alarm:
            self._newest = event.text, host_clock()
            self.announce(event.text)

    def report(self, job: str, error: BaseException) -> None:
        """Log a job's failure and raise the alarm, once a job. `job` is as for `alarm_for`."""
        if job not in self._failed_jobs:
            self._failed_jobs.add(job)
            self._send(alarm_for(job, error))

    def report_overflow(self, job: str) -> None:
        """Raise the alarm for a listener that cannot keep up."""
        self._send(
            Notice(f"{job} hangs or cannot keep up, and may skip samples. They are still recorded.", is_alarm=True)
        )

    @contextmanager
    def guard(self, job: str) -> Iterator[None]:
        """An exception within the block is reported, and goes no further."""
        try:
            yield
        except Exception as error:
            self.report(job, error)
