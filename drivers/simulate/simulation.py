"""What every simulation shares: it is a recording, made block by block, without end if need be."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import tee

import numpy as np

from acquire.channels.labels import describe
from acquire.events import Chunk, Stream
from acquire.recordings.base import Recording

BLOCK_S = 0.5


def simulated_stream(name: str, kind: str, rate_hz: float, channels: list[tuple[str, str]]) -> Stream:
    described = tuple(describe(label, unit=unit, stream_type=kind) for label, unit in channels)
    return Stream(name, rate_hz, described, kind, f"tremorscope-simulated-{name}", "float32")


@dataclass(frozen=True)
class Task:
    """What a simulated patient has been asked to do."""

    posture: str = "posture"
    load_g: float = 0.0
    tapping_hz: float | None = None
    tapping_side: str = "left"
    target_force_n: float | None = None


class Simulation(Recording):
    """The same seed gives the same samples, however they are read."""

    def __init__(self, name: str, streams: tuple[Stream, ...], seed: int | None, duration_s: float) -> None:
        super().__init__(f"simulated patient: {name}", streams, duration_s=duration_s, simulated=True)
        self.seed = int(np.random.SeedSequence().generate_state(1)[0]) if seed is None else seed
        self.task: Task | None = None
        """May be set while it runs; it holds from the next block on."""
        if duration_s < math.inf:
            self.sample_counts = {stream: math.ceil(duration_s * stream.rate_hz - 1e-6) for stream in streams}

    @abstractmethod
    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        """`BLOCK_S` of every stream at a time."""

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        copies = tee(self.blocks(), len(self.streams))
        return {stream: self._chunks(index, copies[index]) for index, stream in enumerate(self.streams)}

    def _chunks(self, index: int, blocks: Iterator[tuple[np.ndarray, ...]]) -> Iterator[Chunk]:
        stream, done = self.streams[index], 0
        for block in blocks:
            stamps = (done + np.arange(len(block[index]))) / stream.rate_hz
            inside = stamps < self.duration_s - 1e-9
            if not inside.any():
                return
            yield Chunk(stream, stamps[inside], block[index][inside].astype(np.float32))
            done += len(stamps)
