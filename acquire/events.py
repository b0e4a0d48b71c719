"""Streams, and the events in which every source delivers them."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

KINDS = ("acc", "gyro", "emg", "envelope", "eeg", "force", "spikes", "other")
MOTION_KINDS = ("acc", "gyro", "force")
MUSCLE_KINDS = ("emg", "envelope", "spikes")
DERIVED = "derived"
"""The type of a stream that is computed from others."""

State = Literal["live", "stalled", "ended"]


@dataclass(frozen=True)
class Channel:
    """One column of a stream. `name` is the source's `label` less the unit."""

    label: str
    name: str
    kind: str = "other"
    unit: str | None = None
    side: str | None = None
    kind_is_given: bool = False
    """The user named the kind, so nothing found in the samples may change it."""
    motor_units: int | None = None
    """For a neural drive: how many units of 26 dB or more it sums."""


@dataclass(frozen=True, eq=False)
class Stream:
    """Channels sampled together. Without channels it carries markers. Compared by identity."""

    name: str
    rate_hz: float
    """The declared rate; 0 if there is none."""
    channels: tuple[Channel, ...] = ()
    type: str = ""
    source_id: str = ""
    dtype: str = "float64"
    uneven: bool = False
    """The stamps are the true, uneven sampling times and not a noisy record of even ones."""


@dataclass(frozen=True)
class Opened:
    """Comes once, before any other event of the stream."""

    stream: Stream


@dataclass(frozen=True, eq=False)
class Chunk:
    """Raw samples, shape (samples, channels). `stamps + offset_s` is on the common clock."""

    stream: Stream
    stamps: np.ndarray
    data: np.ndarray
    offset_s: float = 0.0

    @property
    def start_s(self) -> float:
        return float(self.stamps[0]) + self.offset_s

    @property
    def stop_s(self) -> float:
        return float(self.stamps[-1]) + self.offset_s

    def part(self, start: int, stop: int | None) -> "Chunk":
        return Chunk(self.stream, self.stamps[start:stop], self.data[start:stop], self.offset_s)

    def markers(self) -> list["Marker"]:
        """The samples of a marker stream as markers, whether they are text, bytes or numbers."""

        def text(value: str | bytes | float) -> str:
            if isinstance(value, bytes):
                return value.decode("utf-8", "replace")
            return value if isinstance(value, str) else f"{value:.12g}"

        rows = zip(self.stamps.tolist(), self.data.tolist(), strict=True)
        return [Marker(self.stream, stamp, " ".join(map(text, row)), self.offset_s) for stamp, row in rows]


@dataclass(frozen=True)
class Marker:
    """A piece of text at a moment. `stamp + offset_s` is on the common clock."""

    stream: Stream
    stamp: float
    text: str
    offset_s: float = 0.0
    duration_s: float | None = None

    @property
    def start_s(self) -> float:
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


@dataclass(frozen=True)
class Jump:
    """A replay moved to `time_s`: what came before does not lead up to what follows."""

    time_s: float


@dataclass(frozen=True)
class Adjust:
    """The user changed some settings, or emptied the window. As an event, it keeps its place in a recording."""

    changes: dict[str, Any]
    reset: bool = False


Event = Opened | Chunk | Marker | Status | Notice | Jump | Adjust
