"""The two forms in which samples pass between the stages of conditioning."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class TimedSamples(NamedTuple):
    """Consecutive samples of one stream, at the stream's own rate."""

    position: np.ndarray
    """(samples,): counted in sample periods. It skips lost samples, and is fractional for unevenly taken ones."""
    times: np.ndarray
    """(samples,): in seconds since the engine's origin."""
    data: np.ndarray
    """(samples, channels)."""

    @classmethod
    def joined(cls, parts: Sequence["TimedSamples"]) -> "TimedSamples":
        """A copy of the parts, one after the other."""
        return cls(
            np.concatenate([part.position for part in parts]),
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.data for part in parts]),
        )

    def last(self, count: int) -> "TimedSamples":
        """A view of the newest `count` samples, or of all if there are fewer."""
        return TimedSamples(self.position[-count:], self.times[-count:], self.data[-count:])


class AlignedSamples(NamedTuple):
    """Consecutive samples on the time base, where sample index i stands for i / ANALYSIS_HZ seconds."""

    start: int
    """The sample index of the first row."""
    rows: np.ndarray
    """(samples, channels), NaN where a sample is unusable."""

    @property
    def stop(self) -> int:
        """The sample index that follows the last row."""
        return self.start + len(self.rows)
