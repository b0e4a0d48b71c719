"""Times for samples that cannot wait until the sample clock has seen what follows them.

The clock decides between a late batch and a loss by looking ahead. Here a sample gets its time at once, and one whose
stamp leaves that question open is marked.
"""

from typing import NamedTuple

import numpy as np

from acquire.timing.period_estimate import trusted_stamps

_EXACT_JITTER_S = 0.001
"""Stamps with less jitter serve as times. It is 7° of a rhythm at 20 Hz, and averages out."""
_OUTLIER_JITTERS = 4.0
_LEAST_TOLERANCE_S = 0.001
_LEAST_DOUBT_JITTERS = 0.67
"""The median error of a stamp. One that happens to lie on the forecast proves no more than the others."""


class Forecast(NamedTuple):
    """What a sample clock expects of the stamps to come."""

    next_s: float
    """The time of the next sample."""
    period_s: float
    jitter_s: float
    is_uneven: bool

    def after(self, samples: int) -> "Forecast":
        """The forecast so many samples later, or earlier if that is negative."""
        return self._replace(next_s=self.next_s + samples * self.period_s)


class PromptTimes(NamedTuple):
    """All are (samples,)."""

    times_s: np.ndarray
    doubt_s: np.ndarray
    """By how much the stamp differs from what was expected, which may be jitter or the sign of a loss."""
    is_timed: np.ndarray
    """False where the time is unknown."""
    own_stamps: np.ndarray
    """The stamps, with each sample of a batch given its own; NaN where that cannot be done."""


def prompt_times(stamps: np.ndarray, stamp_before_s: float, forecast: Forecast) -> PromptTimes:
    """The times of `stamps`, (samples,). `stamp_before_s` is the last of the `own_stamps` that came before."""
    if forecast.is_uneven:
        return PromptTimes(stamps, np.zeros(len(stamps)), _steps(stamps, stamp_before_s) > 0, stamps)

    period_s = forecast.period_s
    firsts, lasts = _batches(stamps, period_s)
    to_last = lasts - np.arange(len(stamps))
    own_stamps = stamps[lasts] - period_s * to_last
    steps_s = _steps(own_stamps, stamp_before_s)
    tolerance_s = max(_OUTLIER_JITTERS * forecast.jitter_s, _LEAST_TOLERANCE_S)
    if forecast.jitter_s < _EXACT_JITTER_S:
        whole_periods = np.maximum(1, np.rint(steps_s / period_s))
        is_timed = np.abs(steps_s - whole_periods * period_s) < tolerance_s
        # A loss may lie anywhere within a batch, so then none of its samples has a known time.
        doubt_s = np.abs(steps_s - period_s)
        is_adrift = (lasts > firsts) & ~(doubt_s[firsts] < tolerance_s)
        known_stamps = np.where(is_adrift & (to_last > 0), np.nan, own_stamps)
        return PromptTimes(own_stamps, doubt_s, is_timed & ~is_adrift, known_stamps)

    times_s = forecast.next_s + period_s * np.arange(len(stamps))
    error_s = np.abs(own_stamps - times_s)
    doubt_s = np.maximum(np.fmax(error_s, steps_s - period_s), _LEAST_DOUBT_JITTERS * forecast.jitter_s)
    return PromptTimes(times_s, doubt_s, error_s < tolerance_s, own_stamps)


def _steps(stamps: np.ndarray, stamp_before_s: float) -> np.ndarray:
    return stamps - np.concatenate([[stamp_before_s], stamps[:-1]])


def _batches(stamps: np.ndarray, period_s: float) -> tuple[np.ndarray, np.ndarray]:
    """For each sample, the indices of the first and the last of those that were stamped at once with it."""
    lasts = np.flatnonzero(trusted_stamps(stamps, period_s))
    own = np.searchsorted(lasts, np.arange(len(stamps)))
    return np.append(0, lasts + 1)[own], lasts[own]
