"""Whether a tremor differs between two stretches by more than it varies within them.

A tremor's size wanders on every scale of time, so the mean of half a minute is hardly surer than that of five
seconds. A standard error, which shrinks with the number of seconds, would therefore call most untreated tremors
changed. The yardstick here is the standard deviation of the parts of each stretch, not divided by anything.
"""

import math
from typing import NamedTuple

import numpy as np

from tremormath.confidence import student_factor
from tremormath.numerics import TINY
from tremormath.rhythm.moments import STEP_S

PART_S = 5.0
"""The length of the parts. Shorter ones mostly show how the tremor waxes and wanes, which does average out."""
LEAST_SIZE_RATIO = 1.5
"""Even a tremor that is perfectly steady within each stretch must change by this factor. It stands for the slow drift
that no stretch can show of itself: the steadiest of the public rest tremors drift by a third within minutes."""
LEAST_SHIFT_HZ = 0.2
"""The same for the frequency."""
FEWEST_MOMENTS = 12
"""With fewer, the parts of a stretch share nearly all their signal."""

_FEWEST_PARTS = 3
_MOST_DOF = 10
"""The parts of a long stretch are not independent, so they count for no more than those of half a minute."""


class Level(NamedTuple):
    """A quantity over one stretch: the logarithm of a size, or a frequency in Hz."""

    value: float
    below: float
    above: float
    """The standard deviation of its parts, as their spread on each side of `value` suggests."""
    parts: int


class Difference(NamedTuple):
    """The second stretch less the first."""

    value: float
    low: float
    high: float
    """What the tremor's own variation may make of it, at about 95%."""

    @property
    def exceeds_variation(self) -> bool:
        return self.low > 0 or self.high < 0


def log_size(power: np.ndarray) -> Level:
    """The logarithm of the RMS, from the tremor's power at `FEWEST_MOMENTS` or more, as (moments,).

    The two sides differ, since a pause takes the logarithm far down, and nothing takes it as far up.
    """
    value = math.log(power.mean() + TINY) / 2
    deviations = np.array([math.log(part.mean() + TINY) / 2 - value for part in _parts(power)])
    spread = float(np.std(deviations, ddof=1))
    upward = math.sqrt(2 * np.sum(np.maximum(deviations, 0) ** 2) / (len(deviations) - 1))
    return Level(value, spread, upward, len(deviations))


def frequency_level(frequency_hz: float, error_hz: float, course_hz: np.ndarray) -> Level:
    """A frequency with half the width of its interval, and its values at the moments that see it, as (moments,)."""
    least_spread_hz = error_hz / float(student_factor(_MOST_DOF))
    if len(course_hz) < FEWEST_MOMENTS:
        return Level(frequency_hz, least_spread_hz, least_spread_hz, _FEWEST_PARTS)
    of_parts = [np.median(part) for part in _parts(course_hz)]
    spread_hz = max(least_spread_hz, float(np.std(of_parts, ddof=1)))
    return Level(frequency_hz, spread_hz, spread_hz, len(of_parts))


def size_difference(first: Level, second: Level) -> Difference:
    """Of two `log_size`s, and so the logarithm of their ratio."""
    return _difference(first, second, math.log(LEAST_SIZE_RATIO))


def frequency_difference(first: Level, second: Level) -> Difference:
    """Of two `frequency_level`s, in Hz."""
    return _difference(first, second, LEAST_SHIFT_HZ)


def _difference(first: Level, second: Level, least_margin: float) -> Difference:
    """The difference is lower if the first rises or the second dips, and higher the other way round."""
    factor = float(student_factor(min(_MOST_DOF, first.parts + second.parts - 2)))
    downward = math.hypot(factor * first.above, factor * second.below, least_margin)
    upward = math.hypot(factor * first.below, factor * second.above, least_margin)
    value = second.value - first.value
    return Difference(value, value - downward, value + upward)


def _parts(values: np.ndarray) -> list[np.ndarray]:
    count = max(_FEWEST_PARTS, round(len(values) * STEP_S / PART_S))
    return np.array_split(values, count)
