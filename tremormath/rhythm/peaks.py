"""Whether a rhythm stands out of a spectrum's background, and its fundamental frequency and size."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tremormath.numerics import TINY_FLOAT32
from tremormath.rhythm.prominence import prominence
from tremormath.spectra.peak_frequency import vertex

TESTS_PER_BIN = 4
"""The Bonferroni correction counts this many tests for each bin of the band, as many as `prominence` has templates.
They are not independent, so that errs on the safe side: 1.5 would hold 10 s of white noise to α (`benchmarks.constants
peaks`)."""
LOUDEST_SEGMENT = 1.5
"""A segment is weighted down to this many times the median level. A choice that leaves steady noise its degrees of
freedom; much more lets knocks bury a rhythm (`benchmarks.constants peaks`)."""
EDGE_BINS = 0.8
"""Slow movement piles up at the band's lower edge, so a rhythm must lie this far above it. A choice
(`benchmarks.constants fundamental`)."""
LEAST_FUNDAMENTAL = 0.02
"""A peak with less than this share of a higher one's power is not taken for its fundamental. A choice
(`benchmarks.constants fundamental`)."""
FUNDAMENTAL_TESTS = 10
"""A fundamental is sought at two places only, so its level is α divided by this, and not by the whole band's tests.
A choice (`benchmarks.constants fundamental`)."""
FUNDAMENTAL_TOLERANCE_HZ = 0.2
"""How far a fundamental may lie from a half or a third of its harmonic. A choice: less loses the fundamental of an
unsteady tremor, and more joins unrelated rhythms (`benchmarks.constants fundamental`)."""
SLOW_TOLERANCE_HZ = 0.06
"""The same for a movement below the band. It is tighter, since a match there discards the rhythm. A choice
(`benchmarks.constants fundamental`)."""

_HARMONIC_ORDERS = (2, 3)
_DYNAMIC_RANGE = 1e-6
"""Below this share of the highest bin, a peak may be a mere image left by resampling or rounding."""


@dataclass(frozen=True)
class Rhythm:
    """A peak that stands out of a spectrum."""

    frequency_hz: float
    ratio: float
    """Its power over that of the background. For a fundamental, that of the harmonic by which it was found."""
    top: int
    """Its highest bin."""


class _Candidate(NamedTuple):
    """A local maximum that would pass the test if it were the only one tried."""

    rhythm: Rhythm
    power: float
    chance: float

    @property
    def frequency_hz(self) -> float:
        return self.rhythm.frequency_hz


def broadband_level(power: np.ndarray, axis: int) -> np.ndarray:
    """The geometric mean over the bins along `axis`, which an artefact raises and a narrow rhythm hardly does."""
    return np.exp(np.log(power + TINY_FLOAT32).mean(axis=axis))


def transient_weights(level: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Weights, 0 to 1, that hold each segment's `broadband_level` down to `LOUDEST_SEGMENT` times the median.

    All arrays are (..., segments). A segment that is not valid gets 0.
    """
    level = np.where(valid, level, np.inf)  # sorts the invalid segments last
    middle = valid.sum(axis=-1, keepdims=True) // 2
    median = np.take_along_axis(np.sort(level, axis=-1), middle, axis=-1)
    ceiling = LOUDEST_SEGMENT * np.where(np.isfinite(median), median, 0.0)
    return np.minimum(1.0, ceiling / level)


def find_rhythm(
    steady: np.ndarray,
    *,
    bin_hz: float,
    dof: float,
    band_hz: tuple[float, float],
    alpha: float,
) -> Rhythm | None:
    """The strongest rhythm in the band, at its fundamental; None if nothing stands out.

    `steady` is the Welch spectrum, (bins,), under `transient_weights`, with `dof` degrees of freedom. Noise of any
    slope passes in fewer than `alpha` of records. The frequency is good to a tenth of a bin; a `PeakFinder` refines it.
    """
    edge_hz, highest_hz = band_hz
    lowest_hz = edge_hz + EDGE_BINS * bin_hz
    searched_bins = max(1.0, (highest_hz - lowest_hz) / bin_hz)
    corrected_alpha = alpha / (TESTS_PER_BIN * searched_bins)

    candidates = _candidates(steady, bin_hz, dof, alpha, corrected_alpha)
    slow_movements = [each for each in candidates if each.frequency_hz < lowest_hz]
    possible_fundamentals = [
        each
        for each in candidates
        if each.frequency_hz >= lowest_hz + bin_hz and each.chance < alpha / FUNDAMENTAL_TESTS
    ]
    for peak in sorted(candidates, key=lambda each: -each.power):
        if peak.chance > corrected_alpha or not lowest_hz <= peak.frequency_hz <= highest_hz:
            continue
        if not _comes_from_slow_movement(peak, slow_movements):
            return _at_fundamental(peak, possible_fundamentals)
    return None


def _candidates(
    spectrum: np.ndarray, bin_hz: float, dof: float, alpha: float, corrected_alpha: float
) -> list[_Candidate]:
    """The local maxima that pass at `alpha`. None at all, to save time, unless one passes at `corrected_alpha`."""
    chances, ratios = prominence(spectrum, bin_hz, dof)
    chances[spectrum < _DYNAMIC_RANGE * spectrum[1:].max()] = 1.0

    inner = spectrum[1:-1]
    is_maximum = (inner > spectrum[:-2]) & (inner >= spectrum[2:])
    tops = 1 + np.flatnonzero(is_maximum & (chances[1:-1] < alpha))
    if not (chances[tops] <= corrected_alpha).any():
        return []

    candidates = []
    for top in tops.tolist():
        position = top - 1 + float(vertex(spectrum[top - 1 : top + 2]))
        rhythm = Rhythm(position * bin_hz, float(ratios[top]), top)
        candidates.append(_Candidate(rhythm, spectrum[top], chances[top]))
    return candidates


def _comes_from_slow_movement(peak: _Candidate, slow_movements: list[_Candidate]) -> bool:
    """Whether the peak is a harmonic of something stronger below the band, such as walking."""
    return any(slow.power > peak.power and _is_harmonic(peak, slow, SLOW_TOLERANCE_HZ) for slow in slow_movements)


def _at_fundamental(peak: _Candidate, possible_fundamentals: list[_Candidate]) -> Rhythm:
    """The lowest rhythm of which the peak is a harmonic, or else the peak's own."""
    fundamentals = [
        other
        for other in possible_fundamentals
        if other.power > LEAST_FUNDAMENTAL * peak.power and _is_harmonic(peak, other, FUNDAMENTAL_TOLERANCE_HZ)
    ]
    if not fundamentals:
        return peak.rhythm
    lowest = min(fundamentals, key=lambda each: each.frequency_hz)
    return replace(lowest.rhythm, ratio=peak.rhythm.ratio)


def _is_harmonic(peak: _Candidate, fundamental: _Candidate, tolerance_hz: float) -> bool:
    return any(abs(peak.frequency_hz / order - fundamental.frequency_hz) < tolerance_hz for order in _HARMONIC_ORDERS)


def band_power(spectrum: np.ndarray, bin_hz: float, low_hz: float, high_hz: float) -> np.ndarray:
    """The integral (...) of densities (..., bins) between two frequencies. The bins at the ends count in part."""
    centres_hz = np.arange(spectrum.shape[-1]) * bin_hz
    starts_hz = np.maximum(centres_hz - bin_hz / 2, low_hz)
    ends_hz = np.minimum(centres_hz + bin_hz / 2, high_hz)
    return spectrum @ np.clip(ends_hz - starts_hz, 0, None)


def peak_to_peak(rms: float, frequency_hz: float, integrations: int) -> float:
    """The full swing of a sine of this RMS after integrating it once (velocity) or twice (acceleration)."""
    swing = 2 * math.sqrt(2) * rms
    return swing / (2 * math.pi * frequency_hz) ** integrations
