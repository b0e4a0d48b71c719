"""Unbroken stretches of true values."""

from typing import NamedTuple

import numpy as np


class Run(NamedTuple):
    """The indices from `start` up to, but without, `stop`."""

    start: int
    stop: int

    @property
    def length(self) -> int:
        return self.stop - self.start


def runs_of(flags: np.ndarray) -> list[Run]:
    """The runs of true values in flags of one dimension, in order."""
    padded = np.concatenate([[False], flags, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return [Run(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]
