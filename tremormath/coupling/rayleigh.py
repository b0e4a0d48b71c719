"""The test of coupling: whether the innovations of two signals keep one phase to each other across a band.

Between independent signals, the phase of the cross-periodogram is random at each frequency, whatever its size. So
Rayleigh's test applies to its sum, and a spectral line counts as one value however strong it is.
"""

import numpy as np

from tremormath.coupling.evidence import LAGS_S, Evidence
from tremormath.numerics import TINY

_SIDE_LAG_SHARE = 0.1
"""The share of the level that goes to each lag but 0, in a band so wide that the lags are unrelated."""
_LEAST_CORE_SHARE = 0.7
"""If phases agree less than this well in the core as in the whole band, the coupling may lie beside the rhythm,
and the core must pass on its own. A choice: more costs power in short windows, and less lets such neighbours pass."""
_LENIENCE = 2.0
"""The coherency at the peak is a far noisier estimate than that of the innovations, and is tested as if it had this
many times their steps. At 1, a true coherency of 0.5 is missed in a further 5% of 10 s windows."""
_STEADY_SHARE = 0.5
"""One sine explains more than this of a rhythm that keeps its phase for about half the stretch."""
_NOISY_WEIGHT = 0.05
"""Half way from a clean rhythm's weight to that of a line in noise: see `Evidence.noisy_steps`."""


def chance_of_coupling(evidence: Evidence, coherency: np.ndarray, offsets_hz: np.ndarray) -> np.ndarray:
    """(pairs,): the p-value for pairs with this evidence, and this complex `coherency` at their own frequencies.

    Those lie `offsets_hz` above the centres of their bands. The innovations show a coupling anywhere in the band, so
    its core and the coherency must both bear it out. The largest of the three p-values counts.
    """
    by_lag = _chances(evidence.resultants, evidence.length, evidence.variance, evidence.lasting) / _shares(evidence)
    best_lag = by_lag.argmin(axis=-1)
    at_best = (np.arange(len(best_lag)), best_lag)
    resultant = evidence.resultants[at_best]
    direction = np.exp(1j * np.angle(resultant))

    core_in_phase = np.maximum((evidence.core_resultants[at_best] / direction).real, 0)
    core_is_weak = core_in_phase * evidence.length < _LEAST_CORE_SHARE * np.abs(resultant) * evidence.core_length
    core_alone = _chances(core_in_phase[:, None], evidence.core_length, evidence.core_variance, evidence.lasting)
    of_core = np.where(core_is_weak, core_alone[:, 0], 0)

    direction_at_peak = direction * np.exp(-2j * np.pi * offsets_hz * LAGS_S[best_lag])
    coherency_in_phase = np.clip((coherency / direction_at_peak).real, 0, 1)
    of_coherency = (1 - coherency_in_phase**2) ** (_LENIENCE * evidence.steps)
    return np.clip(np.max([by_lag[at_best], of_core, of_coherency], axis=0), TINY, 1)


def rayleigh_chance(agreement: np.ndarray, count: np.ndarray) -> np.ndarray:
    """The chance that `count` random phases have a mean resultant of this length, 0 to 1 (Zar, 1999, eq. 27.4)."""
    unexplained = np.maximum(1 - agreement**2, 0)
    return np.exp(np.sqrt(1 + 4 * count + 4 * count**2 * unexplained) - (1 + 2 * count))


def is_too_steady(evidence: Evidence) -> np.ndarray:
    """(pairs,): whether a rhythm is so nearly one sine that what little it wanders is lost in noise."""
    is_a_line = evidence.steady_steps > _STEADY_SHARE * evidence.steps
    is_in_noise = evidence.noisy_steps > _NOISY_WEIGHT * evidence.steps
    return is_a_line & is_in_noise


def _chances(resultants: np.ndarray, length: np.ndarray, variance: np.ndarray, lasting: np.ndarray) -> np.ndarray:
    """Rayleigh's test of each of `resultants`, (pairs, lags), as of so many equal values as its terms are worth."""
    value_count = length**2 / np.maximum(variance + lasting**2, TINY)
    agreement = np.abs(resultants) / np.maximum(length, TINY)[:, None]
    return rayleigh_chance(agreement, value_count[:, None])


def _shares(evidence: Evidence) -> np.ndarray:
    """(pairs, lags): the weights of a Bonferroni correction over the lags. In a narrow band they are all one test."""
    variance = np.maximum(evidence.variance + evidence.lasting**2, TINY)
    lag_correlation = np.minimum(np.abs(evidence.lag_covariance) / variance, 1)
    side_share = np.maximum(_SIDE_LAG_SHARE * (1 - lag_correlation**2), TINY)
    return np.column_stack([1 - 2 * side_share, side_share, side_share])
