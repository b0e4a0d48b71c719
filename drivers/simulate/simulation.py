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

# A sample that falls on the very end is left out, even if rounding puts it just before.
_ROUNDING_SAMPLES = 1e-6
_ROUNDING_S = 1e-9


def simulated_stream(name: str, stream_type: str, rate_hz: float, units_by_label: dict[str, str]) -> Stream:
    """A stream of 32-bit floats, with a channel for each label."""
    channels = tuple(describe(label, unit=unit, stream_type=stream_type) for label, unit in units_by_label.items())
    return Stream(name, rate_hz, channels, stream_type, source_id=f"tremorscope-simulated-{name}", dtype="float32")


@dataclass(frozen=True)
class Task:
    """What a simulated patient has been asked to do."""

    posture: str = "posture"
    """One of `rest`, `posture` and `movement`, or another word that a scenario's `postures` know."""
    load_g: float = 0.0
    """The mass that is strapped to each hand, in grams."""
    tapping_hz: float | None = None
    """The rate at which one hand taps; None if neither does."""
    tapping_side: str = "left"
    target_force_n: float | None = None
    """The force with which the elbow pulls; None lets it relax."""
    raised: bool = False
    """Whether the arms have been raised from rest into this posture, within one condition."""


class Simulation(Recording):
    """A recording that is computed as it is read. The same seed gives the same samples, however they are read."""

    def __init__(self, name: str, streams: tuple[Stream, ...], seed: int | None, duration_s: float) -> None:
        """Without a seed, one is drawn and kept. `duration_s` may be infinite."""
        super().__init__(f"simulated patient: {name}", streams, duration_s=duration_s, simulated=True)
        if seed is None:
            seed = int(np.random.SeedSequence().generate_state(1)[0])
        self.seed = seed
        self.task: Task | None = None
        """May be set from another thread while it runs; it holds from the next block on."""
        if duration_s < math.inf:
            for stream in streams:
                self.sample_counts[stream] = math.ceil(duration_s * stream.rate_hz - _ROUNDING_SAMPLES)

    @abstractmethod
    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        """`BLOCK_S` or less at a time from time 0, without end: an array (samples, channels) for each of `streams`."""

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples, always from time 0. A block is kept until every stream has been read past it."""
        copies = tee(self.blocks(), len(self.streams))
        return {stream: self._chunks(index, copies[index]) for index, stream in enumerate(self.streams)}

    def _chunks(self, stream_index: int, blocks: Iterator[tuple[np.ndarray, ...]]) -> Iterator[Chunk]:
        stream = self.streams[stream_index]
        samples_done = 0
        for block in blocks:
            samples = block[stream_index]
            stamps = (samples_done + np.arange(len(samples))) / stream.rate_hz
            before_end = stamps < self.duration_s - _ROUNDING_S
            if not before_end.any():
                return
            yield Chunk(stream, stamps[before_end], samples[before_end].astype(np.float32))
            samples_done += len(samples)
