"""Whether a single short spectrum shows a rhythm beyond doubt.

A *moment* is 2 s of one sensor under a Hann taper, and there are four a second. Its spectrum is one periodogram, so
each bin scatters as widely as its own mean. Only a tall, narrow peak can be told from that scatter; `presence` adds
the fainter rhythms that a whole window has established.

Spectra are densities of the shape (moments, bins), from 0 Hz in steps of `BIN_HZ`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tremormath.numerics import TINY

MOMENT_S = 2.0
STEP_S = 0.25
BIN_HZ = 1 / MOMENT_S

CLEAR_OVER_BACKGROUND = 35.0
"""A clear peak has this many times the power of the background. A choice, with which noise of any slope has one in
under 1% of its moments (`benchmarks.constants moments`)."""
CLEAR_OVER_FLANK = 20.0
"""And this many times that of its higher flank, which keeps out the shoulder of a band-limited movement and the
harmonics of walking. A choice (`benchmarks.constants moments`)."""

_FLANK_OFFSETS = np.arange(3, 9)
"""A flank is the bins 1.5 to 4 Hz from the peak: clear of the taper's main lobe, and near enough to be local."""
_DYNAMIC_RANGE = 1e-6
"""Below this share of the highest bin, a peak may be a mere image left by resampling or rounding."""
_LEAST_FUNDAMENTAL = 0.02
_HARMONIC_TOLERANCE_HZ = 0.15
"""How far a fundamental may lie from its harmonic's frequency divided by the order."""
_SLOW_TOLERANCE_HZ = 0.2
"""How far a peak may lie from a multiple of a slow movement's frequency, and still be taken for its harmonic."""
_SLOWEST_RESOLVED_HZ = 0.9
"""The harmonics of anything slower merge within a moment, and make no peaks."""


class Flanks(NamedTuple):
    """What lies beside each bin, as geometric means, which a second peak within a flank hardly raises."""

    background: np.ndarray
    """(moments, bins): the power law through the two flanks."""
    higher: np.ndarray
    """(moments, bins): the higher of the two."""


class _FlankWeights(NamedTuple):
    """(bins, bins) each: the product of a log spectrum with it is the log of that quantity at each bin."""

    lower: np.ndarray
    upper: np.ndarray
    background: np.ndarray


def background_at(spectra: np.ndarray, frequency_hz: float) -> np.ndarray:
    """(moments,): the background of `flanks`, at the one bin that is nearest to this frequency."""
    weights = _flank_weights(spectra.shape[-1]).background[:, min(round(frequency_hz / BIN_HZ), spectra.shape[-1] - 1)]
    used = np.flatnonzero(weights)
    return np.asarray(np.exp(np.log(spectra[:, used].astype(float) + TINY) @ weights[used]))


def flanks(spectra: np.ndarray) -> Flanks:
    """The flanks of every bin. Near an end of the spectrum, a flank that has no bins is replaced by the other."""
    weights = _flank_weights(spectra.shape[-1])
    logs = np.log(spectra.astype(float) + TINY)
    higher = np.maximum(logs @ weights.lower, logs @ weights.upper)
    return Flanks(np.exp(logs @ weights.background), np.exp(higher))


@lru_cache(maxsize=16)
def _flank_weights(count: int) -> _FlankWeights:
    bins = np.arange(count)
    offset = bins[:, None] - bins  # (bin of the flank, bin of the peak)
    usable = bins[:, None] > 0
    lower = np.isin(-offset, _FLANK_OFFSETS) & usable
    upper = np.isin(offset, _FLANK_OFFSETS) & usable
    lower, upper = np.where(lower.any(axis=0), lower, upper), np.where(upper.any(axis=0), upper, lower)
    lower_mean = lower / np.maximum(lower.sum(axis=0), 1)
    upper_mean = upper / np.maximum(upper.sum(axis=0), 1)

    log_frequency = np.log(np.maximum(bins, 1))
    to_lower = log_frequency - log_frequency @ lower_mean
    between = log_frequency @ (upper_mean - lower_mean)
    upper_share = np.clip(to_lower / np.maximum(between, TINY), 0, 1)
    return _FlankWeights(lower_mean, upper_mean, (1 - upper_share) * lower_mean + upper_share * upper_mean)


def tone_frequencies_hz(spectra: np.ndarray) -> np.ndarray:
    """(moments, bins): for each bin, the frequency of the one tone that would give it and its two neighbours.

    Under a Hann taper, a tone δ bins above bin k has δ = 2(|X₊| − |X₋|) / (|X₋| + 2|X| + |X₊|) exactly.
    """
    moduli = np.sqrt(np.pad(spectra, ((0, 0), (1, 1))))
    below, own, above = moduli[:, :-2], moduli[:, 1:-1], moduli[:, 2:]
    offset = 2 * (above - below) / (below + 2 * own + above + np.float64(TINY))
    return np.asarray((np.arange(spectra.shape[1]) + np.clip(offset, -0.5, 0.5)) * BIN_HZ)


def clear_peaks_hz(spectra: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    """(moments,): the frequency of each moment's strongest clear peak in the band, at its fundamental; else NaN."""
    low_hz, high_hz = band_hz
    frequencies_hz = tone_frequencies_hz(spectra)
    is_top = _local_maxima(spectra)
    beside = flanks(spectra)
    is_clear = (
        is_top
        & (spectra > CLEAR_OVER_BACKGROUND * beside.background)
        & (spectra > CLEAR_OVER_FLANK * beside.higher)
        & (spectra > _DYNAMIC_RANGE * spectra[:, 1:].max(axis=1, keepdims=True))
        & (frequencies_hz >= low_hz)
        & (frequencies_hz <= high_hz)
    )
    is_slow = is_top & (frequencies_hz < low_hz) & (frequencies_hz > _SLOWEST_RESOLVED_HZ)
    is_clear &= ~_harmonics_of_strongest(spectra, frequencies_hz, is_slow)

    strongest_hz, strongest = _strongest(spectra, frequencies_hz, is_clear)
    is_fundamental = np.zeros_like(is_clear)
    for order in (1, 2, 3):
        is_fundamental |= np.abs(frequencies_hz - strongest_hz / order) < _HARMONIC_TOLERANCE_HZ
    is_fundamental &= is_clear & (spectra > _LEAST_FUNDAMENTAL * strongest)
    lowest_hz = np.where(is_fundamental, frequencies_hz, np.inf).min(axis=1)
    return np.where(is_clear.any(axis=1), lowest_hz, np.nan)


def _local_maxima(spectra: np.ndarray) -> np.ndarray:
    """(moments, bins). Bin 1 always tops bin 0, from which the mean was taken, so it is none; nor is the last bin."""
    is_top = np.zeros(spectra.shape, bool)
    inner = spectra[:, 2:-1]
    is_top[:, 2:-1] = (inner > spectra[:, 1:-2]) & (inner >= spectra[:, 3:])
    return is_top


def _strongest(spectra: np.ndarray, frequencies_hz: np.ndarray, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The frequency and power of each moment's strongest bin `among` some, each (moments, 1); 0 if it has none."""
    power = np.where(among, spectra, 0)
    top = power.argmax(axis=1)[:, None]
    return np.take_along_axis(frequencies_hz, top, axis=1), np.take_along_axis(power, top, axis=1)


def _harmonics_of_strongest(spectra: np.ndarray, frequencies_hz: np.ndarray, among: np.ndarray) -> np.ndarray:
    """(moments, bins): whether the bin is weaker than the strongest `among` some, and lies at a multiple of it."""
    slow_hz, slow_power = _strongest(spectra, frequencies_hz, among)
    order = np.round(frequencies_hz / np.maximum(slow_hz, _SLOWEST_RESOLVED_HZ))
    return np.asarray((np.abs(frequencies_hz - order * slow_hz) < _SLOW_TOLERANCE_HZ) & (spectra < slow_power))
