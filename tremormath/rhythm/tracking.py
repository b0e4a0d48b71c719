"""Amplitude and phase of a rhythm at the newest sample, from the past alone: a wave is fitted to the last cycles."""

from typing import NamedTuple

import numpy as np

from tremormath.numerics import TINY

CYCLES = 3.5
"""The length of signal that is fitted. A choice: fewer cycles follow a change sooner, and more average the noise
away (`benchmarks.constants tracking`)."""
CHANGE_PENALTY = 0.06
"""How much the fit resists a changing amplitude and phase. A choice: less follows faster, but overshoots after a step
(`benchmarks.constants tracking`)."""
RECENCY_EXPONENT = 3.0
"""A sample's weight grows with this power of its place in the fitted stretch. A choice, which trades as `CYCLES`
does (`benchmarks.constants tracking`)."""

_WEIGHT_REACH = 1.05
"""The weights would reach 0 at this many times `CYCLES`, so that the oldest sample still counts."""
_HARMONICS = (2, 3)
_LEAST_SAMPLES_PER_CYCLE = 2.25
"""A harmonic with fewer is too near to half the rate, and is not fitted."""
_RIDGE = 1e-9
_CHANGE_COLUMNS = slice(2, 4)
_RHYTHM_COLUMNS = slice(None, -2)

_KINK_SPREADS = 10.0
"""A kink is this many times the median size of the departures from a sine. For noise that is 6.7 standard
deviations."""
_LEAST_KINK_SHARE = 0.04
"""Of the amplitude. A jump of 30° in a rhythm with 20 samples a cycle makes a kink of at least twice that."""


class Endpoints(NamedTuple):
    """The fitted rhythm at the end of each stretch. All are (moments,)."""

    amplitude: np.ndarray
    """Complex, in the signal's unit. Its angle is the phase, 0 at the positive peak."""
    explained: np.ndarray
    """The share, 0 to 1, of the detrended signal that the rhythm explains."""
    signal_to_noise: np.ndarray
    """The fundamental's power over that which the fit leaves."""
    covered: np.ndarray
    """The share of the fit's weight for which there were samples: about 1 if none is missing."""


def fitted_length(samples_per_cycle: float) -> int:
    """How many samples a stretch needs."""
    return round(CYCLES * samples_per_cycle) + 1


def fit_endpoints(cycles: np.ndarray, values: np.ndarray, samples_per_cycle: float) -> Endpoints:
    """Weighted least squares for each row of `values`, (moments, samples), in which NaN is a missing sample.

    `cycles`, of the same shape, is each sample's time in cycles of the rhythm, and 0 at the moment wanted. The model is
    a wave whose complex amplitude changes linearly, such harmonics as the rate allows, an offset and a slope.
    """
    reach = CYCLES * _WEIGHT_REACH
    is_present = np.isfinite(values) & (cycles <= 0)
    weights = np.maximum(1 + cycles / reach, 0) ** RECENCY_EXPONENT * is_present
    total_weight = weights.sum(axis=1)
    weights /= total_weight[:, None] + TINY
    values = np.where(is_present, values, 0.0)
    values -= np.vecdot(weights, values)[:, None]

    columns = _model_columns(cycles, samples_per_cycle)
    weighted = columns * weights[:, None, :]  # (moments, coefficients, samples)
    penalties = np.full(columns.shape[1], _RIDGE)
    penalties[_CHANGE_COLUMNS] += CHANGE_PENALTY
    normal_matrices = weighted @ columns.mT + np.diag(penalties)
    coefficients = np.linalg.solve(normal_matrices, weighted @ values[..., None])  # (moments, coefficients, 1)
    amplitude = coefficients[:, 0, 0] + 1j * coefficients[:, 1, 0]

    parts = columns * coefficients
    rhythm_power = np.vecdot(weights, parts[:, _RHYTHM_COLUMNS].sum(axis=1) ** 2)
    residual_power = np.vecdot(weights, (values - parts.sum(axis=1)) ** 2)
    whole_weight = samples_per_cycle * reach / (RECENCY_EXPONENT + 1) + 0.5  # the integral, and half the newest
    return Endpoints(
        amplitude=amplitude,
        explained=rhythm_power / (rhythm_power + residual_power + TINY),
        signal_to_noise=np.abs(amplitude) ** 2 / 2 / (residual_power + TINY),
        covered=total_weight / whole_weight,
    )


def _model_columns(cycles: np.ndarray, samples_per_cycle: float) -> np.ndarray:
    """(moments, coefficients, samples): the model's waveforms."""
    fundamental = np.exp(2j * np.pi * cycles)
    waves = [fundamental, cycles * fundamental]
    waves += [fundamental**order for order in _HARMONICS if samples_per_cycle / order > _LEAST_SAMPLES_PER_CYCLE]
    columns = []
    for wave in waves:
        columns += [wave.real, -wave.imag]  # Re((x + iy)·wave) = x·Re(wave) − y·Im(wave)
    return np.stack([*columns, np.ones(cycles.shape), cycles], axis=1)


def departures(values: np.ndarray, samples_per_cycle: float) -> np.ndarray:
    """(samples − 2,): by how much each of evenly spaced `values` departs from the sine through the two before it.

    An offset gives the same departure at every sample.
    """
    return np.asarray(values[2:] - 2 * np.cos(2 * np.pi / samples_per_cycle) * values[1:-1] + values[:-2])


class KinkLimits(NamedTuple):
    """The range of `departures` within which a rhythm runs on. Beyond it, its phase may have jumped."""

    lowest: float
    highest: float


def kink_limits(usual_departures: np.ndarray, amplitude: float) -> KinkLimits:
    """From some recent `departures`, (samples,), which may hold kinks themselves."""
    middle = float(np.median(usual_departures))
    spread = float(np.median(np.abs(usual_departures - middle)))
    reach = max(_KINK_SPREADS * spread, _LEAST_KINK_SHARE * amplitude)
    return KinkLimits(middle - reach, middle + reach)
