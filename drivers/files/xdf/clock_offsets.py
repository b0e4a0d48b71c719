"""From a stream's recorded clock offsets to the offset for any of its samples."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from acquire.timing.sample_clock import RESET_S

_FASTEST_DRIFT = 0.01


class _Stretch(NamedTuple):
    """Offsets between two resets of the stream's clock, with the line fitted to them."""

    file_position: int
    first: float
    last: float
    offset_s: float
    drift: float


class OffsetModel:
    """`offsets` are rows of (position in the file, time on the stream's clock, offset)."""

    def __init__(self, offsets: np.ndarray) -> None:
        offsets = offsets[(np.abs(offsets) < 1e15).all(axis=1)]
        steps = np.diff(offsets, axis=0)
        resets = (steps[:, 1] < -RESET_S) | (np.abs(steps[:, 2]) > RESET_S + _FASTEST_DRIFT * np.abs(steps[:, 1]))
        parts = np.split(offsets, np.flatnonzero(resets) + 1) if len(offsets) else []
        if len(parts) > 1 and len(parts[-1]) == 1:
            parts.pop()  # an outlet that is being destroyed can spoil the last offset
        self._stretches = [_fit(part) for part in parts]

    def at(self, file_position: int, stamp: float) -> float:
        if not self._stretches:
            return 0.0
        here = max(0, bisect_right(self._stretches, file_position, key=lambda s: s.file_position) - 1)
        # Samples and offsets are written a little out of step, so around a reset the stamp decides.
        nearby = self._stretches[here : here + 2] + self._stretches[max(0, here - 1) : here]
        best = min(nearby, key=lambda s: max(s.first - stamp, stamp - s.last, 0.0))
        return best.offset_s + best.drift * (stamp - best.first)


def _fit(rows: np.ndarray) -> _Stretch:
    """A line by medians, which a few bad offsets do not move."""
    times, values = rows[:, 1] - rows[0, 1], rows[:, 2]
    lag = max(1, len(rows) // 3)
    spans = times[lag:] - times[:-lag]
    drifts = (values[lag:] - values[:-lag])[spans > 0] / spans[spans > 0]
    drift = float(np.median(drifts)) if len(drifts) else 0.0
    if abs(drift) > _FASTEST_DRIFT:
        drift, values = 0.0, values[:-1]
    offset_s = float(np.median(values - drift * times[: len(values)]))
    return _Stretch(int(rows[0, 0]), rows[0, 1], rows[-1, 1], offset_s, drift)
