"""Motor units' discharges: their agreement, their bursts, and the action potential that they leave in the EMG."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import signal


def agreement(first: np.ndarray, second: np.ndarray, tolerance: int, most_lag: int) -> float:
    """Shared discharges over all distinct ones, at the best constant lag. Trains are sorted sample numbers."""
    if not len(first) or not len(second):
        return 0.0
    low, high = np.searchsorted(second, first - most_lag), np.searchsorted(second, first + most_lag, side="right")
    lags = np.concatenate(
        [second[(low + k)[low + k < high]] - first[low + k < high] for k in range(max(1, (high - low).max()))]
    )
    shared = np.convolve(np.bincount(lags + most_lag, minlength=1), np.ones(2 * tolerance + 1)).max()
    return float(shared / (len(first) + len(second) - shared))


def cumulative_train(trains: Sequence[np.ndarray], length: int, rate_hz: float) -> np.ndarray:
    """The sum of the trains, in discharges a second."""
    return np.bincount(np.concatenate([np.empty(0, int), *trains]), minlength=length)[:length] * float(rate_hz)


class Bursts(NamedTuple):
    """Times in seconds, a burst each; and for all of them the duration and variability as fractions of a period."""

    starts_s: np.ndarray
    centres_s: np.ndarray
    ends_s: np.ndarray
    duration: float
    interval_cv: float


def find_bursts(trains: Sequence[np.ndarray], rate_hz: float, tremor_hz: float) -> Bursts | None:
    """As in Dideriksen and others (2015): a burst lies between two minima of the cumulative train low-passed at
    10 Hz, and its start, centre and end are the 20, 50 and 80% quantiles of its discharges.

    The filter passes some of the second harmonic, which makes false minima. So of two that are much less than
    a period apart only the deeper counts, and intervals across a missing burst are left out.
    """
    discharges = np.sort(np.concatenate(trains))
    smooth = signal.sosfiltfilt(
        signal.butter(5, 10.0, fs=rate_hz, output="sos"), cumulative_train(trains, discharges[-1] + 1, rate_hz)
    )
    # The same again at the tremor frequency alone shows which of the minima part two bursts.
    beat = signal.sosfiltfilt(signal.butter(4, 1.3 * tremor_hz, fs=rate_hz, output="sos"), smooth)
    minima, partings = signal.argrelmin(smooth)[0], signal.argrelmin(beat)[0]
    if len(minima) < 12 or len(partings) < 12:
        return None
    after = np.clip(np.searchsorted(minima, partings), 1, len(minima) - 1)
    edges = np.unique(minima[after - (partings - minima[after - 1] < minima[after] - partings)])
    groups = np.split(discharges, np.searchsorted(discharges, edges))[1:-1]
    least = max(1.0, 0.25 * float(np.median([len(group) for group in groups])))
    quantiles = (
        np.array([np.quantile(group, [0.2, 0.5, 0.8]) for group in groups if len(group) >= least]).reshape(-1, 3)
        / rate_hz
    )
    intervals = np.diff(quantiles[:, 1])
    intervals = intervals[intervals < 1.75 / tremor_hz]
    if len(intervals) < 10:
        return None
    starts, centres, ends = quantiles.T
    return Bursts(
        starts, centres, ends, float(np.mean(ends - starts) * tremor_hz), float(intervals.std() / intervals.mean())
    )


def triggered_average(emg: np.ndarray, discharges: np.ndarray, half: int) -> np.ndarray:
    """(2·half + 1, channels): the mean of the EMG, as (samples, channels), around the discharges."""
    inside = discharges[(discharges >= half) & (discharges < len(emg) - half)]
    return np.array([emg[inside + lag].sum(axis=0) for lag in range(-half, half + 1)]) / max(1, len(inside))
