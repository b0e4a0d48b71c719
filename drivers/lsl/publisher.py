"""Our findings as LSL streams, for other programs to react to."""

from typing import Any

import numpy as np

from acquire.events import DERIVED, Channel, Stream
from acquire.recordings.conditions import TRIGGERS
from drivers.lsl.outlets import Outlets

READOUTS = "tremorscope-readouts"
EVENTS = "tremorscope-events"
TRACKER = "tremorscope-tracker"
OWN_NAMES = (READOUTS, EVENTS, TRACKER, TRIGGERS.name)
"""The streams that we publish, and therefore never read."""

Column = tuple[str, str | None]
"""A channel's label and unit."""


class Publisher:
    """The outlets of our findings: one for events, which opens at once, and numeric ones that are declared by name.

    Each outlet's source id is its name, so that a reader finds it again after a restart.

    Threads: it has no lock. Different streams may be served by different threads, but each numeric one must be
    declared and pushed by one thread at a time. liblsl allows any thread to push an event.
    """

    def __init__(self, outlets: Outlets) -> None:
        self._outlets = outlets
        self._event_outlet = outlets.open(Stream(EVENTS, 0.0, type="Markers", source_id=EVENTS))
        self._outlet_of: dict[str, Any] = {}
        self._columns_of: dict[str, list[Column]] = {}

    def declare(self, name: str, columns: list[Column], rate_hz: float) -> None:
        """Make sure that the stream `name` has these columns. An outlet's are fixed, so a change opens it anew."""
        if self._columns_of.get(name) == columns:
            return
        channels = tuple(Channel(label, label, unit=unit) for label, unit in columns)
        stream = Stream(name, rate_hz, channels, type=DERIVED, source_id=name, dtype="float32")
        self._outlet_of[name] = self._outlets.open(stream)
        self._columns_of[name] = columns

    def push(self, name: str, times_s: np.ndarray, rows: np.ndarray) -> None:
        """Send `rows`, shape (samples, columns), at `times_s` on the common clock, shape (samples,)."""
        if len(rows):
            stamps = times_s + self._outlets.shift_s(times_s[-1])
            self._outlet_of[name].push_chunk(rows, stamps.tolist())

    def push_event(self, text: str, time_s: float) -> None:
        """Send a marker at `time_s` on the common clock."""
        self._event_outlet.push_sample([text], time_s + self._outlets.shift_s(time_s))
