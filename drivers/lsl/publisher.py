"""Our findings as LSL streams, for other programs to react to."""

from typing import Any

import numpy as np

from acquire.events import DERIVED, Channel, Stream
from drivers.lsl.outlets import Outlets

READOUTS, EVENTS, TRACKER = OWN_NAMES = ("tremorscope-readouts", "tremorscope-events", "tremorscope-tracker")

Column = tuple[str, str | None]
"""A channel's label and unit."""


class Publisher:
    """Each outlet's source id is its name, so that a reader finds it again after a restart."""

    def __init__(self, outlets: Outlets) -> None:
        self._outlets = outlets
        self._events = outlets.open(Stream(EVENTS, 0.0, type="Markers", source_id=EVENTS))
        self._numeric: dict[str, tuple[list[Column], Any]] = {}

    def declare(self, name: str, columns: list[Column], rate_hz: float) -> None:
        """An outlet's channels are fixed, so it is opened anew if they change."""
        if name not in self._numeric or self._numeric[name][0] != columns:
            channels = tuple(Channel(label, label, unit=unit) for label, unit in columns)
            self._numeric[name] = columns, self._outlets.open(Stream(name, rate_hz, channels, DERIVED, name, "float32"))

    def push(self, name: str, times_s: np.ndarray, rows: np.ndarray) -> None:
        """`times_s` are on the sources' common clock."""
        if len(rows):
            self._numeric[name][1].push_chunk(rows, (times_s + self._outlets.shift_s(times_s[-1])).tolist())

    def push_event(self, text: str, time_s: float) -> None:
        self._events.push_sample([text], time_s + self._outlets.shift_s(time_s))
