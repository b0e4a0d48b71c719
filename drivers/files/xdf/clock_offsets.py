"""From a stream's recorded clock offsets to the offset for any of its samples."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from acquire.timing.held_samples import RESET_S
from drivers.files.xdf.chunks import LARGEST_TIME_S

_FASTEST_DRIFT = 0.01
"""In seconds a second: a hundred times what a quartz clock drifts."""


class _Stretch(NamedTuple):
    """The line fit to the offsets between two resets of the stream's clock."""

    file_position: int
    """Of its first offset."""
    first_s: float
    last_s: float
    first_offset_s: float
    drift: float

    def distance_s(self, stamp: float) -> float:
        """How far the stamp lies outside the stretch."""
        return max(self.first_s - stamp, stamp - self.last_s, 0.0)

    def offset_s(self, stamp: float) -> float:
        """The fitted offset at the stamp."""
        return self.first_offset_s + self.drift * (stamp - self.first_s)


class OffsetModel:
    """A stream's clock offset as a function of time: a robust line fit for each stretch between resets."""

    def __init__(self, offsets: np.ndarray) -> None:
        """`offsets` is (offsets, 3): the position in the file, the time on the stream's clock, and the offset."""
        is_sound = (np.abs(offsets) < LARGEST_TIME_S).all(axis=1)
        self._stretches = [_fit(part) for part in _split_at_resets(offsets[is_sound])]

    def offset_s(self, file_position: int, stamp: float) -> float:
        """The offset for a sample; 0 if none was recorded. Stamps recur after a reset, hence the position."""
        if not self._stretches:
            return 0.0
        begun = bisect_right(self._stretches, file_position, key=lambda stretch: stretch.file_position)
        current = max(0, begun - 1)
        # Samples and offsets are written a little out of step, so around a reset the stamp decides.
        current_and_next = self._stretches[current : current + 2]
        previous = self._stretches[max(0, current - 1) : current]
        nearest = min(current_and_next + previous, key=lambda stretch: stretch.distance_s(stamp))
        return nearest.offset_s(stamp)


def _split_at_resets(offsets: np.ndarray) -> list[np.ndarray]:
    """Split the rows where the clock goes back, or where the offset changes by more than drift can explain."""
    if not len(offsets):
        return []
    _, time_steps_s, offset_steps_s = np.diff(offsets, axis=0).T
    goes_back = time_steps_s < -RESET_S
    leaps = np.abs(offset_steps_s) > RESET_S + _FASTEST_DRIFT * np.abs(time_steps_s)
    parts = np.split(offsets, np.flatnonzero(goes_back | leaps) + 1)
    if len(parts) > 1 and len(parts[-1]) == 1:
        parts.pop()  # an outlet that is being destroyed can spoil the last offset
    return parts


def _fit(offsets: np.ndarray) -> _Stretch:
    """A line fit by medians, which a few bad offsets do not move."""
    file_positions, times_s, offsets_s = offsets.T
    elapsed_s = times_s - times_s[0]
    drift = _median_slope(elapsed_s, offsets_s)
    if abs(drift) > _FASTEST_DRIFT:  # no clock does that: take the last offset for spoilt, and the rest for constant
        drift = 0.0
        elapsed_s = elapsed_s[:-1]
        offsets_s = offsets_s[:-1]
    first_offset_s = float(np.median(offsets_s - drift * elapsed_s))
    return _Stretch(int(file_positions[0]), times_s[0], times_s[-1], first_offset_s, drift)


def _median_slope(times_s: np.ndarray, offsets_s: np.ndarray) -> float:
    """The median slope between offsets that lie a third of the stretch apart; 0 if no time passes."""
    lag = max(1, len(times_s) // 3)
    spans_s = times_s[lag:] - times_s[:-lag]
    changes_s = offsets_s[lag:] - offsets_s[:-lag]
    forward = spans_s > 0
    if not forward.any():
        return 0.0
    return float(np.median(changes_s[forward] / spans_s[forward]))
