"""Finding frames of fixed length that carry a counter, in a stream of bytes that may be damaged."""

from abc import abstractmethod

import numpy as np

from drivers.serial.decoders.base import Decoded, Decoder


class CountedFrames(Decoder):
    """A decoder of equally long frames, each with a counter that is one above the last.

    One frame that fits proves little, since data can mimic it. So the decoder moves on byte by byte until
    `frames_to_lock` frames in a row have consecutive counters. It is then locked, and takes one frame at a time for
    as long as each has the next counter. A tick is the counter without its wrapping.
    """

    frame_bytes: int
    counter_period: int
    """The counter wraps to 0 at this value, so a loss is known only modulo it."""
    frames_to_lock: int

    def __init__(self) -> None:
        super().__init__()
        self._last_tick: int | None = None
        self._due_counter: int | None = None
        """The counter that the next frame must have; None while the decoder is not locked."""

    @abstractmethod
    def counter(self, frame: bytes) -> int | None:
        """The frame's counter, or None if these bytes are no frame."""

    @abstractmethod
    def values(self, frames: np.ndarray) -> np.ndarray:
        """The samples, as (frames, channels), of sound frames given as (frames, bytes)."""

    def feed(self, data: bytes) -> list[Decoded]:
        """Take in the next bytes, and return the samples that they complete, in one batch at most."""
        pending = self.held + data
        position = 0
        ticks = []
        frames = []
        while len(pending) - position >= self._bytes_needed():
            frame = pending[position : position + self.frame_bytes]
            counter = self.counter(frame)
            if counter is not None and self._is_believed(counter, pending, position):
                ticks.append(self._count(counter))
                frames.append(frame)
                position += self.frame_bytes
            elif self._due_counter is not None:
                self._due_counter = None  # the lock is lost, but a new one may begin at this very byte
            else:
                position += 1
                if self._last_tick is not None:
                    self.rejected += 1
        self.held = pending[position:]
        if not frames:
            return []
        stacked = np.frombuffer(b"".join(frames), np.uint8).reshape(-1, self.frame_bytes)
        return [Decoded(np.array(ticks), self.values(stacked))]

    def _bytes_needed(self) -> int:
        if self._due_counter is None:
            return self.frames_to_lock * self.frame_bytes
        return self.frame_bytes

    def _is_believed(self, counter: int, pending: bytes, position: int) -> bool:
        """Whether the frame at `position` keeps the lock, or else is the first of enough frames to make one."""
        if self._due_counter is not None:
            return counter == self._due_counter
        for ahead in range(1, self.frames_to_lock):
            start = position + ahead * self.frame_bytes
            if self.counter(pending[start : start + self.frame_bytes]) != (counter + ahead) % self.counter_period:
                return False
        return True

    def _count(self, counter: int) -> int:
        """Lock on to this counter, note the frames that it skipped, and return its tick."""
        if self._last_tick is None:
            tick = counter
        else:
            missing = (counter - self._last_tick - 1) % self.counter_period
            self.lost += missing
            tick = self._last_tick + 1 + missing
        self._last_tick = tick
        self._due_counter = (counter + 1) % self.counter_period
        return tick
