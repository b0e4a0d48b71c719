"""What a stretch of two signals says about their coupling: a few sums, which add up over stretches."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from tremormath.coupling.baseband import STEP_S
from tremormath.coupling.innovations import ORDER, Innovations, innovations
from tremormath.coupling.weighting import clearer_line, weighted_cross_periodogram
from tremormath.numerics import TINY, TINY_FLOAT32, Values, squared_modulus

FEWEST_STEPS = 8
"""A stretch with fewer usable steps, less those that given signals take, is no evidence."""
SHORTEST_SERIES = FEWEST_STEPS + ORDER

LAGS_S = np.array([0.0, STEP_S, -STEP_S])
"""A delay turns the phase across the band. Each of these undoes one of about its own length."""
_LEAST_IRREGULARITY = 1e-4
"""Innovations with a smaller share of the signal's power are rounding, or leak through the band-pass. Those of a
rhythm that keeps its phase for a minute have a hundred times more."""
_CORE_HALF_WIDTH_HZ = 1.0
"""The core of the band lies under a Hann taper of this reach around the pair's own frequency."""
_ENVELOPES_FROM_COUPLING = 0.5
"""Coupling alone multiplies the mean product of two powers by 1 + coherence. This much of that is allowed for: with
all of it, a shared burst of noise that chances to agree would excuse itself."""
_ELONGATION_SHARE = 0.5
"""Of a resultant that scatters along a line, only the half that points the way of the coherency can pass."""
_LINE_OFFSETS = np.arange(-2, 3)
"""The main lobe of a spectral line, in frequencies of the padded transform."""


class Evidence(NamedTuple):
    """Sums over the frequencies of the weighted cross-periodogram Z. Every field is (pairs,) unless stated.

    All are zero for a stretch that is too short, and all fields add up over stretches.
    """

    resultants: np.ndarray
    """(pairs, lags): Σ Z, complex, with each of the delays undone."""
    core_resultants: np.ndarray
    """(pairs, lags): the same within the core of the band."""
    lag_covariance: np.ndarray
    """Between the resultants of neighbouring lags, complex."""
    length: np.ndarray
    """Σ |Z|, which the resultant reaches if all phases agree."""
    core_length: np.ndarray
    variance: np.ndarray
    """Of the resultant, if the signals are independent, without the part in `lasting`."""
    core_variance: np.ndarray
    lasting: np.ndarray
    """The part of its standard deviation that lies in spectral lines, and so adds up in step between stretches."""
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
        lags = len(LAGS_S)
        resultants, core_resultants, lag_covariance, real_fields = np.split(
            rows, [lags, 2 * lags, 2 * lags + 1], axis=1
        )
        return cls(resultants, core_resultants, lag_covariance[:, 0], *real_fields.real.T)


PACKED_COLUMNS = len(Evidence._fields) + 2 * (len(LAGS_S) - 1)


def gather_evidence(series: np.ndarray, cores_hz: Values = 0.0) -> Evidence:
    """The evidence of one stretch of `baseband` series, (pairs, members, steps), with at least `SHORTEST_SERIES`.

    Each pair's own frequency lies `cores_hz`, (pairs,), above the centre of its band.
    """
    found = innovations(series)
    kept_count = found.kept.sum(axis=-1)
    steps = kept_count - found.fitted_for_given
    steps = np.where(steps >= FEWEST_STEPS, steps, 0)

    # Padded to twice the length, so that it does not matter where a line falls between two frequencies.
    size = fft.next_fast_len(2 * found.kept.shape[-1])
    offsets_hz = fft.fftfreq(size, STEP_S)
    cross = weighted_cross_periodogram(found, offsets_hz)  # (pairs, frequencies)
    sizes = np.abs(cross)
    from_core = np.subtract.outer(cores_hz, offsets_hz).astype(np.float32) / _CORE_HALF_WIDTH_HZ
    core = np.cos(np.pi / 2 * np.clip(from_core, -1, 1)) ** 2
    delays = np.exp(2j * np.pi * np.outer(offsets_hz, LAGS_S)).astype(np.complex64)  # (frequencies, lags)

    innovation_power = squared_modulus(found.values).sum(axis=-1) / np.maximum(kept_count, 1)[:, None]
    is_irregular = (innovation_power > _LEAST_IRREGULARITY).all(axis=-1)
    scale = np.where(is_irregular & (steps > 0), found.scale, 0)
    inflation = _envelope_product(found) * (1 + _ELONGATION_SHARE * _elongation(found))
    to_variance = scale**2 * inflation / np.maximum(steps, 1) / size
    variance = to_variance * np.vecdot(sizes, sizes)

    # A spectral line is one value in this stretch, and may be the very same value in the next.
    line = clearer_line(found.signals, size)
    of_line = np.take_along_axis(sizes, (line.place[:, None] + _LINE_OFFSETS) % size, axis=-1)
    lasting = np.minimum(scale / size * of_line.sum(axis=-1) * line.share**2, np.sqrt(variance))

    turn_in_two_steps = np.exp(2j * np.pi * offsets_hz[line.place] * 2 * STEP_S)
    second_weight = (found.coefficients[..., -1] / turn_in_two_steps[:, None]).real.max(axis=-1)
    return Evidence(
        resultants=(scale / size)[:, None] * (cross @ delays),
        core_resultants=(scale / size)[:, None] * ((cross * core) @ delays),
        length=scale * sizes.mean(axis=-1),
        core_length=scale * (sizes * core).mean(axis=-1),
        variance=variance - lasting**2,
        core_variance=np.maximum(to_variance * np.vecdot(sizes * core, sizes * core) - lasting**2, 0),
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
