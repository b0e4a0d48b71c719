"""Motor units' discharges: their agreement, their bursts, and the action potential that they leave in the EMG.

A train is one motor unit's discharges, as rising sample numbers.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import signal

BEAT_CUTOFF = 1.3
"""The low-pass that leaves only the tremor's fundamental has its corner at this many times that frequency. A choice
between the fundamental and its harmonic; on square bursts 2 does as well (`benchmarks.constants bursts`)."""
LEAST_BURST_SHARE = 0.25
"""Fewer discharges than this share of the median burst's are strays. A choice (`benchmarks.constants bursts`)."""
LONGEST_INTERVAL_PERIODS = 1.75
"""A longer interval spans a missing burst. A choice between one period and two (`benchmarks.constants bursts`)."""

_BEAT_ORDER = 4
_SMOOTHING_ORDER = 5
_SMOOTHING_HZ = 10.0
_BURST_QUANTILES = (0.2, 0.5, 0.8)
_FEWEST_INTERVALS = 10
_FEWEST_MINIMA = _FEWEST_INTERVALS + 2


class Bursts(NamedTuple):
    """The bursts of a neural drive. The arrays are (bursts,)."""

    starts_s: np.ndarray
    centres_s: np.ndarray
    ends_s: np.ndarray
    duration: float
    """The mean time from start to end, as a share of the tremor's period."""
    interval_cv: float
    """The standard deviation of the intervals between centres, over their mean."""


def agreement(first: np.ndarray, second: np.ndarray, tolerance: int, most_lag: int) -> float:
    """The rate of agreement of two trains, 0 to 1: their shared discharges over all distinct ones.

    It is taken at the best constant lag up to `most_lag` samples. Discharges within `tolerance` samples are shared.
    """
    if len(first) == 0 or len(second) == 0:
        return 0.0
    pairs_at_lag = np.bincount(_lags_between(first, second, most_lag) + most_lag, minlength=1)
    shared = np.convolve(pairs_at_lag, np.ones(2 * tolerance + 1)).max()
    return float(shared / (len(first) + len(second) - shared))


def _lags_between(first: np.ndarray, second: np.ndarray, most_lag: int) -> np.ndarray:
    """The lag from each discharge of the first train to each of the second that is within `most_lag` of it."""
    starts = np.searchsorted(second, first - most_lag)
    stops = np.searchsorted(second, first + most_lag, side="right")
    most_partners = max(1, (stops - starts).max())
    lags = []
    for rank in range(most_partners):
        partners = starts + rank
        exists = partners < stops
        lags.append(second[partners[exists]] - first[exists])
    return np.concatenate(lags)


def cumulative_train(trains: Sequence[np.ndarray], length: int, rate_hz: float) -> np.ndarray:
    """(length,): the sum of the trains, in discharges a second. Zeros if there is no train."""
    discharges = np.concatenate([np.empty(0, int), *trains])
    counts = np.bincount(discharges, minlength=length)[:length]
    return counts * float(rate_hz)


def find_bursts(trains: Sequence[np.ndarray], rate_hz: float, tremor_hz: float) -> Bursts | None:
    """The bursts of the summed trains, as in Dideriksen and others (2015); None if there are too few.

    Each train is (discharges,) of sample numbers. A burst lies between two minima of the cumulative train low-passed
    at 10 Hz. Its start, centre and end are the 20, 50 and 80% quantiles of its discharges. Intervals across a missing
    burst are left out.
    """
    discharges = np.sort(np.concatenate(trains))
    edges = _burst_edges(cumulative_train(trains, discharges[-1] + 1, rate_hz), rate_hz, tremor_hz)
    if edges is None:
        return None

    groups = np.split(discharges, np.searchsorted(discharges, edges))[1:-1]  # the first and last may be cut short
    usual_size = float(np.median([len(group) for group in groups]))
    least_size = max(1.0, LEAST_BURST_SHARE * usual_size)
    quantiles = [np.quantile(group, _BURST_QUANTILES) for group in groups if len(group) >= least_size]
    starts_s, centres_s, ends_s = (np.array(quantiles).reshape(-1, 3) / rate_hz).T

    intervals_s = np.diff(centres_s)
    intervals_s = intervals_s[intervals_s < LONGEST_INTERVAL_PERIODS / tremor_hz]
    if len(intervals_s) < _FEWEST_INTERVALS:
        return None
    return Bursts(
        starts_s,
        centres_s,
        ends_s,
        duration=float(np.mean(ends_s - starts_s) * tremor_hz),
        interval_cv=float(intervals_s.std() / intervals_s.mean()),
    )


def _burst_edges(drive: np.ndarray, rate_hz: float, tremor_hz: float) -> np.ndarray | None:
    """The sample numbers of the minima that part two bursts; None if there are too few.

    The paper's filter passes some of the second harmonic, which makes false minima. So the drive is low-passed
    again, to one trough a cycle, and only the minimum nearest to each trough counts.
    """
    smooth = _low_passed(drive, _SMOOTHING_ORDER, _SMOOTHING_HZ, rate_hz)
    beat = _low_passed(smooth, _BEAT_ORDER, BEAT_CUTOFF * tremor_hz, rate_hz)
    (minima,) = signal.argrelmin(smooth)
    (troughs,) = signal.argrelmin(beat)
    if len(minima) < _FEWEST_MINIMA or len(troughs) < _FEWEST_MINIMA:
        return None

    following = np.clip(np.searchsorted(minima, troughs), 1, len(minima) - 1)
    before = minima[following - 1]
    after = minima[following]
    nearest = np.where(troughs - before < after - troughs, before, after)
    return np.unique(nearest)


def _low_passed(samples: np.ndarray, order: int, corner_hz: float, rate_hz: float) -> np.ndarray:
    """By a Butterworth filter run forwards and backwards, which shifts nothing."""
    return signal.sosfiltfilt(signal.butter(order, corner_hz, fs=rate_hz, output="sos"), samples)


def triggered_average(emg: np.ndarray, discharges: np.ndarray, half: int) -> np.ndarray:
    """The spike-triggered average: from EMG (samples, channels) to its mean (2·half + 1, channels) around discharges.

    Discharges too near to either end are left out. With none left it is zero.
    """
    inside = discharges[(discharges >= half) & (discharges < len(emg) - half)]
    sums = np.array([emg[inside + lag].sum(axis=0) for lag in range(-half, half + 1)])
    return sums / max(1, len(inside))
