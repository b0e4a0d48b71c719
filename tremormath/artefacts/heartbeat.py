"""The heartbeat in an electrode on a muscle: brief, lone and alike deflections, 40 to 150 times a minute."""

import numpy as np
from scipy import ndimage

from tremormath.numerics import TINY

_QRS_SMOOTHING_S = 0.012
_QRS_BASELINE_S = 0.1
"""Between them, these two running means leave about 8 to 40 Hz, where the QRS complex has its power."""
_LEAST_CREST = 8.0
"""A beat is this many times the median size of that band. The highest of 6 s of noise is about 5."""
_SHORTEST_INTERVAL_S = 0.38
_LONGEST_INTERVAL_S = 2.0
_FEWEST_BEATS = 3
_QRS_REACH_S = 0.07
_LEAST_LIKENESS = 0.85
"""The median correlation of a beat with the mean of the others. Bursts of EMG, aligned at their peaks, have 0.5."""
_QUIET_QUANTILE = 0.97
_MOST_BETWEEN = 0.5
"""Between beats, that quantile of the band's size stays below this share of theirs. A motor unit fires there too."""
_PEAK_REACH_S = 0.03


def qrs_band(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """The band of the QRS complex, along the last axis."""
    smooth = ndimage.uniform_filter1d(samples, round(_QRS_SMOOTHING_S * rate_hz) | 1)
    return np.asarray(smooth - ndimage.uniform_filter1d(smooth, round(_QRS_BASELINE_S * rate_hz) | 1))


def has_crests(band: np.ndarray) -> np.ndarray:
    """(channels,): whether a `qrs_band`, (channels, samples), has peaks high enough to be beats."""
    sizes = np.abs(band)
    return np.asarray(sizes.max(axis=-1) > _LEAST_CREST * np.median(sizes, axis=-1))


def find_beats(band: np.ndarray, rate_hz: float) -> np.ndarray:
    """The indices of the heartbeats in one channel's `qrs_band`; none if what stands out of it is no heartbeat."""
    none = np.empty(0, int)
    reach = round(_QRS_REACH_S * rate_hz)
    sizes = np.abs(band)
    is_highest = sizes == ndimage.maximum_filter1d(sizes, 2 * round(_SHORTEST_INTERVAL_S * rate_hz) - 1)
    peaks = np.flatnonzero(is_highest & (np.diff(sizes, prepend=0) > 0))
    peaks = peaks[(peaks >= reach) & (peaks < len(band) - reach)]
    if len(peaks) < _FEWEST_BEATS:
        return none
    height = np.sort(sizes[peaks])[-_FEWEST_BEATS]
    beats = peaks[sizes[peaks] > 0.6 * height]
    gaps = np.diff(beats, prepend=0, append=len(band))
    if height < _LEAST_CREST * np.median(sizes) or gaps.max() > _LONGEST_INTERVAL_S * rate_hz:
        return none

    around = beats[:, None] + np.arange(-reach, reach + 1)
    shapes = band[around] / np.linalg.norm(band[around], axis=1, keepdims=True)
    others = shapes.sum(axis=0) - shapes
    likeness = np.vecdot(shapes, others) / (np.linalg.norm(others, axis=1) + TINY)
    between = np.quantile(np.delete(sizes, around.ravel()), _QUIET_QUANTILE)
    return beats if np.median(likeness) > _LEAST_LIKENESS and between < _MOST_BETWEEN * height else none


def power_of_beats(filtered: np.ndarray, beats: np.ndarray, rate_hz: float) -> float:
    """The mean power that the beats have in common in `filtered`, (samples,), to which the EMG adds nothing."""
    reach = round(_PEAK_REACH_S * rate_hz)
    shapes = filtered[beats[:, None] + np.arange(-reach, reach + 1)]
    products_of_others = shapes.sum(axis=0) ** 2 - (shapes**2).sum(axis=0)
    return float(products_of_others.mean() / (len(beats) * (len(beats) - 1)))
