"""The interface of a decoder, and the form of its output."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np


class Decoded(NamedTuple):
    """A batch of consecutive samples, each with its tick.

    A tick is the device's own count of time: a frame number, or milliseconds. It skips what was lost.
    """

    ticks: np.ndarray  # (samples,)
    rows: np.ndarray  # (samples, channels)
    restarted: bool = False
    """The device's clock began anew before these samples."""


class Sample(NamedTuple):
    """One row of a `Decoded`."""

    tick: float
    values: list[float]
    restarted: bool
    """The device's clock began anew before this sample."""


class Decoder(ABC):
    """Turns bytes into samples. The samples are the same however the bytes are cut."""

    def __init__(self) -> None:
        self.held = b""
        """The bytes that wait for more before they can be decoded. There are never many."""
        self.lost = 0
        """The number of samples known to be missing."""
        self.rejected = 0
        """The number of bytes that belonged to no sound frame, since the first sound one."""

    @abstractmethod
    def feed(self, data: bytes) -> list[Decoded]:
        """Take in the next bytes, and return the samples that they complete."""


def batches(samples: list[Sample]) -> list[Decoded]:
    """The samples as arrays, with a new batch wherever the device's clock restarted."""
    groups: list[list[Sample]] = []
    for sample in samples:
        if sample.restarted or not groups:
            groups.append([])
        groups[-1].append(sample)
    return [_batch(group) for group in groups]


def _batch(samples: list[Sample]) -> Decoded:
    ticks = np.array([sample.tick for sample in samples])
    rows = np.array([sample.values for sample in samples])
    return Decoded(ticks, rows, samples[0].restarted)
