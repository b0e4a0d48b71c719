"""Which rhythms stand out of a spectrum's background, and their fundamental frequencies and sizes."""

from dataclasses import dataclass

import numpy as np

from tremormath.numerics import TINY_FLOAT32
from tremormath.rhythm.fundamentals import LockedShare, Peak, are_one_rhythm, comes_from_slow_movement, fundamental_of
from tremormath.rhythm.prominence import prominence
from tremormath.spectra.peak_frequency import vertex

TESTS_PER_BIN = 4
"""The Bonferroni correction counts this many tests for each bin of the band, as many as `prominence` has templates.
They are not independent, so that errs on the safe side: 1.5 would hold 10 s of white noise to α (`benchmarks.constants
peaks`)."""
LOUDEST_SEGMENT = 1.5
"""A segment is weighted down to this many times the median level. A choice that leaves steady noise its degrees of
freedom; much more lets knocks bury a rhythm (`benchmarks.constants peaks`)."""
SWAY_HZ = 2.4
SWAY_RATIO = 15.0
"""Voluntary movement and sway pile up below `SWAY_HZ`, so a rhythm there must have this many times the power of the
background. A choice (`benchmarks.constants fundamental`)."""
FUNDAMENTAL_TESTS = 10
"""A fundamental is sought at two places only, so its level is α divided by this, and not by the whole band's tests.
A choice (`benchmarks.constants fundamental`)."""

_SWAY_WITHIN_BAND_HZ = 0.4
_EDGE_SHARE = 0.03
_WIDEST_EDGE_HZ = 0.15
"""A peak this little beyond an edge of the band, as a share and at most, counts as lying on the edge."""
_LOWEST_FUNDAMENTAL_HZ = 0.9
"""A weaker peak is taken for a fundamental only this far above the band's lower edge, clear of slow movement."""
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


def find_rhythms(
    steady: np.ndarray,
    *,
    bin_hz: float,
    dof: float,
    band_hz: tuple[float, float],
    alpha: float,
    locked: LockedShare,
) -> list[Rhythm]:
    """Each rhythm in the band that is no harmonic of another, at its fundamental; the highest peak first.

    `steady` is the Welch spectrum, (bins,), under `transient_weights`, with `dof` degrees of freedom. Noise of any
    slope gives a rhythm in fewer than `alpha` of records. A frequency is good to a tenth of a bin, and may lie just
    beyond an edge of the band; a `PeakFinder` refines it. `locked` tells a harmonic from a rhythm that only lies
    at a multiple of another's frequency.
    """
    low_hz, high_hz = band_hz
    lowest_hz = low_hz - min(_EDGE_SHARE * low_hz, _WIDEST_EDGE_HZ)
    highest_hz = high_hz + min(_EDGE_SHARE * high_hz, _WIDEST_EDGE_HZ)
    searched_bins = max(1.0, (high_hz - low_hz) / bin_hz)
    corrected_alpha = alpha / (TESTS_PER_BIN * searched_bins)

    peaks = _peaks(steady, bin_hz, dof, alpha, corrected_alpha)
    slow_movements = [peak for peak in peaks if peak.frequency_hz < lowest_hz or _is_sway(peak, low_hz)]
    own_peaks = [
        peak
        for peak in peaks
        if lowest_hz <= peak.frequency_hz <= highest_hz
        and not _is_sway(peak, low_hz)
        and not comes_from_slow_movement(peak, slow_movements, locked)
    ]
    possible_fundamentals = [
        peak
        for peak in own_peaks
        if peak.frequency_hz >= low_hz + _LOWEST_FUNDAMENTAL_HZ and peak.chance < alpha / FUNDAMENTAL_TESTS
    ]

    rhythms: dict[Peak, Rhythm] = {}
    for peak in sorted(own_peaks, key=lambda each: -each.power):
        if peak.chance > corrected_alpha:
            continue
        fundamental = fundamental_of(peak, possible_fundamentals, locked)
        if not any(are_one_rhythm(fundamental, known, steady, dof, locked) for known in rhythms):
            rhythms[fundamental] = Rhythm(fundamental.frequency_hz, peak.ratio, fundamental.top)
    return list(rhythms.values())


def _peaks(spectrum: np.ndarray, bin_hz: float, dof: float, alpha: float, corrected_alpha: float) -> list[Peak]:
    """The local maxima that pass at `alpha`. None at all, to save time, unless one passes at `corrected_alpha`."""
    chances, ratios = prominence(spectrum, bin_hz, dof)
    chances[spectrum < _DYNAMIC_RANGE * spectrum[1:].max()] = 1.0

    inner = spectrum[1:-1]
    is_maximum = (inner > spectrum[:-2]) & (inner >= spectrum[2:])
    tops = 1 + np.flatnonzero(is_maximum & (chances[1:-1] < alpha))
    if not (chances[tops] <= corrected_alpha).any():
        return []

    peaks = []
    for top in tops.tolist():
        position = top - 1 + float(vertex(spectrum[top - 1 : top + 2]))
        peaks.append(Peak(position * bin_hz, top, float(spectrum[top]), float(ratios[top]), float(chances[top])))
    return peaks


def _is_sway(peak: Peak, low_hz: float) -> bool:
    """Whoever lowers the band asks for slow rhythms, so the limit moves down with its edge."""
    return peak.frequency_hz < min(SWAY_HZ, low_hz + _SWAY_WITHIN_BAND_HZ) and peak.ratio < SWAY_RATIO


def band_power(spectrum: np.ndarray, bin_hz: float, low_hz: float, high_hz: float) -> np.ndarray:
    """The integral (...) of densities (..., bins) between two frequencies. The bins at the ends count in part."""
    centres_hz = np.arange(spectrum.shape[-1]) * bin_hz
    starts_hz = np.maximum(centres_hz - bin_hz / 2, low_hz)
    ends_hz = np.minimum(centres_hz + bin_hz / 2, high_hz)
    return spectrum @ np.clip(ends_hz - starts_hz, 0, None)
