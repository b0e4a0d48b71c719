"""Who hears a session's events and windows, and in what order."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from enum import IntEnum, auto
from threading import RLock

from acquire.events import Event
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.live.alarms import Alarms
from tremorscope.live.mailbox import Mailbox

Lock = AbstractContextManager[object]
EventListener = Callable[[Event], None]
WindowListener = Callable[[AnalysisWindow, Result, bool], None]
"""Gets a window, its result, and whether that window was read before and is only shown again."""


class Stage(IntEnum):
    """The order in which listeners hear an event, whatever the order in which they were added."""

    RECORD = auto()
    """First, so that the raw samples are safe whatever fails afterwards."""
    CLOCK = auto()
    """Ties the session's time to LSL's, which the next two stages stamp with."""
    SERVE = auto()
    """Passes the raw streams on to other programs."""
    TRACK = auto()
    """The phase tracker, whose latency counts."""
    GUIDE = auto()
    """The examination, which may answer an event with events of its own."""
    DISPLAY = auto()
    """The traces. This stage alone also hears derived streams, which are shown but not recorded."""


_JOBS = {
    Stage.RECORD: "Recording",
    Stage.CLOCK: "The clock of the LSL outlets",
    Stage.SERVE: "Serving the streams",
    Stage.TRACK: "The tracker",
    Stage.GUIDE: "The examination's guide",
    Stage.DISPLAY: "The display",
}
_WITHOUT_MAILBOX = (Stage.RECORD, Stage.CLOCK)
"""The recorder has a queue of its own, and the clock only notes a number."""


@dataclass(frozen=True)
class _Entry:
    stage: Stage
    tell: EventListener
    listener: EventListener


class Listeners:
    """The listeners of one session. One that raises an exception sets off an alarm, and still hears later events.

    If the session `is_live`, each listener of events has a bounded queue and a thread of its own, so that a slow one
    suffers alone. Otherwise the sources can wait, and listeners are called in turn under the lock that `between_events`
    gives; a replay then gives the same at any speed. Windows are told on the analysis thread.
    """

    def __init__(self, alarms: Alarms, between_events: Callable[[], Lock], *, is_live: bool) -> None:
        self._alarms = alarms
        self._between_events = between_events
        self._is_live = is_live
        self._for_events: list[_Entry] = []
        self._for_windows: list[WindowListener] = []

    def on_event(self, stage: Stage, listener: EventListener) -> Lock:
        """Have `listener` hear every event. Returns a re-entrant lock: it hears none while that is held."""
        job = _JOBS[stage]

        def tell(event: Event) -> None:
            with self._alarms.guard(job):
                listener(event)

        if not self._is_live or stage in _WITHOUT_MAILBOX:
            self._add(_Entry(stage, tell, listener))
            return self._between_events()
        lock = RLock()

        def tell_under_lock(event: Event) -> None:
            with lock:
                tell(event)

        mailbox = Mailbox(
            tell_under_lock, on_overflow=lambda: self._alarms.report_overflow(job), is_urgent=stage is not Stage.DISPLAY
        )
        self._add(_Entry(stage, mailbox, listener))
        return lock

    def _add(self, entry: _Entry) -> None:
        self._for_events = sorted([*self._for_events, entry], key=lambda each: each.stage)

    def remove(self, listener: EventListener) -> None:
        """Have `listener` hear no further events."""
        entries = [entry for entry in self._for_events if entry.listener == listener]
        self._for_events = [entry for entry in self._for_events if entry not in entries]
        _close_mailboxes(entries)

    def on_window(self, listener: WindowListener) -> None:
        """Have `listener` see every window that is read."""
        self._for_windows = [*self._for_windows, listener]

    def remove_window_listener(self, listener: WindowListener) -> None:
        """Have `listener` see no further windows."""
        self._for_windows = [each for each in self._for_windows if each != listener]

    @property
    def want_windows(self) -> bool:
        """Whether anyone would see a window that is read."""
        return bool(self._for_windows)

    def tell_event(self, event: Event) -> None:
        """Pass an event of a source or of the user to every stage."""
        for entry in self._for_events:
            entry.tell(event)

    def tell_derived_event(self, event: Event) -> None:
        """Pass an event of a derived stream to the display."""
        for entry in self._for_events:
            if entry.stage is Stage.DISPLAY:
                entry.tell(event)

    def tell_window(self, window: AnalysisWindow, result: Result, shown_again: bool) -> None:
        """Show a window and its result to their listeners."""
        for listener in self._for_windows:
            with self._alarms.guard("Making the picture"):
                listener(window, result, shown_again)

    def close(self) -> None:
        """Let each listener hear what is queued for it, and end its thread."""
        _close_mailboxes(self._for_events)


def _close_mailboxes(entries: list[_Entry]) -> None:
    for entry in entries:
        if isinstance(entry.tell, Mailbox):
            entry.tell.close()
