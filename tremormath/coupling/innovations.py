"""The innovations of two rhythms: what each one's own past does not predict (after Haugh, 1976).

Two unrelated tremors of one frequency keep their phases for seconds, but the kicks that change their sizes and phases
are their own. The series here are those of `baseband`. Of the members of a pair, any after the first two are given.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tremormath.numerics import TINY, TINY_FLOAT32, squared_modulus

ORDER = 2
"""A value is predicted from so many earlier ones: one for the rhythm, and one for noise or a second rhythm."""
_GIVEN_LAGS = (-1, 0, 1, 2, 3)
"""A given signal may act a step early or late, and that passes through the two earlier values as well."""
_RIDGE = 1e-5
"""Added to the diagonal of the normal equations, as a share of it, since a pure tone leaves them singular."""

_JUMP_STEPS = 4
_JUMP_RATIO = 4.0
"""Where the power of both signals changes this many times from one second to the next, both were switched on or off.
Such a step is a large innovation in both, related or not. A choice: less takes many steps from a broad rhythm, and
more lets a swell of both pass for coupling."""
_USUAL_QUANTILE = 0.9
"""An innovation's usual size is this quantile, so that a tremor which is there a fifth of the time sets it."""
_OUTLIER_POWER = 2.5
"""Innovations with more than this many times the usual power are knocks. Of Gaussian ones, 0.3% are."""


class Innovations(NamedTuple):
    """The innovations of both signals of each pair."""

    values: np.ndarray
    """(pairs, 2, steps), on a scale where each signal has a power of 1. Zero where a step is left out."""
    kept: np.ndarray
    """(pairs, steps): which steps are not left out."""
    coefficients: np.ndarray
    """(pairs, 2, ORDER): the weights of a signal's own earlier values in its prediction, the latest first."""
    signals: np.ndarray
    """(pairs, 2, steps): the two signals themselves, on that scale."""
    scale: np.ndarray
    """(pairs,): the product of the two signals' RMS."""
    fitted_for_given: int
    """How many coefficients were fitted to take the given signals out of each."""


def innovations(series: np.ndarray) -> Innovations:
    """The innovations of `series`, (pairs, members, steps), which is NaN where missing. They are a few steps fewer."""
    is_present = np.isfinite(series).all(axis=1)  # (pairs, steps)
    series = np.where(is_present[:, None], series, 0)
    power = squared_modulus(series).sum(axis=-1) / np.maximum(is_present.sum(axis=-1, keepdims=True), 1)
    rms = np.sqrt(power)  # (pairs, members)
    series = (series / np.maximum(rms, TINY)[..., None]).astype(np.complex64)

    given_lags = _GIVEN_LAGS if series.shape[1] > 2 else ()
    lags = (0, *range(1, ORDER + 1), *given_lags)

    def lagged(values: np.ndarray, lag: int) -> np.ndarray:
        """Along the last axis, the values `lag` steps before each step that can be predicted."""
        return values[..., max(lags) - lag : values.shape[-1] + min(lags) - lag]

    pair = series[:, :2]
    targets = lagged(pair, 0)
    predictors = [lagged(pair, lag) for lag in range(1, ORDER + 1)]
    for member in range(2, series.shape[1]):
        given = np.broadcast_to(series[:, member, None], pair.shape)
        predictors += [lagged(given, lag) for lag in given_lags]

    is_complete = np.logical_and.reduce([lagged(is_present, lag) for lag in lags])
    kept = is_complete & ~lagged(_both_jump(pair, is_present), 0)
    values, coefficients = _robust_errors(targets, np.stack(predictors, axis=-2), kept[:, None].astype(np.float32))
    return Innovations(
        values=values,
        kept=kept,
        coefficients=coefficients[..., :ORDER],
        signals=targets,
        scale=rms[:, 0] * rms[:, 1],
        fitted_for_given=len(predictors) - ORDER,
    )


def _both_jump(pair: np.ndarray, is_present: np.ndarray) -> np.ndarray:
    """(pairs, steps): where both signals of `pair`, (pairs, 2, steps), grow suddenly, or both fade."""
    # Means over the steps that are present, so that the edge of a gap is no jump. NaN where none is.
    power_sums = ndimage.uniform_filter1d(squared_modulus(pair), _JUMP_STEPS, mode="nearest")
    present_shares = ndimage.uniform_filter1d(is_present.astype(np.float32), _JUMP_STEPS, mode="nearest")
    has_any = present_shares > 0.5 / _JUMP_STEPS
    power = power_sums / np.where(has_any, present_shares, np.nan)[:, None]

    steps = np.arange(pair.shape[-1])
    reach = _JUMP_STEPS // 2 + 1
    before = np.take(power, steps - reach, axis=-1, mode="clip")
    after = np.take(power, steps + reach, axis=-1, mode="clip")
    both_grow = (after > _JUMP_RATIO * before).all(axis=1)
    both_fade = (before > _JUMP_RATIO * after).all(axis=1)
    return both_grow | both_fade


def _robust_errors(targets: np.ndarray, predictors: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The errors of prediction with knocks weighted down, and the coefficients, fitted anew without those knocks."""
    first_errors, _ = _least_squares(targets, predictors, kept)
    weights = kept * _outlier_weights(first_errors * kept) ** 2
    errors, coefficients = _least_squares(targets, predictors, weights)
    errors *= kept
    return errors * _outlier_weights(errors), coefficients


def _least_squares(targets: np.ndarray, predictors: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The errors (..., steps) and coefficients (..., predictors) of a weighted regression.

    `predictors` is (..., predictors, steps). `targets` and `weights` are (..., steps).
    """
    weighted = predictors * weights[..., None, :]
    normal_matrix = np.vecdot(weighted[..., :, None, :], predictors[..., None, :, :]).astype(complex)
    diagonal = np.einsum("...ii->...i", normal_matrix)  # a view
    diagonal += _RIDGE * diagonal + TINY_FLOAT32
    with_targets = np.vecdot(weighted, targets[..., None, :])
    coefficients = np.linalg.solve(normal_matrix, with_targets[..., None]).astype(np.complex64)
    return targets - (coefficients * predictors).sum(axis=-2), coefficients[..., 0]


def _outlier_weights(errors: np.ndarray) -> np.ndarray:
    """(..., steps): 1 for errors of usual size. Around a larger one it is less, and the less the larger that is."""
    power = squared_modulus(errors) + TINY_FLOAT32
    rank = int(_USUAL_QUANTILE * power.shape[-1])
    limit = _OUTLIER_POWER * np.sort(power, axis=-1)[..., rank, None]
    weights = limit / np.maximum(power, limit)
    return ndimage.minimum_filter1d(weights, 3)  # the band-pass spreads a knock over its neighbours
