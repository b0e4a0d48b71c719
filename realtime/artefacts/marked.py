"""A block of samples with what has been found in it."""

from dataclasses import dataclass, replace

import numpy as np

from acquire.timing.sample_clock import Block
from realtime.artefacts.names import Artefact


@dataclass(frozen=True, eq=False)
class MarkedBlock:
    """The stages write into its arrays of findings, but never into the samples, which may be the source's own."""

    block: Block
    artefacts: np.ndarray
    """(channels,): `Artefact` bits."""
    unusable: np.ndarray
    """(samples, channels): which samples are to be left out."""
    update_hz: np.ndarray
    """(channels,): the rate at which a channel that repeats its readings gets new ones; otherwise NaN."""
    made_up: int = 0
    """In how many samples some channel's value was made up by the device."""

    @classmethod
    def clean(cls, block: Block) -> "MarkedBlock":
        """A block in which nothing has been found."""
        count = block.data.shape[1]
        return cls(block, np.zeros(count, np.uint16), np.zeros(block.data.shape, bool), np.full(count, np.nan))

    def with_data(self, data: np.ndarray) -> "MarkedBlock":
        """The same with other samples, (samples, channels)."""
        return replace(self, block=replace(self.block, data=data))

    def leave_out(self, columns: np.ndarray) -> None:
        """Mark these channels as overwhelmed by an artefact, and all their samples as unusable."""
        self.artefacts[columns] |= Artefact.OVERWHELMED.value
        self.unusable[:, columns] = True

    def usable_data(self) -> np.ndarray:
        """(samples, channels), with NaN for the unusable samples."""
        return np.where(self.unusable, np.nan, self.block.data) if self.unusable.any() else self.block.data
