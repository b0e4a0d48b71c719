"""The straight line that takes a sample's number to its time."""

import math

import numpy as np

MEMORY_S = 20.0
"""Time constant with which the fit forgets, so that it follows a drifting clock."""


class Line:
    """Least squares of time on sample number, with forgetting. The slope outlives a gap."""

    def __init__(self, period_s: float, prior: float) -> None:
        """`prior` weighs the given slope, as a sum of squared sample numbers."""
        self._xx = prior
        self._xy = self._xx * period_s
        self._weight = self._x = self._y = 0.0

    @property
    def period_s(self) -> float:
        return self._xy / self._xx

    def at(self, position: np.ndarray | float) -> np.ndarray:
        return np.asarray(self._y + self.period_s * (position - self._x))

    def restart(self, position: float, time_s: float) -> None:
        self._weight, self._x, self._y = 0.0, position, time_s

    def add(self, position: np.ndarray, times: np.ndarray, elapsed_s: float) -> None:
        keep = math.exp(-min(elapsed_s / MEMORY_S, 5.0))  # or a very slow stream would forget its slope
        count, old = len(position), self._weight * keep
        x, y = float(position.sum()) / count, float(times.sum()) / count
        shared = old * count / (old + count)
        self._xx = self._xx * keep + float((position - x) @ (position - x)) + shared * (x - self._x) ** 2
        self._xy = self._xy * keep + float((position - x) @ (times - y)) + shared * (x - self._x) * (y - self._y)
        self._weight = old + count
        self._x += (x - self._x) * count / self._weight
        self._y += (y - self._y) * count / self._weight
