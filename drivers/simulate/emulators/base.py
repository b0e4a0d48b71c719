"""What the emulators share: the body that they measure, and their pace."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from acquire.channels.units import STANDARD_GRAVITY
from acquire.events import Chunk
from acquire.recordings.base import Recording

Body = Callable[[str, np.ndarray], np.ndarray]
"""Gives (times, channels) of `acc` in g, `gyro` in °/s, or `emg` or `eeg` in µV, at rising times."""


class PatientBody:
    """The right arm and the head of a simulated patient."""

    def __init__(self, patient: Recording) -> None:
        self._chunks = (event for event in patient.events(piece_s=0.5) if isinstance(event, Chunk))
        self._streams = patient.streams
        self._recent: dict[object, list[Chunk]] = {stream: [] for stream in patient.streams}

    def __call__(self, kind: str, times: np.ndarray) -> np.ndarray:
        stream = next(s for s in self._streams if any(channel.kind == kind for channel in s.channels))
        recent = self._recent[stream]
        while not recent or recent[-1].stop_s < times[-1]:
            chunk = next(self._chunks)
            self._recent[chunk.stream][:] = [*self._recent[chunk.stream][-7:], chunk]
        stamps, data = np.concatenate([c.stamps for c in recent]), np.concatenate([c.data for c in recent])
        columns = [i for i, c in enumerate(stream.channels) if c.kind == kind and c.side != "left"]
        values = np.column_stack([np.interp(times, stamps, data[:, column]) for column in columns])
        return values / STANDARD_GRAVITY if kind == "acc" else values


class Emulator(ABC):
    """Pure: it is told the time, and returns the bytes that the device would send."""

    baud = 115200

    def __init__(self, body: Body, rate_hz: float, *, streaming: bool) -> None:
        self.body, self.rate_hz = body, rate_hz
        self._streaming = streaming
        self._start_s: float | None = None
        self.sent = 0
        """Samples since it last started."""

    def start(self) -> None:
        self._streaming, self._start_s, self.sent = True, None, 0

    def halt(self) -> None:
        self._streaming = False

    def step(self, received: bytes, time_s: float) -> bytes:
        replies = b"".join(map(self.command, received))
        if not self._streaming:
            return replies
        self._start_s = time_s if self._start_s is None else self._start_s
        numbers = np.arange(self.sent, int((time_s - self._start_s) * self.rate_hz) + 1)
        self.sent += len(numbers)
        return replies + (self.frames(numbers, self._start_s + numbers / self.rate_hz) if len(numbers) else b"")

    def command(self, byte: int) -> bytes:
        """React to one byte from the host."""
        return b""

    @abstractmethod
    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes: ...
