"""Streams, and the events in which every source delivers them.

A sample's *stamp* is its time on its sender's clock. Adding the event's `offset_s` takes it to the *common clock*,
which all streams of a session or a recording share. Events are passed between threads, so they never change.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

KINDS = ("acc", "gyro", "emg", "envelope", "eeg", "force", "spikes", "other")
"""What a channel can measure. `emg` is raw EMG, `envelope` rectified EMG, and `spikes` motor unit discharges."""
MOTION_KINDS = ("acc", "gyro", "force")
MUSCLE_KINDS = ("emg", "envelope", "spikes")
DERIVED = "derived"
"""The type of a stream that is computed from others."""

State = Literal["live", "stalled", "ended"]
STALL_S = 1.25
"""A stream that is silent for longer than this has stalled."""


@dataclass(frozen=True)
class Channel:
    """One column of a stream."""

    label: str
    """What the source calls it."""
    name: str
    """The label without any unit that is written in it."""
    kind: str = "other"
    """One of `KINDS`."""
    unit: str | None = None
    """The unit of its raw samples, if that is known."""
    side: str | None = None
    """The side of the body, `left` or `right`, if that is known."""
    kind_is_from_user: bool = False
    """The user named the kind, so nothing found in the samples may change it."""
    motor_units: int | None = None
    """For a neural drive: how many motor units with a pulse-to-noise ratio of 26 dB or more it sums."""
    axis_is_from_user: bool = False
    """The user made it an axis of a sensor, which its name now says."""


@dataclass(frozen=True, eq=False)
class Stream:
    """Channels that are sampled together. A stream without channels carries markers.

    Streams are compared by identity, since two devices may describe themselves in the very same way.
    """

    name: str
    rate_hz: float
    """The declared rate; 0 if there is none."""
    channels: tuple[Channel, ...] = ()
    type: str = ""
    """What it holds in its sender's words, such as LSL's `EMG` or `Markers`."""
    source_id: str = ""
    """LSL's identifier of the device that sends it."""
    dtype: str = "float64"
    """NumPy's name for the type in which its samples are recorded and served."""
    uneven: bool = False
    """The stamps are the true, uneven sampling times and not a noisy record of even ones."""
    simulated: bool = False
    """Its sender says that the samples are made up."""
    parts: "tuple[Stream, ...]" = ()
    """If it joins axes that came as streams of their own: those, one for each channel."""

    def looks_like(self, other: "Stream") -> bool:
        """Whether they agree in all that survives a sender's restart. The source id may not: pylsl makes one up."""
        return all(
            getattr(self, name) == getattr(other, name) for name in ("name", "type", "rate_hz", "dtype", "channels")
        )


@dataclass(frozen=True)
class Opened:
    """The announcement of a stream, which comes before any other event of that stream."""

    stream: Stream


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive raw samples of one stream."""

    stream: Stream
    stamps: np.ndarray
    """In seconds, shape (samples,)."""
    data: np.ndarray
    """In each channel's own unit, shape (samples, channels)."""
    offset_s: float = 0.0
    """`stamps + offset_s` is on the common clock."""

    @property
    def start_s(self) -> float:
        """The first sample's time on the common clock."""
        return float(self.stamps[0]) + self.offset_s

    @property
    def stop_s(self) -> float:
        """The last sample's time on the common clock."""
        return float(self.stamps[-1]) + self.offset_s

    def part(self, start: int, stop: int | None) -> "Chunk":
        """The samples `start:stop` as a chunk that shares this one's memory."""
        return Chunk(self.stream, self.stamps[start:stop], self.data[start:stop], self.offset_s)

    def markers(self) -> list["Marker"]:
        """The samples of a marker stream as markers. The values of one sample are joined by spaces."""
        markers = []
        for stamp, values in zip(self.stamps.tolist(), self.data.tolist(), strict=True):
            text = " ".join(_marker_text(value) for value in values)
            markers.append(Marker(self.stream, stamp, text, self.offset_s))
        return markers


def _marker_text(value: str | bytes | float) -> str:
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    if isinstance(value, str):
        return value
    return f"{value:.12g}"


@dataclass(frozen=True)
class Marker:
    """A piece of text at a moment."""

    stream: Stream
    stamp: float
    text: str
    offset_s: float = 0.0
    """`stamp + offset_s` is on the common clock."""
    duration_s: float | None = None
    """How long it holds, where the file format says so."""

    @property
    def start_s(self) -> float:
        """Its time on the common clock."""
        return self.stamp + self.offset_s


@dataclass(frozen=True)
class Status:
    """A stream stalled, came back or ended."""

    stream: Stream
    state: State


@dataclass(frozen=True)
class Notice:
    """Something that the user should know; it ends up in the result's warnings."""

    text: str
    is_alarm: bool = False
    """A part of the program has failed, which the screen shows at once."""


@dataclass(frozen=True)
class Jump:
    """A replay moved to another moment: what came before does not lead up to what follows."""

    time_s: float
    """Counted from the recording's first sample."""


@dataclass(frozen=True)
class Adjust:
    """The user changed some settings, or emptied the window. As an event, it keeps its place in a recording."""

    changes: dict[str, Any]
    """The new values, by the name of the setting. Rules under `channels` come on top of the earlier ones."""
    reset: bool = False
    """Whether the window is emptied."""

    @property
    def corrects_roles(self) -> bool:
        """Whether it changes what the channels are, so that the analysis must begin anew."""
        return "channels" in self.changes


Event = Opened | Chunk | Marker | Status | Notice | Jump | Adjust


def with_chunks_joined(events: Iterable[Event], longest_s: float = math.inf) -> Iterator[Event]:
    """The events, with each stream's chunks joined as long as no other event comes between, up to about `longest_s`.

    The cost of taking samples in is mostly for each chunk.
    """
    waiting: dict[Stream, list[Chunk]] = {}
    for event in events:
        if isinstance(event, Chunk):
            if not len(event.stamps):
                continue
            own = waiting.setdefault(event.stream, [])
            own.append(event)
            if abs(event.stop_s - own[0].start_s) < longest_s:
                continue
        yield from map(joined_chunks, waiting.values())
        waiting = {}
        if not isinstance(event, Chunk):
            yield event
    yield from map(joined_chunks, waiting.values())


def joined_chunks(chunks: list[Chunk]) -> Chunk:
    """Consecutive chunks of one stream as one."""
    if len(chunks) == 1:
        return chunks[0]
    stamps = np.concatenate([chunk.stamps + chunk.offset_s for chunk in chunks])
    return Chunk(chunks[0].stream, stamps, np.concatenate([chunk.data for chunk in chunks]))
