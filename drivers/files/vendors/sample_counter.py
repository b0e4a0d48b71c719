"""Sample numbers from a device's wrapping counter, so that samples lost on the radio leave a gap."""

import numpy as np


class SampleCounter:
    """Learns the counter's step and its wrap from `early` values. One that does not count steadily is ignored."""

    def __init__(self, early: np.ndarray) -> None:
        early = early[np.abs(early) < 2**40]
        steps = np.diff(early)
        self._step = float(np.median(steps)) if len(steps) else 0.0
        self._counts = self._step >= 1 and np.mean(steps == self._step) > 0.8
        self._wrap = float(np.ptp(early)) + self._step if (steps < 0).any() else 2.0**16
        self._previous, self._number = np.nan, -1.0

    def number(self, values: np.ndarray) -> np.ndarray:
        steps = np.ones(len(values))
        if self._counts:
            with np.errstate(invalid="ignore", over="ignore"):
                found = np.round(np.diff(values, prepend=self._previous) % self._wrap / self._step)
            steps = np.where(found >= 1, found, 1.0)
        numbers = self._number + np.cumsum(steps)
        self._previous, self._number = values[-1], numbers[-1]
        return numbers
