"""The level of every confidence interval, and the statistics that belong to no one estimator."""

from typing import NamedTuple

import numpy as np
from scipy import special

from tremormath.numerics import Values

CONFIDENCE = 0.95
"""The share of records in which an interval holds the truth."""
_LOWER_QUANTILE = (1 - CONFIDENCE) / 2
_UPPER_QUANTILE = (1 + CONFIDENCE) / 2

NORMAL_FACTOR = special.ndtri(_UPPER_QUANTILE)
"""Half the width of an interval, in standard errors that are known exactly: 1.96."""

RESAMPLES = 200
"""Draws of a bootstrap. A standard deviation from n draws is itself uncertain by 1/√(2n), which is 5% here."""


class IntervalFactors(NamedTuple):
    """What an estimate is multiplied by to give the ends of its interval."""

    low: np.ndarray
    high: np.ndarray


def student_factor(dof: Values) -> np.ndarray:
    """Half the width of an interval, in standard errors that were estimated with `dof` degrees of freedom."""
    return special.stdtrit(dof, _UPPER_QUANTILE)


def spectrum_interval(dof: Values) -> IntervalFactors:
    """The χ² interval of a spectrum that was estimated with `dof` degrees of freedom, in the shape of `dof`."""
    return IntervalFactors(
        low=dof / special.chdtri(dof, _LOWER_QUANTILE),
        high=dof / special.chdtri(dof, _UPPER_QUANTILE),
    )


def simultaneous_level(alpha: float, tests: Values) -> np.ndarray:
    """Šidák's correction: the level for each of several tests, so that chance passes any in a share `alpha` at most."""
    return 1 - (1 - alpha) ** (1 / np.maximum(tests, 1.0))


def simultaneous_chance(chance: np.ndarray, tests: Values) -> np.ndarray:
    """The same correction for a p-value: the chance that any of several tests gives one so small."""
    log_of_none = np.maximum(tests, 1.0) * np.log1p(-np.minimum(chance, np.nextafter(1, 0)))
    return -np.expm1(log_of_none)
