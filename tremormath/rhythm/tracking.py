"""Amplitude, frequency and phase of a rhythm at the newest sample, from the past alone.

`find_beat` finds the rhythm's frequency roughly, and `fit_endpoints` fits a wave of that frequency to the last cycles.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from tremormath.numerics import TINY, squared_modulus

SEARCH_S = 2.0
"""The length of signal in which a beat is sought."""
CYCLES = 2.75
"""The length of signal that is fitted. A choice: fewer cycles follow a change sooner, and more average the noise
away (`benchmarks.constants tracking`)."""
CHANGE_PENALTY = 0.02
"""How much the fit resists a changing amplitude and phase. A choice: less follows faster, but overshoots after a step
(`benchmarks.constants tracking`)."""
RECENCY_EXPONENT = 1.5
"""A sample's weight grows with this power of its place in the fitted stretch. A choice, which trades as `CYCLES`
does (`benchmarks.constants tracking`)."""
STANDS_OUT = 16.0
"""A beat has this many times the power of its flanks' geometric mean. A choice: less finds beats in noise, and more
misses weak ones (`benchmarks.constants tracking`)."""

_WEIGHT_REACH = 1.05
"""The weights would reach 0 at this many times `CYCLES`, so that the oldest sample still counts."""
_HARMONIC_SAMPLES_PER_CYCLE = 4.5
"""With fewer samples a cycle, the second harmonic is too near to half the rate, and is not fitted."""
_RIDGE = 1e-9
_CHANGE_COLUMNS = slice(2, 4)
_RHYTHM_COLUMNS = slice(None, -2)

_PADDING = 4
"""The search's spectrum is interpolated to this many points a bin."""
_LOWEST_TOP = 3 * _PADDING
_FLANK_OFFSETS = np.arange(2 * _PADDING, 6 * _PADDING)
"""A flank starts two bins from the top, where the Hann taper's main lobe ends, and is four bins wide."""
_LOWEST_FLANK = 2 * _PADDING
_EDGE_HZ = 0.4
"""Slow movement piles up at the band's lower edge, so a beat must lie this far above it."""
_DYNAMIC_RANGE = 1e-5
"""Below this share of the highest power, a top may be a side lobe of the taper."""
_LEAST_OVER_FLANK = 2
_LEAST_FUNDAMENTAL = 0.05
"""A top at half the frequency is the fundamental only if it has this share of the highest top's power."""


class EndpointKernel(NamedTuple):
    """A weighted least-squares fit, as matrices for the samples, oldest first.

    The coefficients are the cosine and sine parts of the amplitude now, of its change a cycle, and of the second
    harmonic if the rate allows one; then an offset and a slope.
    """

    to_coefficients: np.ndarray
    """(coefficients, samples)"""
    columns: np.ndarray
    """(samples, coefficients): the model's waveforms."""
    weights: np.ndarray
    """(samples,), summing to 1."""


class Endpoints(NamedTuple):
    """The fitted rhythm at the newest sample of each stretch, (moments,)."""

    amplitude: np.ndarray
    """Complex, in the signal's unit. Its angle is the phase, 0 at the positive peak."""
    explained: np.ndarray
    """The share, 0 to 1, of the detrended signal that the rhythm explains."""


class Beat(NamedTuple):
    """A rhythm's rough frequency, and its direction."""

    frequency_hz: float
    axis: np.ndarray
    """(axes,): of length 1, with its largest component positive."""


@lru_cache(maxsize=512)
def endpoint_kernel(rate_hz: float, frequency_hz: float) -> EndpointKernel:
    """The fit to the last few cycles of a rhythm whose complex amplitude changes linearly. Cached: do not change it."""
    past_samples = round(CYCLES * rate_hz / frequency_hz)
    cycles = np.arange(-past_samples, 1) * frequency_hz / rate_hz  # 0 at the newest sample
    columns = _model_columns(cycles, with_harmonic=_HARMONIC_SAMPLES_PER_CYCLE * frequency_hz < rate_hz)

    weights = (1 + cycles / (CYCLES * _WEIGHT_REACH)) ** RECENCY_EXPONENT
    weights /= weights.sum()

    penalties = np.full(columns.shape[1], _RIDGE)
    penalties[_CHANGE_COLUMNS] += CHANGE_PENALTY
    weighted = columns.T * weights
    normal_matrix = weighted @ columns + np.diag(penalties)
    return EndpointKernel(np.linalg.solve(normal_matrix, weighted), columns, weights)


def _model_columns(cycles: np.ndarray, *, with_harmonic: bool) -> np.ndarray:
    fundamental = np.exp(2j * np.pi * cycles)
    waves = [fundamental, cycles * fundamental]
    if with_harmonic:
        waves.append(fundamental**2)
    columns = []
    for wave in waves:
        columns += [wave.real, -wave.imag]  # Re((x + iy)·wave) = x·Re(wave) − y·Im(wave)
    return np.column_stack([*columns, np.ones(len(cycles)), cycles])


def fit_endpoints(stretches: np.ndarray, rate_hz: float, frequency_hz: float) -> Endpoints:
    """Fit each of `stretches`, (moments, samples), which are as long as the `endpoint_kernel`."""
    kernel = endpoint_kernel(rate_hz, frequency_hz)
    coefficients = stretches @ kernel.to_coefficients.T  # (moments, coefficients)
    rhythm = coefficients[:, _RHYTHM_COLUMNS] @ kernel.columns[:, _RHYTHM_COLUMNS].T
    residual = stretches - coefficients @ kernel.columns.T
    rhythm_power = rhythm**2 @ kernel.weights
    residual_power = residual**2 @ kernel.weights
    return Endpoints(
        amplitude=coefficients[:, 0] + 1j * coefficients[:, 1],
        explained=rhythm_power / np.maximum(rhythm_power + residual_power, TINY),
    )


def find_beat(recent: np.ndarray, rate_hz: float, band_hz: tuple[float, float]) -> Beat | None:
    """The fundamental of the strongest rhythm in `recent`, the last `SEARCH_S` as (samples, axes), if it stands out."""
    count = len(recent)
    taper = np.hanning(count + 2)[1:-1, None]  # without the zeros at its ends
    transforms = fft.rfft((recent - recent.mean(axis=0)) * taper, _PADDING * count, axis=0)
    power = np.sum(squared_modulus(transforms), axis=1)
    step_hz = rate_hz / count / _PADDING

    tops = _tops_in_band(power, step_hz, band_hz)
    if len(tops) == 0:
        return None
    top = int(tops[np.argmax(power[tops])])
    below = _flank_power(power, top - _FLANK_OFFSETS)
    above = _flank_power(power, top + _FLANK_OFFSETS)
    if power[top] < STANDS_OUT * np.sqrt(below * above) or power[top] < _LEAST_OVER_FLANK * max(below, above):
        return None

    at_half_the_frequency = np.abs(2 * tops - top) <= _PADDING
    strong_enough = power[tops] > max(_LEAST_FUNDAMENTAL * power[top], STANDS_OUT * min(below, above))
    fundamentals = tops[at_half_the_frequency & strong_enough]
    if len(fundamentals):
        top = int(fundamentals[0])
    return Beat(top * step_hz, _principal_axis(transforms[top]))


def _tops_in_band(power: np.ndarray, step_hz: float, band_hz: tuple[float, float]) -> np.ndarray:
    """The indices of the local maxima, rising."""
    low_hz, high_hz = band_hz
    first = max(int((low_hz + _EDGE_HZ) / step_hz), _LOWEST_TOP)
    stop = min(len(power) - 2, int(high_hz / step_hz) + 1)
    inner = np.arange(first, stop)
    is_maximum = (power[inner] > power[inner - 1]) & (power[inner] >= power[inner + 1])
    return inner[is_maximum & (power[inner] > _DYNAMIC_RANGE * power.max())]


def _flank_power(power: np.ndarray, indices: np.ndarray) -> float:
    return power[np.clip(indices, _LOWEST_FLANK, len(power) - 1)].mean()


def _principal_axis(transform: np.ndarray) -> np.ndarray:
    """The direction of most power, from the axes' transforms at one frequency."""
    cospectra = np.outer(transform, transform.conj()).real
    axis = np.linalg.eigh(cospectra).eigenvectors[:, -1]
    return axis * np.sign(axis[np.argmax(np.abs(axis))])
