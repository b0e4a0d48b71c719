"""What the emulators share: the body that they measure, and their pace."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable

import numpy as np

from acquire.channels.units import STANDARD_GRAVITY
from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording

Body = Callable[[str, np.ndarray], np.ndarray]
"""Takes a kind of sensor and rising times in seconds, and gives its values as (times, channels).

The kinds are `acc` in g, `gyro` in °/s, and `emg` and `eeg` in µV.
"""

_CHUNK_S = 0.5
_CHUNKS_KEPT = 8
"""Of each stream. Reading one stream moves them all on, and the others may still be asked for earlier times."""


class PatientBody:
    """A `Body` that is the right arm and the head of a simulated patient. It remembers only the last few seconds."""

    def __init__(self, patient: Recording) -> None:
        self._coming = (event for event in patient.events(piece_s=_CHUNK_S) if isinstance(event, Chunk))
        self._recent: dict[Stream, deque[Chunk]] = {stream: deque(maxlen=_CHUNKS_KEPT) for stream in patient.streams}

    def __call__(self, kind: str, times: np.ndarray) -> np.ndarray:
        """The channels of this kind, as (times, channels), interpolated linearly between the patient's samples."""
        stream = next(stream for stream in self._recent if _columns(stream, kind))
        chunks = self._chunks_until(stream, times[-1])
        stamps = np.concatenate([chunk.stamps for chunk in chunks])
        data = np.concatenate([chunk.data for chunk in chunks])
        values = np.column_stack([np.interp(times, stamps, data[:, column]) for column in _columns(stream, kind)])
        return values / STANDARD_GRAVITY if kind == "acc" else values

    def _chunks_until(self, stream: Stream, time_s: float) -> deque[Chunk]:
        recent = self._recent[stream]
        while not recent or recent[-1].stop_s < time_s:
            chunk = next(self._coming)
            self._recent[chunk.stream].append(chunk)
        return recent


def _columns(stream: Stream, kind: str) -> list[int]:
    """Where a stream has channels of this kind that are not on the left side."""
    return [index for index, channel in enumerate(stream.channels) if channel.kind == kind and channel.side != "left"]


class Emulator(ABC):
    """A device's firmware, without I/O: it is told the time, and returns the bytes that the device would send."""

    baud = 115200

    def __init__(self, body: Body, rate_hz: float, *, streaming: bool) -> None:
        """`streaming` says whether the device sends samples without being asked."""
        self.body = body
        self.rate_hz = rate_hz
        self._streaming = streaming
        self._first_sample_s: float | None = None
        self._samples_sent = 0

    def start(self) -> None:
        """Stream from the next `step` on, and count the samples from 0."""
        self._streaming = True
        self._first_sample_s = None
        self._samples_sent = 0

    def halt(self) -> None:
        """Send no more samples until `start`."""
        self._streaming = False

    def step(self, received: bytes, time_s: float) -> bytes:
        """Obey the bytes from the host. Returns the replies, and then the samples that are due by `time_s`."""
        replies = b"".join(self.receive(byte) for byte in received)
        if not self._streaming:
            return replies
        if self._first_sample_s is None:
            self._first_sample_s = time_s
        samples_due = int((time_s - self._first_sample_s) * self.rate_hz) + 1
        numbers = np.arange(self._samples_sent, samples_due)
        if not len(numbers):
            return replies
        self._samples_sent = samples_due
        return replies + self.frames(numbers, self._first_sample_s + numbers / self.rate_hz)

    def receive(self, byte: int) -> bytes:
        """React to one byte from the host, and return the reply."""
        return b""

    @abstractmethod
    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        """The bytes of the samples with these numbers since the start, taken at these times in seconds."""
