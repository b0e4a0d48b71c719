"""Tells a signal that was cut off at the end of its range (the rail) from one that merely turns there."""

import numpy as np

from tremormath.runs import runs_of

_LEAST_AT_RAIL = 3
"""Fewer samples at the extreme are an ordinary peak."""
_SHORTEST_LONE_VISIT_S = 0.002
"""A signal that is sampled very fast may well spend several samples on one peak."""
_LEVELS_IN_RANGE = 1e4
"""Values are told apart to this fineness, so that rounding errors do not pass for different values."""
_LEAST_LEVELS = 4
"""A signal with fewer values between its extremes, such as a square wave, rests on them by nature."""
_MOST_REPEATS = 0.3
"""A larger share of repeated samples marks a slow signal that is held, which repeats its peaks too."""

_LEAST_LEVELS_FOR_PILE = 20
_LEAST_PILE = 5
_PILE_FACTOR = 4
_NEAREST_LEVELS = 3
"""Samples pile up at a rail: `_PILE_FACTOR` times as many lie there as at any of this many levels next to it."""

_STEEP_STEPS = 6
"""A smooth peak flattens out before it turns. An edge of more quantisation steps than this runs into a rail."""


def is_rail(samples: np.ndarray, extreme: float, rate_hz: float = 0.0) -> bool:
    """Whether one channel's `samples`, (samples,), were cut off at `extreme`, their largest or smallest value."""
    at_extreme = samples == extreme
    if np.count_nonzero(at_extreme) < _LEAST_AT_RAIL:
        return False

    top = np.nanmax(samples)
    bottom = np.nanmin(samples)
    inside = (samples > bottom) & (samples < top)
    distances = np.round(_LEVELS_IN_RANGE * np.abs(samples[inside] - extreme) / (top - bottom))
    _, level_counts = np.unique(distances, return_counts=True)  # the level nearest to the extreme comes first
    if len(level_counts) < _LEAST_LEVELS or _is_held(samples, inside):
        return False

    stays = np.array([visit.length for visit in runs_of(at_extreme)])
    stays_long = stays.max() >= _SHORTEST_LONE_VISIT_S * rate_hz
    if (stays_long or len(stays) >= _LEAST_AT_RAIL) and _piles_up(at_extreme, level_counts):
        return True
    has_several_plateaus = np.count_nonzero(stays >= _LEAST_AT_RAIL) > 1
    return bool(stays_long or has_several_plateaus) and _has_steep_plateau(samples, at_extreme, inside)


def _is_held(samples: np.ndarray, inside: np.ndarray) -> bool:
    """Whether the signal often repeats a sample away from its extremes."""
    steps = np.diff(samples)
    touches_inside = inside[1:] | inside[:-1]
    return bool(np.mean(steps[touches_inside] == 0) > _MOST_REPEATS)


def _piles_up(at_extreme: np.ndarray, level_counts: np.ndarray) -> bool:
    """Whether far more samples lie at the extreme than just inside it. This finds clipped noise, such as EMG."""
    if len(level_counts) < _LEAST_LEVELS_FOR_PILE:
        return False
    needed = max(_LEAST_PILE, _PILE_FACTOR * level_counts[:_NEAREST_LEVELS].max())
    return bool(at_extreme.sum() >= needed)


def _has_steep_plateau(samples: np.ndarray, at_extreme: np.ndarray, inside: np.ndarray) -> bool:
    """Whether three samples in a row at the extreme are entered or left steeply. This finds a clipped wave."""
    steps = np.abs(np.diff(samples))  # steps[i] leads from sample i to sample i + 1
    starts_plateau = at_extreme[:-2] & at_extreme[1:-1] & at_extreme[2:]
    entering_steps = steps[:-2][inside[:-3] & starts_plateau[1:]]
    leaving_steps = steps[2:][starts_plateau[:-1] & inside[3:]]
    edge_steps = np.concatenate([entering_steps, leaving_steps])
    if not len(edge_steps):
        return False
    quantisation_step = np.diff(np.unique(samples[inside | at_extreme])).min()
    return bool(edge_steps.max() > _STEEP_STEPS * quantisation_step)
