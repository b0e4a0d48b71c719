"""The heartbeat in an electrode on a muscle: brief, lone and alike deflections, 40 to 150 times a minute."""

import numpy as np
from scipy import ndimage

from tremormath.numerics import TINY
from tremormath.runs import runs_of

_QRS_SMOOTHING_S = 0.012
_QRS_BASELINE_S = 0.1
"""Between them, these two running means leave about 8 to 40 Hz, where the QRS complex has its power."""
_LEAST_CREST = 8.0
"""A beat is this many times the median size of that band. The highest of 6 s of noise is about 5."""
_SHORTEST_INTERVAL_S = 0.38
_LONGEST_INTERVAL_S = 2.0
_FEWEST_BEATS = 3
_FEWEST_OF_A_SHAPE = 2
_QRS_REACH_S = 0.07
_LEAST_LIKENESS = 0.85
"""The median correlation of a beat with the mean of the others. Bursts of EMG, aligned at their peaks, have 0.5."""
_MANY_BEATS = 6
_LEAST_LIKENESS_OF_FEW = 0.96
"""Among fewer beats, or every second one, which are more often alike by chance."""
_QUIET_QUANTILE = 0.97
_MOST_BETWEEN = 0.5
"""Between beats, that quantile of the band's size stays below this share of theirs. A motor unit fires there too."""
_PEAK_REACH_S = 0.03

_HUMP_SMOOTHING_S = 0.04
_LONGEST_HUMP_S = 0.3
"""A QRS complex under a running RMS of 200 ms, which is the longest in common use."""
_HUMP_LEVELS = (0.5, 0.7)
"""Of their height. The T wave may reach the lower one."""
_MOST_HUMP_SHARE = 0.4
"""Of the time that they are above half their height. A sine is there for longer."""
_SHORTEST_USUAL_INTERVAL_S = 0.5
"""Faster humps may well be a slow tremor's."""
_MOST_AREA_SPREAD = 0.08
"""The median deviation of the humps' areas, over their median. Bursts of EMG this brief differ by twice as much."""
_MOST_BETWEEN_HUMPS = 0.25
"""Between humps, the median distance from the floor stays below this share of their height."""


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
    by_turns = min(map(_likeness, _groupings(shapes)[-1]))
    are_many = len(shapes) >= _MANY_BEATS
    are_alike = _likeness(shapes) > (_LEAST_LIKENESS if are_many else _LEAST_LIKENESS_OF_FEW)
    are_alike = are_alike or by_turns > _LEAST_LIKENESS_OF_FEW
    between = np.quantile(np.delete(sizes, around.ravel()), _QUIET_QUANTILE)
    return beats if are_alike and between < _MOST_BETWEEN * height else none


def _groupings(shapes: np.ndarray) -> list[list[np.ndarray]]:
    """The beats, (beats, samples), all together; and apart by turns, since in bigeminy two shapes alternate."""
    if len(shapes) < 2 * _FEWEST_OF_A_SHAPE:
        return [[shapes]]
    return [[shapes], [shapes[::2], shapes[1::2]]]


def _likeness(shapes: np.ndarray) -> float:
    others = shapes.sum(axis=0) - shapes
    return float(np.median(np.vecdot(shapes, others) / (np.linalg.norm(others, axis=1) + TINY)))


def has_humps(envelope: np.ndarray, rate_hz: float) -> bool:
    """Whether an envelope, (samples,), shows the heartbeat. Smoothing leaves of each beat only a hump of one area."""
    smooth = ndimage.uniform_filter1d(envelope, round(_HUMP_SMOOTHING_S * rate_hz) | 1)
    excess = smooth - np.quantile(smooth, 0.25)
    height = float(np.quantile(excess, 0.99))
    return any(_are_beats(excess, height, excess > share * height, rate_hz) for share in _HUMP_LEVELS)


def _are_beats(excess: np.ndarray, height: float, is_high: np.ndarray, rate_hz: float) -> bool:
    """Whether the stretches that `is_high` marks, in an envelope less its floor, are brief, lone, paced and alike."""
    humps = [run for run in runs_of(is_high) if run.start > 0 and run.stop < len(excess)]
    if len(humps) < _FEWEST_BEATS or np.median(np.abs(excess[~is_high])) > _MOST_BETWEEN_HUMPS * height:
        return False

    starts_s = np.array([run.start for run in humps]) / rate_hz
    intervals_s = np.diff(starts_s)
    is_paced = intervals_s.min() > _SHORTEST_INTERVAL_S and intervals_s.mean() > _SHORTEST_USUAL_INTERVAL_S
    longest_s = max(run.length for run in humps) / rate_hz
    are_brief = longest_s <= _LONGEST_HUMP_S and np.mean(excess > height / 2) < _MOST_HUMP_SHARE
    goes_on = np.diff(starts_s, prepend=0, append=len(excess) / rate_hz).max() < _LONGEST_INTERVAL_S
    if not (is_paced and are_brief and goes_on):
        return False
    reach = round(_QRS_REACH_S * rate_hz)
    areas = np.array([excess[max(0, run.start - reach) : run.stop + reach].sum() for run in humps])
    two_beats_apart = np.abs(areas[2:] - areas[:-2]) / np.sqrt(2)  # so that bigeminy passes
    return bool(np.median(two_beats_apart) < _MOST_AREA_SPREAD * np.median(areas))


def power_of_beats(filtered: np.ndarray, beats: np.ndarray, rate_hz: float) -> float:
    """The mean power that the beats have in common in `filtered`, (samples,), to which the EMG adds nothing."""
    reach = round(_PEAK_REACH_S * rate_hz)
    shapes = filtered[beats[:, None] + np.arange(-reach, reach + 1)]
    powers = [float(np.mean([_common_power(group) for group in groups])) for groups in _groupings(shapes)]
    together, by_turns = powers[0], powers[-1]
    return by_turns if by_turns > 2 * together else together  # from fewer beats, it is the rougher estimate


def _common_power(shapes: np.ndarray) -> float:
    products_of_others = shapes.sum(axis=0) ** 2 - (shapes**2).sum(axis=0)
    return float(products_of_others.mean() / (len(shapes) * (len(shapes) - 1)))
