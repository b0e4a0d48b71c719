"""The tracker's output."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Track(NamedTuple):
    """A piece of one sensor's tracked tremor: five arrays of shape (moments,), none with a default.

    Where `valid` is False, the amplitude, the frequency and the phase are 0, which stands for no signal.
    """

    time_s: np.ndarray
    """When the input sample that is described was taken, in seconds on the sources' common clock."""
    amplitude: np.ndarray
    """From zero to peak, along the axis of the tremor, in the sensor's unit."""
    frequency_hz: np.ndarray
    """The frequency over the last two cycles, in Hz."""
    phase_rad: np.ndarray
    """In radians from −π to π. It is 0 at the positive peak, and rises with time."""
    valid: np.ndarray
    """Booleans: whether a rhythm was found, and describes the last few cycles."""

    @classmethod
    def not_valid(cls, times_s: np.ndarray) -> "Track":
        """A piece without signal at these times, (moments,)."""
        count = len(times_s)
        return cls(times_s, np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count, bool))

    @classmethod
    def joined(cls, pieces: Sequence["Track"]) -> "Track":
        """The pieces, one after the other."""
        if len(pieces) == 1:
            return pieces[0]
        return cls(*map(np.concatenate, zip(cls.not_valid(np.empty(0)), *pieces, strict=True)))
