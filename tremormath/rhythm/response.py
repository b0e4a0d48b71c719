"""How a tremor responds to blocks of pulses at different phases (after Duchet and others, 2020)."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from tremormath.numerics import TINY

COMPARED_S = 1.0
"""A block's last second is compared with the second before the block."""

_HALF_BAND_HZ = 2.0
_BAND_ORDER = 3
_LOWEST_EDGE_SHARE = 0.25
"""Of the frequency: the band's lower edge for a rhythm that is too slow for the whole width."""
_PADDING_S = 4.0
_CONCENTRATION = 3.0
"""Of the von Mises kernel that smooths the response over the phases. Its standard deviation is about 35°."""
_NEAR_TESTED_DEG = 30
"""The best phase is sought no further from one that was tested."""
_SHUFFLES = 1999
_MISS = 0.05


def analytic_signal(values: np.ndarray, rate_hz: float, frequency_hz: float) -> np.ndarray:
    """(samples,): the Hilbert transform's complex signal within 2 Hz of a rhythm, without delay. NaN stays NaN.

    The gain is that of a Butterworth band-pass that is run forwards and backwards.
    """
    is_present = np.isfinite(values)
    known = np.flatnonzero(is_present)
    whole = np.interp(np.arange(len(values)), known, values[known] - values[known].mean())
    size = fft.next_fast_len(len(values) + round(_PADDING_S * rate_hz))
    frequencies_hz = fft.rfftfreq(size, 1 / rate_hz)[1:]
    low_hz = max(frequency_hz - _HALF_BAND_HZ, _LOWEST_EDGE_SHARE * frequency_hz)
    high_hz = frequency_hz + _HALF_BAND_HZ
    from_centre = (frequencies_hz**2 - low_hz * high_hz) / (frequencies_hz * (high_hz - low_hz))
    gains = np.append(0.0, 2 / (1 + from_centre ** (2 * _BAND_ORDER)))
    return np.where(is_present, fft.ifft(fft.rfft(whole, size) * gains, size)[: len(values)], np.nan)


class BlockEffect(NamedTuple):
    """What changed from the second before a block to its end."""

    log_amplitude: float
    """The natural logarithm of the ratio of the mean envelopes."""
    phase_rad: float
    """The phase at the end, less the straight line carried on from that second. Positive is an advance."""


def block_effect(analytic: np.ndarray, before_count: int) -> BlockEffect:
    """From the `analytic_signal` of so many samples before a block and of the block itself, (samples,)."""
    envelope = np.abs(analytic) + TINY
    phase_rad = np.unwrap(np.angle(analytic))
    line = np.polyfit(np.arange(before_count), phase_rad[:before_count], 1)
    return BlockEffect(
        log_amplitude=math.log(envelope[-before_count:].mean() / envelope[:before_count].mean()),
        phase_rad=float(phase_rad[-1] - np.polyval(line, len(analytic) - 1)),
    )


def median_interval(values: np.ndarray) -> tuple[float, float] | None:
    """Two order statistics that hold the median in at least 95%, whatever the distribution. That takes six values."""
    count = len(values)
    beyond = int(np.count_nonzero(special.bdtr(np.arange(count), count, 0.5) <= _MISS / 2))
    if not beyond:
        return None
    ordered = np.sort(values)
    return float(ordered[beyond - 1]), float(ordered[-beyond])


class BestPhase(NamedTuple):
    """Where the amplitude falls most."""

    phase_deg: float
    p_value: float
    """The chance that shuffled labels give as deep a trough, at any phase."""


def best_phase(effects: np.ndarray, phases_deg: np.ndarray, rng: np.random.Generator) -> BestPhase:
    """The trough of the smoothed medians of `effects`, (repeats, phases), in which NaN is a missing block.

    Labels are shuffled within each repeat, as they were drawn.
    """
    candidates_deg = np.arange(360.0)
    closeness = np.cos(np.radians(candidates_deg[:, None] - phases_deg))  # (candidates, phases)
    is_near = closeness.max(axis=1) >= math.cos(math.radians(_NEAR_TESTED_DEG))
    if len(phases_deg) < 360 / (2 * _NEAR_TESTED_DEG):  # too few to interpolate between
        candidates_deg, closeness = phases_deg, np.cos(np.radians(phases_deg[:, None] - phases_deg))
    else:
        candidates_deg, closeness = candidates_deg[is_near], closeness[is_near]
    kernel = np.exp(_CONCENTRATION * closeness)
    contrasts = kernel / kernel.sum(axis=1, keepdims=True) - 1 / len(phases_deg)
    deepest = int(np.argmin(contrasts @ _medians(effects)))
    return BestPhase(float(candidates_deg[deepest]), _shuffled_chance(effects, contrasts, rng))


def chance_against_sham(effects: np.ndarray, rng: np.random.Generator) -> float:
    """The same chance for a single phase. `effects`, (repeats, 1 + shams), has it first."""
    sham_count = effects.shape[1] - 1
    return _shuffled_chance(effects, np.array([[1.0] + [-1 / sham_count] * sham_count]), rng)


def _shuffled_chance(effects: np.ndarray, contrasts: np.ndarray, rng: np.random.Generator) -> float:
    shuffled = rng.permuted(np.broadcast_to(effects, (_SHUFFLES, *effects.shape)), axis=-1)
    troughs = (_medians(shuffled) @ contrasts.T).min(axis=-1)
    observed = (contrasts @ _medians(effects)).min()
    as_deep_count = int(np.count_nonzero((troughs < observed) | np.isclose(troughs, observed)))
    return (1 + as_deep_count) / (1 + _SHUFFLES)


def _medians(effects: np.ndarray) -> np.ndarray:
    """From (..., repeats, labels) to (..., labels), without the NaNs. A label that has nothing else gets 0."""
    ordered = np.sort(effects, axis=-2)  # NaN goes last
    counts = np.isfinite(effects).sum(axis=-2, keepdims=True)
    middle = np.concatenate([np.maximum(counts - 1, 0) // 2, counts // 2], axis=-2)
    return np.asarray(np.nan_to_num(np.take_along_axis(ordered, middle, axis=-2).mean(axis=-2)))
