"""Whether a rhythm stands out of a spectrum's background, and its fundamental frequency and size."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from tremormath.spectra.peak_frequency import vertex
from tremormath.spectra.welch import independent_bins

LEAST_RATIO = 2.5
"""However long the record, a rhythm has this many times the power of the background."""
_LEAST_OVER_FLANK = 1.5
_LEAST_FUNDAMENTAL = 0.02
"""A peak with less than this share of a higher one's power is not taken for its fundamental."""
_DYNAMIC_RANGE = 1e-6
"""Below this share of the highest bin, a peak may be a mere image left by resampling or rounding."""
_WIDE_SHAPES_HZ = ((0.5, 2.0, 3.0), (1.0, 3.5, 5.0))


@dataclass(frozen=True)
class Rhythm:
    frequency_hz: float
    ratio: float
    """Its power over that of the background."""
    top: int
    """Its highest bin."""


def broadband_level(power: np.ndarray, axis: int) -> np.ndarray:
    """The geometric mean over bins, which an artefact raises and a narrow rhythm hardly does."""
    return np.exp(np.log(power + 1e-30).mean(axis=axis))


def transient_weights(level: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Weights (..., segments) that hold each segment's `broadband_level` down to 1.5 times the median."""
    level = np.where(valid, level, np.inf)
    middle = np.take_along_axis(np.sort(level, axis=-1), valid.sum(axis=-1, keepdims=True) // 2, axis=-1)
    return np.minimum(1.0, 1.5 * np.where(np.isfinite(middle), middle, 0.0) / level)


@lru_cache(maxsize=64)
def _shapes(bin_hz: float, count: int) -> tuple[np.ndarray, ...]:
    """Averaging matrices of the peak and both flanks, and the flanks' weights, with the peak's width as an axis."""
    widths = [(0, 2, 2), (0, 3, 4)] + [tuple(round(hz / bin_hz) for hz in shape) for shape in _WIDE_SHAPES_HZ]
    bins = np.arange(count)
    offset = bins[None, :] - bins[:, None]
    shapes: list[tuple[np.ndarray, ...]] = []
    for half, near, far in dict.fromkeys(width for width in widths if width[1] >= width[0] + 2):
        masks = [
            abs(offset) <= half,
            (-offset >= near) & (-offset <= far),
            (offset >= near) & (offset <= far),
        ]
        masks = [mask & (bins > 0) for mask in masks]
        sizes = np.array([mask.sum(axis=1) for mask in masks])
        means = np.array([mask / np.maximum(size, 1)[:, None] for mask, size in zip(masks, sizes, strict=True)])
        centre, left, right = np.log(np.maximum(means @ bins, 1e-9))
        share = np.clip((centre - left) / np.maximum(right - left, 1e-9), 0, 1)
        worth = np.array([0.0, *map(independent_bins, range(1, sizes.max() + 1))])[sizes]
        shapes.append((means, share, np.maximum(worth, 1.0), sizes.min(axis=0) > 0))
    return tuple(np.stack(part, axis=axis) for part, axis in zip(zip(*shapes, strict=True), (1, 0, 1, 0), strict=True))


def _prominence(spectrum: np.ndarray, bin_hz: float, dof: float) -> tuple[np.ndarray, np.ndarray]:
    """For each bin, the chance that noise stands as high over a power law through the flanks; and the ratio."""
    means, share, worth, usable = _shapes(bin_hz, len(spectrum))
    peak, left, right = (means.reshape(-1, len(spectrum)) @ spectrum).reshape(means.shape[:3]) + 1e-300
    with np.errstate(over="ignore"):  # at the ends, where a flank is empty
        # A shoulder, such as a filter's corner, also stands over that line. A peak tops both flanks.
        at = np.nonzero(usable & (peak > _LEAST_OVER_FLANK * np.maximum(left, right)))
        peak, left, right, share, worth = peak[at], left[at], right[at], share[at], worth[:, at[0], at[1]]
        ratio, over_flank = peak / (left ** (1 - share) * right**share), peak / np.maximum(left, right)
    background_dof = dof / ((1 - share) ** 2 / worth[1] + share**2 / worth[2])
    chance = np.maximum(
        special.fdtrc(dof * worth[0], background_dof, ratio),
        special.fdtrc(dof * worth[0], dof * np.minimum(worth[1], worth[2]), over_flank) / 20,
    )
    chances, ratios, high = np.ones(len(spectrum)), np.zeros(len(spectrum)), ratio > LEAST_RATIO
    np.minimum.at(chances, at[1][high], chance[high])
    np.maximum.at(ratios, at[1][high], ratio[high])
    return chances, ratios


def find_rhythm(
    steady: np.ndarray,
    *,
    bin_hz: float,
    dof: float,
    band_hz: tuple[float, float],
    alpha: float,
) -> Rhythm | None:
    """The strongest rhythm in the band, at its fundamental; None if nothing stands out.

    `steady` is the spectrum under `transient_weights`, with `dof` degrees of freedom. Noise of any slope passes in
    fewer than `alpha` of records. The frequency is good to a tenth of a bin; a `PeakFinder` refines it.
    """
    chances, ratios = _prominence(steady, bin_hz, dof)
    chances[steady < _DYNAMIC_RANGE * steady[1:].max()] = 1.0
    tops = 1 + np.flatnonzero((steady[1:-1] > steady[:-2]) & (steady[1:-1] >= steady[2:]) & (chances[1:-1] < alpha))
    # Slow movement piles up at the lower edge, so a rhythm must lie clear of it.
    lowest_hz, highest_hz = band_hz[0] + 0.8 * bin_hz, band_hz[1]
    level = alpha / (4 * max(1.0, (highest_hz - lowest_hz) / bin_hz))
    if not (chances[tops] <= level).any():
        return None
    placed = {
        top: Rhythm((top - 1 + float(vertex(steady[top - 1 : top + 2]))) * bin_hz, float(ratios[top]), top)
        for top in tops.tolist()
    }
    for top in sorted(placed, key=lambda index: -steady[index]):
        frequency_hz = placed[top].frequency_hz
        if chances[top] > level or not lowest_hz <= frequency_hz <= highest_hz:
            continue
        if any(
            other.frequency_hz < lowest_hz
            and steady[index] > steady[top]
            and _is_harmonic(frequency_hz, other.frequency_hz, 0.06)
            for index, other in placed.items()
        ):
            continue
        fundamentals = [
            replace(other, ratio=placed[top].ratio)
            for index, other in placed.items()
            if other.frequency_hz >= lowest_hz + bin_hz
            and chances[index] < alpha / 10
            and steady[index] > _LEAST_FUNDAMENTAL * steady[top]
            and _is_harmonic(frequency_hz, other.frequency_hz, 0.2)
        ]
        return min(fundamentals, key=lambda rhythm: rhythm.frequency_hz, default=placed[top])
    return None


def _is_harmonic(frequency_hz: float, fundamental_hz: float, tolerance_hz: float) -> bool:
    return any(abs(frequency_hz / order - fundamental_hz) < tolerance_hz for order in (2, 3))


def band_power(spectrum: np.ndarray, bin_hz: float, low_hz: float, high_hz: float) -> np.ndarray:
    """The integral of a density (the last axis) between two frequencies, with partial bins at the ends."""
    centres = np.arange(spectrum.shape[-1]) * bin_hz
    return spectrum @ np.clip(
        np.minimum(centres + bin_hz / 2, high_hz) - np.maximum(centres - bin_hz / 2, low_hz), 0, None
    )


def peak_to_peak(rms: float, frequency_hz: float, integrations: int) -> float:
    """The full swing of a sine of this RMS after integrating it once (velocity) or twice (acceleration)."""
    return 2 * math.sqrt(2) * rms / (2 * math.pi * frequency_hz) ** integrations
