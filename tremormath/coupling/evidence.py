"""The test of coupling: whether the innovations of two signals keep one phase to each other across a band.

Between independent signals, the phase of the cross-periodogram is random at each frequency, whatever its size. So
Rayleigh's test applies to its sum, and a spectral line counts as one value however strong it is. A stretch of signal
comes down to a few sums, its `Evidence`, and the evidence of stretches adds up.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from tremormath.coupling.baseband import STEP_S
from tremormath.coupling.innovations import ORDER, Innovations, innovations
from tremormath.coupling.weighting import clearer_line, weighted_cross_periodogram
from tremormath.numerics import TINY, TINY_FLOAT32, squared_modulus

FEWEST_STEPS = 8
"""A stretch with fewer usable steps, less those that given signals take, is no evidence."""
SHORTEST_SERIES = FEWEST_STEPS + ORDER

_LAGS_S = np.array([0.0, STEP_S, -STEP_S])
"""A delay turns the phase across the band. Each of these undoes one of about its own length."""
_SIDE_LAG_SHARE = 0.1
"""The share of the level that goes to each lag but 0, in a band so wide that the lags are unrelated."""
_LEAST_IRREGULARITY = 1e-6
"""Innovations with a smaller share of the signal's power are rounding, or leak through the band-pass."""
_ENVELOPES_FROM_COUPLING = 0.5
"""Coupling alone multiplies the mean product of two powers by 1 + coherence. This much of that is allowed for: with
all of it, a shared burst of noise that chances to agree would excuse itself."""
_ELONGATION_SHARE = 0.5
"""Of a resultant that scatters along a line, only the half that points the way of the coherency can pass."""
_LINE_OFFSETS = np.arange(-2, 3)
"""The main lobe of a spectral line, in frequencies of the padded transform."""
_LENIENCE = 2.0
"""The coherency at the peak is a far noisier estimate than that of the innovations, and is tested as if it had this
many times their steps. At 1, a true coherency of 0.5 is missed in a further 5% of 10 s windows."""
_STEADY_SHARE = 0.5
"""One sine explains more than this of a rhythm that keeps its phase for about half the stretch."""
_NOISY_WEIGHT = 0.05
"""Half way from a clean rhythm's weight to that of a line in noise: see `Evidence.noisy_steps`."""


class Evidence(NamedTuple):
    """Sums over the frequencies of the weighted cross-periodogram Z. Every field is (pairs,) unless stated.

    All are zero for a stretch that is too short, and all fields add up over stretches.
    """

    resultants: np.ndarray
    """(pairs, lags): Σ Z, complex, with each of the delays undone."""
    length: np.ndarray
    """Σ |Z|, which the resultant reaches if all phases agree."""
    variance: np.ndarray
    """Of the resultant, if the signals are independent, without the part in `lasting`."""
    lasting: np.ndarray
    """The part of its standard deviation that lies in spectral lines, and so adds up in step between stretches."""
    lag_covariance: np.ndarray
    """Between the resultants of neighbouring lags, complex."""
    steps: np.ndarray
    """How many steps were usable, less those that given signals take."""
    steady_steps: np.ndarray
    """`steps`, times the share of the clearer rhythm's power that lies in one spectral line."""
    noisy_steps: np.ndarray
    """`steps`, times the weight that the noisier signal's prediction gives its last value but one.

    A line in noise is best predicted by a mean of earlier values, so it is about 0.3. A clean rhythm's is about −0.2.
    """

    def packed(self) -> np.ndarray:
        """All fields side by side, as (pairs, columns), which can be added."""
        return np.column_stack(self)

    @classmethod
    def unpacked(cls, rows: np.ndarray) -> "Evidence":
        """The reverse of `packed`."""
        length, variance, lasting, lag_covariance, *step_counts = rows[:, len(_LAGS_S) :].T
        resultants = rows[:, : len(_LAGS_S)]
        return cls(resultants, length.real, variance.real, lasting.real, lag_covariance, *np.real(step_counts))


PACKED_COLUMNS = len(_LAGS_S) + len(Evidence._fields) - 1


def gather_evidence(series: np.ndarray) -> Evidence:
    """The evidence of one stretch of `baseband` series, (pairs, members, steps), with at least `SHORTEST_SERIES`."""
    found = innovations(series)
    kept_count = found.kept.sum(axis=-1)
    steps = kept_count - found.fitted_for_given
    steps = np.where(steps >= FEWEST_STEPS, steps, 0)

    # Padded to twice the length, so that it does not matter where a line falls between two frequencies.
    size = fft.next_fast_len(2 * found.kept.shape[-1])
    offsets_hz = fft.fftfreq(size, STEP_S)
    cross = weighted_cross_periodogram(found, offsets_hz)  # (pairs, frequencies)
    sizes = np.abs(cross)
    delays = np.exp(2j * np.pi * np.outer(offsets_hz, _LAGS_S)).astype(np.complex64)  # (frequencies, lags)

    innovation_power = squared_modulus(found.values).sum(axis=-1) / np.maximum(kept_count, 1)[:, None]
    is_irregular = (innovation_power > _LEAST_IRREGULARITY).all(axis=-1)
    scale = np.where(is_irregular & (steps > 0), found.scale, 0)
    inflation = _envelope_product(found) * (1 + _ELONGATION_SHARE * _elongation(found))
    to_variance = scale**2 * inflation / np.maximum(steps, 1) / size
    length = scale * sizes.mean(axis=-1)
    variance = to_variance * np.vecdot(sizes, sizes)

    # A spectral line is one value in this stretch, and may be the very same value in the next.
    line = clearer_line(found.signals, size)
    of_line = np.take_along_axis(sizes, (line.place[:, None] + _LINE_OFFSETS) % size, axis=-1)
    lasting = np.minimum(scale / size * of_line.sum(axis=-1) * line.share**2, np.sqrt(variance))

    turn_in_two_steps = np.exp(2j * np.pi * offsets_hz[line.place] * 2 * STEP_S)
    second_weight = (found.coefficients[..., -1] / turn_in_two_steps[:, None]).real.max(axis=-1)
    return Evidence(
        resultants=(scale / size)[:, None] * (cross @ delays),
        length=length,
        variance=variance - lasting**2,
        lasting=lasting,
        lag_covariance=to_variance * (sizes**2 @ delays[:, 1]),
        steps=steps,
        steady_steps=steps * line.share,
        noisy_steps=steps * second_weight,
    )


def _envelope_product(found: Innovations) -> np.ndarray:
    """(pairs,): by how much the variance grows because both signals are loud at the same steps; at least 1."""
    power = squared_modulus(found.values).astype(float)
    product_of_sums = np.maximum(power.sum(axis=-1).prod(axis=-1), TINY)
    mean_product = found.kept.sum(axis=-1) * np.vecdot(power[:, 0], power[:, 1]) / product_of_sums
    coherence = squared_modulus(np.vecdot(found.values[:, 0], found.values[:, 1])) / product_of_sums
    return np.maximum(mean_product / (1 + _ENVELOPES_FROM_COUPLING * coherence), 1)


def _elongation(found: Innovations) -> np.ndarray:
    """(pairs,): how far the resultant scatters along one line and not over a circle, from 0 to 1.

    A rhythm of constant size has innovations of phase only, at right angles to itself. If two such rhythms also keep
    their phases to each other, all their products lie on one line, along which the variance is twice as large.
    """
    squared_signals = found.signals**2
    doubled_phases = squared_signals / (np.abs(squared_signals) + TINY_FLOAT32)  # (pairs, 2, steps)
    power = squared_modulus(found.values).sum(axis=-1) + TINY_FLOAT32
    one_sidedness = np.abs(np.vecdot(doubled_phases, found.values**2)) / power  # (pairs, 2)
    locking = np.abs(np.vecdot(doubled_phases[:, 0], doubled_phases[:, 1] * found.kept))
    return one_sidedness.prod(axis=-1) * locking / np.maximum(found.kept.sum(axis=-1), 1)


def chance_of_coupling(evidence: Evidence, coherency: np.ndarray, offsets_hz: np.ndarray) -> np.ndarray:
    """(pairs,): the p-value for pairs with this evidence, and this complex `coherency` at their own frequencies.

    Those lie `offsets_hz` above the centres of their bands. The innovations show a coupling anywhere in the band, so
    the coherency must bear it out with a part that has their phase. The larger of the two p-values counts.
    """
    variance = np.maximum(evidence.variance + evidence.lasting**2, TINY)
    value_count = evidence.length**2 / variance
    agreement = np.abs(evidence.resultants) / np.maximum(evidence.length, TINY)[:, None]  # (pairs, lags)

    # A weighted Bonferroni correction over the lags. In a narrow band they are all one test.
    lag_correlation = np.minimum(np.abs(evidence.lag_covariance) / variance, 1)
    side_share = np.maximum(_SIDE_LAG_SHARE * (1 - lag_correlation**2), TINY)
    shares = np.column_stack([1 - 2 * side_share, side_share, side_share])
    by_lag = rayleigh_chance(agreement, value_count[:, None]) / shares
    best_lag = by_lag.argmin(axis=-1)

    resultant = evidence.resultants[np.arange(len(best_lag)), best_lag]
    expected_phase_rad = np.angle(resultant) - 2 * np.pi * offsets_hz * _LAGS_S[best_lag]
    in_phase = np.clip((coherency * np.exp(-1j * expected_phase_rad)).real, 0, 1)
    of_coherency = (1 - in_phase**2) ** (_LENIENCE * evidence.steps)
    return np.clip(np.maximum(by_lag.min(axis=-1), of_coherency), TINY, 1)


def rayleigh_chance(agreement: np.ndarray, count: np.ndarray) -> np.ndarray:
    """The chance that `count` random phases have a mean resultant of this length, 0 to 1 (Zar, 1999, eq. 27.4)."""
    unexplained = np.maximum(1 - agreement**2, 0)
    return np.exp(np.sqrt(1 + 4 * count + 4 * count**2 * unexplained) - (1 + 2 * count))


def is_too_steady(evidence: Evidence) -> np.ndarray:
    """(pairs,): whether a rhythm is so nearly one sine that what little it wanders is lost in noise."""
    is_a_line = evidence.steady_steps > _STEADY_SHARE * evidence.steps
    is_in_noise = evidence.noisy_steps > _NOISY_WEIGHT * evidence.steps
    return is_a_line & is_in_noise
