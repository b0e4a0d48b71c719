"""Jumps that no body makes: a single impossible value, and a count that wraps from one end of its range to the other.

Samples are (samples,), of one channel.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

Source = Literal["motion", "electrode", "any"]
"""What a channel measures, as far as it tells which jumps can be true."""

_SPIKE_STEPS = 20
"""An impossible value lies this many of the signal's large steps from both of its neighbours."""
_CALM_STEPS = 3
"""And those lie within this many of each other and of theirs. A motor unit's potential or a knock has flanks."""
_LARGE_STEP_QUANTILE = 0.9

WRAP_SHARE = 0.55
"""A wrap is a step over more than this share of the values' span."""
ORDINARY_SHARE = 0.4
"""And no other step is larger than this share."""
_FEWEST_LEVELS = 5
_SMOOTHING = 3
"""Undoing the wraps must make the signal this many times smoother."""
_RANGE_TOLERANCE = 0.002
_MOST_SHORTFALL = 0.03
_FEWEST_WRAPS_EACH_WAY = 2
"""A knock that rings may jump once each way."""
_MOST_WRAPPING_STEPS = 0.25
_LEAST_SHARE_AT_EACH_END = 0.25
_FEWEST_IRREGULAR_STAYS = 3


def impossible_values(samples: np.ndarray) -> np.ndarray:
    """The indices of single values far from a signal that goes on as if they had not been."""
    steps = np.abs(np.diff(samples))
    moving_steps = steps[steps > 0]
    if len(moving_steps) < 10:
        return np.empty(0, int)
    large_step = np.quantile(moving_steps, _LARGE_STEP_QUANTILE, method="lower")
    inner = np.arange(2, len(samples) - 2)
    stands_out = np.minimum(steps[inner - 1], steps[inner]) > _SPIKE_STEPS * large_step
    across = np.abs(samples[inner + 1] - samples[inner - 1])
    is_calm_beside = np.max([steps[inner - 2], steps[inner + 1], across / 2], axis=0) <= _CALM_STEPS * large_step
    return inner[stands_out & is_calm_beside]


def wraps(samples: np.ndarray, ranges: Sequence[float], source: Source) -> np.ndarray:
    """The index of each sample that follows a wrap.

    `ranges` are those at which such a channel is known to wrap. Without one of them, it takes jumps both ways that its
    `source` cannot make.
    """
    none = np.empty(0, int)
    indices = np.flatnonzero(np.isfinite(samples))
    values = samples[indices]
    if len(np.unique(values)) < _FEWEST_LEVELS:
        return none
    span = np.ptp(values)
    steps = np.diff(values)
    is_jump = np.abs(steps) > WRAP_SHARE * span
    if not is_jump.any() or is_jump.all():
        return none
    largest_ordinary = np.abs(steps[~is_jump]).max()
    if largest_ordinary > ORDINARY_SHARE * span:
        return none

    unwrapped_steps = steps - span * np.sign(steps) * is_jump
    if _SMOOTHING * np.abs(np.diff(unwrapped_steps)).max() > np.abs(np.diff(steps)).max():
        return none
    # A range is never less than the span, and the values come to within a step of both its ends.
    shortfalls = np.asarray(ranges) - span
    tolerance = _RANGE_TOLERANCE * span
    most_shortfall = min(2 * largest_ordinary, _MOST_SHORTFALL * span) + tolerance
    fits_range = (shortfalls > -tolerance) & (shortfalls < most_shortfall)
    if fits_range.any() or _cannot_be_true(values, steps, is_jump, source):
        return indices[1:][is_jump]
    return none


def _cannot_be_true(values: np.ndarray, steps: np.ndarray, is_jump: np.ndarray, source: Source) -> bool:
    rises = np.count_nonzero(steps[is_jump] > 0)
    falls = np.count_nonzero(is_jump) - rises
    if source == "any" or min(rises, falls) < _FEWEST_WRAPS_EACH_WAY:
        return False
    # A wave near half the sampling rate jumps as often, and pulses do, but both keep time.
    is_irregular = len(np.unique(np.diff(np.flatnonzero(is_jump)))) > _FEWEST_IRREGULAR_STAYS
    if source == "motion":
        return bool(is_irregular or is_jump.mean() <= _MOST_WRAPPING_STEPS)
    upper_share = np.mean(values > (values.min() + values.max()) / 2)
    return bool(is_irregular and _LEAST_SHARE_AT_EACH_END < upper_share < 1 - _LEAST_SHARE_AT_EACH_END)
