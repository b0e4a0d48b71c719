"""What all decoders share: their output, and locking on to frames of fixed length that carry a counter."""

from abc import ABC, abstractmethod
from itertools import pairwise
from typing import NamedTuple

import numpy as np


class Decoded(NamedTuple):
    """Rows of values with the device's count for each. The count skips what was lost."""

    ticks: np.ndarray
    rows: np.ndarray
    restarted: bool = False
    """The device's clock began anew before these rows."""


Sample = tuple[float, list[float], bool]
"""One row of a `Decoded`: its tick, its values, and whether the clock restarted before it."""


def batches(samples: list[Sample]) -> list[Decoded]:
    starts = [index for index, sample in enumerate(samples) if sample[2] or not index]
    parts = [samples[start:stop] for start, stop in pairwise([*starts, len(samples)])]
    return [Decoded(np.array([s[0] for s in part]), np.array([s[1] for s in part]), part[0][2]) for part in parts]


class Decoder(ABC):
    """Bytes in, samples out, whatever the chunking. No I/O and no clock."""

    def __init__(self) -> None:
        self.held = bytearray()
        self.lost = 0
        """Samples known to be missing."""
        self.rejected = 0
        """Bytes that belonged to no sound frame, since the first sound one."""

    @abstractmethod
    def feed(self, data: bytes) -> list[Decoded]: ...


class CountedFrames(Decoder):
    """A single frame that fits proves little, since data can mimic it; `agreeing` in a row lock the decoder on."""

    size: int
    wrap: int
    agreeing: int

    def __init__(self) -> None:
        super().__init__()
        self._tick: int | None = None
        self._locked = False

    @abstractmethod
    def counter(self, frame: bytes) -> int | None:
        """The frame's counter, or None if these bytes are no frame."""

    @abstractmethod
    def values(self, frames: np.ndarray) -> np.ndarray:
        """Rows of values from frames as (frames, bytes)."""

    def feed(self, data: bytes) -> list[Decoded]:
        held, size, at = bytes(self.held) + data, self.size, 0
        ticks, frames = [], []
        while len(held) - at >= size * (1 if self._locked else self.agreeing):
            counter = self.counter(held[at : at + size])
            if self._locked and self._tick is not None:
                self._locked = counter == (self._tick + 1) % self.wrap
                if not self._locked:
                    continue
            elif counter is None or any(
                self.counter(held[at + k * size : at + (k + 1) * size]) != (counter + k) % self.wrap
                for k in range(1, self.agreeing)
            ):
                at += 1
                self.rejected += self._tick is not None
                continue
            assert counter is not None
            missing = 0 if self._tick is None else (counter - self._tick - 1) % self.wrap
            self._tick = counter if self._tick is None else self._tick + 1 + missing
            self._locked, self.lost = True, self.lost + missing
            ticks.append(self._tick)
            frames.append(held[at : at + size])
            at += size
        self.held = bytearray(held[at:])
        if not frames:
            return []
        return [Decoded(np.array(ticks), self.values(np.frombuffer(b"".join(frames), np.uint8).reshape(-1, size)))]
