"""Joins the axes of a sensor that come as streams of their own, as from a sender with one LSL outlet for each."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import compress

import numpy as np

from acquire.channels.labels import split_axis
from acquire.channels.rules import ChannelRule, apply_rules
from acquire.channels.sensors import KINDS_WITH_AXES
from acquire.events import DERIVED, Chunk, Event, Notice, Opened, State, Status, Stream

_AXIS_COUNT = 3
_GATHERING_S = 3.0
"""How much signal is held back while an axis waits for the others to open."""
_SAME_RATE_DIGITS = 3
_SAME_SAMPLE_PERIODS = 0.75
"""Stamps this near are of one sample. After a lost one they are a whole period apart."""
_UNDECLARED_HZ = 100.0
_OVERDUE_S = 1.0
"""An axis that lags this far behind another is no longer waited for."""
_ROWS_AT_ONCE = 256
_LACKING_ROWS = 20


class AxisMerger:
    """Makes the chunks of a joined stream from those of its parts. An axis that lacks a sample is NaN there.

    Samples are paired in their order, as long as their stamps agree, so stamps that come in bunches do no harm.
    """

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self._tolerance_s = _SAME_SAMPLE_PERIODS / (stream.rate_hz or _UNDECLARED_HZ)
        self._waiting = {part: np.empty((0, 2)) for part in stream.parts}
        """Each (samples, 2): the time on the common clock, and the value."""
        self._states: dict[Stream, State] = dict.fromkeys(stream.parts, "live")
        self._state: State = "live"
        self._has_begun = False
        self._began_s = math.inf
        self._recent_values = np.empty((0, len(stream.parts)))
        self._lacking: set[Stream] = set()
        self._present_s = -math.inf
        """The start of the newest chunk. Its end is no measure, since a file's chunks are long."""

    def follow(self, event: Chunk | Status) -> list[Event]:
        """The joined stream's events that follow from one of a part's. It is live as long as any part is."""
        if isinstance(event, Chunk) and len(event.stamps):
            self._present_s = event.start_s
            self._began_s = min(self._began_s, event.start_s)
            new = np.column_stack([event.stamps + event.offset_s, event.data])
            self._waiting[event.stream] = np.concatenate([self._waiting[event.stream], new[np.isfinite(new[:, 0])]])
        own_state = event.state if isinstance(event, Status) else "live"
        self._states[event.stream] = own_state

        events: list[Event] = []
        pieces = []
        while (piece := self._next_rows()) is not None:
            pieces.append(piece)
        rows = np.concatenate(pieces) if pieces else np.empty((0, 1))
        if len(rows):
            events.append(Chunk(self.stream, rows[:, 0], rows[:, 1:]))
            events += self._notices_of_lack(rows[:, 1:])
        state = "live" if "live" in self._states.values() else own_state
        if state != self._state:
            self._state = state
            events.append(Status(self.stream, state))
        return events

    def _notices_of_lack(self, values: np.ndarray) -> list[Notice]:
        """Once for each axis that lacks many samples in a row. `values` are the newest rows, (rows, axes)."""
        self._recent_values = np.concatenate([self._recent_values, values])[-_LACKING_ROWS:]
        is_lacking = np.isnan(self._recent_values).sum(axis=0) == _LACKING_ROWS
        parts = [part for part in compress(self.stream.parts, is_lacking) if part not in self._lacking]
        self._lacking.update(parts)
        return [
            Notice(
                f'"{part.name}" lacks samples that the other axes of "{self.stream.name}" have, or is on another '
                f"clock. To go on without it, pass --channel '{part.channels[0].label}=ignore'."
            )
            for part in parts
        ]

    def _next_rows(self) -> np.ndarray | None:
        """(rows, 1 + axes), with the time first. None if a part has to be waited for."""
        present = [part for part, waiting in self._waiting.items() if len(waiting)]
        if not present:
            return None
        times_s = [self._waiting[part][:, 0] for part in present]
        count = min(_ROWS_AT_ONCE, *map(len, times_s))
        if any(self._states[part] == "live" for part in self._waiting if part not in present):
            count = min(count, int(np.searchsorted(times_s[0], self._present_s - _OVERDUE_S)))
            if not count:
                return None

        heads_s = np.array([each[:count] for each in times_s])  # (present parts, rows)
        agrees = np.ptp(heads_s, axis=0) <= self._tolerance_s
        if agrees[0]:
            return self._take(present, count if agrees.all() else int(np.argmin(agrees)))
        is_due = heads_s[:, 0] <= heads_s[:, 0].min() + self._tolerance_s
        return self._take([part for part, due in zip(present, is_due, strict=True) if due], 1)

    def _take(self, parts: list[Stream], count: int) -> np.ndarray:
        """So many samples of these parts as rows. Outlets connect one by one, so rows before a whole one are none."""
        rows = np.full((count, 1 + len(self._waiting)), np.nan)
        rows[:, 0] = self._waiting[parts[0]][:count, 0]
        for part in parts:
            rows[:, 1 + self.stream.parts.index(part)] = self._waiting[part][:count, 1]
            self._waiting[part] = self._waiting[part][count:]
        has_given_up = any(state != "live" for state in self._states.values())
        has_given_up |= bool(self._present_s - self._began_s > _GATHERING_S)
        self._has_begun |= len(parts) == len(self._waiting) or has_given_up
        return rows if self._has_begun else rows[:0]


class AxisJoiner:
    """Passes events on, with those of split axes replaced by those of their joined stream.

    While an axis waits for the others to open, all events are held back, for 3 s of signal at most.
    """

    def __init__(self, rules: Sequence[ChannelRule]) -> None:
        self._rules = rules
        self._seen: set[Stream] = set()
        self._gathered: dict[Hashable, list[Stream]] = defaultdict(list)
        self._settled: set[Hashable] = set()
        self._held: list[Event] = []
        self._first_held_s = math.inf
        self._merger_of: dict[Stream, AxisMerger] = {}

    def follow(self, event: Event) -> list[Event]:
        """The events that can be passed on now."""
        if isinstance(event, Opened) and event.stream not in self._seen:
            self._seen.add(event.stream)
            if sensor := self._sensor_of(event.stream):
                self._gathered[sensor].append(event.stream)
                if sensor in self._settled:
                    self._held.append(
                        Notice(f'"{event.stream.name}" came too late to join its other axes. Start again.')
                    )
        if not self._gathered:
            return self._translate(event)

        self._held.append(event)
        if not isinstance(event, Chunk) or not len(event.stamps):
            return []
        self._first_held_s = min(self._first_held_s, event.start_s)
        are_whole = all(len(parts) >= _AXIS_COUNT for parts in self._gathered.values())
        return self.flush() if are_whole or event.start_s - self._first_held_s > _GATHERING_S else []

    def flush(self) -> list[Event]:
        """Wait for no further axes, and release what is held."""
        for parts in self._gathered.values():
            self._join(parts)
        held = self._held
        self._settled.update(self._gathered)
        self._gathered.clear()
        self._held = []
        self._first_held_s = math.inf
        return [translated for event in held for translated in self._translate(event)]

    def _sensor_of(self, stream: Stream) -> Hashable:
        """What a stream of one axis has in common with its sensor's others; None for any other stream."""
        if len(stream.channels) != 1 or stream.type == DERIVED:
            return None
        (channel,) = apply_rules(stream, self._rules)
        stem, axis = split_axis(channel.name)
        if axis is None or channel.kind not in KINDS_WITH_AXES:
            return None
        stream_stem, stream_axis = split_axis(stream.name)
        device = stream_stem if stream_axis == axis and not channel.axis_is_from_user else ""
        return device, stem.casefold(), channel.kind, channel.side, f"{stream.rate_hz:.{_SAME_RATE_DIGITS}g}"

    def _join(self, parts: list[Stream]) -> None:
        """An axis that comes twice belongs to two sensors, and which goes with which cannot be told."""
        names = [split_axis(apply_rules(part, self._rules)[0].name) for part in parts]
        by_axis = {str(axis): part for (_, axis), part in zip(names, parts, strict=True)}
        if not 1 < len(by_axis) == len(parts):
            return
        ordered = tuple(by_axis[axis] for axis in sorted(by_axis))
        first = ordered[0]
        name = split_axis(first.name).stem if split_axis(first.name).axis else names[0].stem
        channels = tuple(part.channels[0] for part in ordered)
        joined = Stream(name or first.name, first.rate_hz, channels, first.type, uneven=first.uneven, parts=ordered)
        self._merger_of |= dict.fromkeys(ordered, AxisMerger(joined))

    def _translate(self, event: Event) -> list[Event]:
        if not isinstance(event, Opened | Chunk | Status) or event.stream not in self._merger_of:
            return [event]
        merger = self._merger_of[event.stream]
        return [Opened(merger.stream)] if isinstance(event, Opened) else merger.follow(event)
