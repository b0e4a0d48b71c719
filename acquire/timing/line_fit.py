"""The line fit that takes a sample's position in its stream to its time."""

import math

import numpy as np

MEMORY_S = 20.0
"""Time constant with which the fit forgets, so that it follows a drifting clock."""
_MOST_TIME_CONSTANTS = 5.0
"""The most that is forgotten in one step, or a very slow stream would lose its slope between two samples."""


class LineFit:
    """A running least-squares fit of time against position, with exponential forgetting.

    A position counts sample periods, so the slope is the period. The fit passes through the weighted mean of the
    points, and its slope is the ratio of two sums about that mean. New points are merged in as the variances of
    two groups are pooled, which stays accurate however large positions and times grow.
    """

    def __init__(self, period_s: float, prior_weight: float) -> None:
        """Begin with the slope `period_s`, trusted like points whose `_sum_of_squares` is `prior_weight`."""
        self._sum_of_squares = prior_weight
        """Σ (position − mean)²"""
        self._sum_of_products = prior_weight * period_s
        """Σ (position − mean) · (time − mean)"""
        self._weight = 0.0
        """How many points the means stand for, after forgetting."""
        self._mean_position = 0.0
        self._mean_time_s = 0.0

    @property
    def period_s(self) -> float:
        """The slope: seconds from one position to the next."""
        return self._sum_of_products / self._sum_of_squares

    def at(self, position: np.ndarray | float) -> np.ndarray:
        """The fitted time of each position, in an array of the same shape."""
        return np.asarray(self._mean_time_s + self.period_s * (position - self._mean_position))

    def restart(self, position: float, time_s: float) -> None:
        """Pass through this point until new ones are added, as after a gap. The slope and its weight are kept."""
        self._weight = 0.0
        self._mean_position = position
        self._mean_time_s = time_s

    def add(self, positions: np.ndarray, times_s: np.ndarray, elapsed_s: float) -> None:
        """Forget as much as `elapsed_s` calls for, and take in new points. Both arrays have shape (points,)."""
        kept = math.exp(-min(elapsed_s / MEMORY_S, _MOST_TIME_CONSTANTS))
        old_weight = self._weight * kept
        count = len(positions)

        # The sums of the new points about their own mean.
        new_mean_position = float(positions.sum()) / count
        new_mean_time_s = float(times_s.sum()) / count
        deviations = positions - new_mean_position
        squares_within = float(deviations @ deviations)
        products_within = float(deviations @ (times_s - new_mean_time_s))

        # What the distance between the old mean and the new one adds to the sums.
        position_step = new_mean_position - self._mean_position
        time_step_s = new_mean_time_s - self._mean_time_s
        step_weight = old_weight * count / (old_weight + count)
        squares_between = step_weight * position_step**2
        products_between = step_weight * position_step * time_step_s

        self._sum_of_squares = self._sum_of_squares * kept + squares_within + squares_between
        self._sum_of_products = self._sum_of_products * kept + products_within + products_between
        self._weight = old_weight + count
        self._mean_position += position_step * count / self._weight
        self._mean_time_s += time_step_s * count / self._weight
