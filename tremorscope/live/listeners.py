"""Who hears a session's events and windows, and in what order."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

from acquire.events import Event
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow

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


@dataclass(frozen=True)
class _Entry:
    stage: Stage
    listener: EventListener


class Listeners:
    """The listeners of one session.

    Events of the sources are told on the acquisition threads, so their listeners must be quick.
    Derived events and windows are told on the analysis thread.
    """

    def __init__(self) -> None:
        self._for_events: list[_Entry] = []
        self._for_windows: list[WindowListener] = []

    def on_event(self, stage: Stage, listener: EventListener) -> None:
        """Have `listener` hear every event, after the listeners of earlier stages."""
        entries = [*self._for_events, _Entry(stage, listener)]
        self._for_events = sorted(entries, key=lambda entry: entry.stage)

    def on_window(self, listener: WindowListener) -> None:
        """Have `listener` see every window that is read."""
        self._for_windows.append(listener)

    @property
    def want_windows(self) -> bool:
        """Whether anyone would see a window that is read."""
        return bool(self._for_windows)

    def tell_event(self, event: Event) -> None:
        """Pass an event of a source or of the user to every stage."""
        for entry in self._for_events:
            entry.listener(event)

    def tell_derived_event(self, event: Event) -> None:
        """Pass an event of a derived stream to the display."""
        for entry in self._for_events:
            if entry.stage is Stage.DISPLAY:
                entry.listener(event)

    def tell_window(self, window: AnalysisWindow, result: Result, shown_again: bool) -> None:
        """Show a window and its result to their listeners."""
        for listener in self._for_windows:
            listener(window, result, shown_again)
