"""A first estimate of a stream's sample period from its stamps, which lost samples and batches do not mislead."""

from typing import NamedTuple

import numpy as np

_SAME_BATCH_PERIODS = 0.1
"""Stamps that lie no more than this share of a period apart were made at once, for one batch."""
_UNBATCHED_SHARE = 0.9
"""If a smaller share of the stamps can be trusted, the stream is stamped in batches."""
_EXACT_PERIODS = 0.05
"""A step this close to a whole number of periods is taken for exactly that."""
_EXACT_SHARE = 0.995
"""If a larger share of the steps is exact, the stamps come from the device's own clock."""
_SPANS_PER_RECORD = 6
"""Spans are a sixth of the stamps long: long enough to dilute the jitter, and so short that most miss a loss."""
_JITTER_PER_MEDIAN_ERROR = 1.05
"""1.48 / √2: normal errors have an SD of 1.48 times their median size, and a span holds the errors of two stamps."""


class PeriodEstimate(NamedTuple):
    """How a stream is stamped. Period and jitter are in the unit of the stamps."""

    period: float
    jitter: float
    """The standard deviation of the stamps about even sampling."""
    is_batched: bool
    """Samples are stamped several at a time."""


def trusted_stamps(stamps: np.ndarray, period_s: float) -> np.ndarray:
    """Which stamps say when their sample was taken, as a mask of shape (samples,).

    Of a batch that was stamped all at once, only the last sample was stamped on time. The very last stamp has no
    successor to tell by, and is trusted.
    """
    ends_batch = np.abs(np.diff(stamps)) > _SAME_BATCH_PERIODS * period_s
    return np.append(ends_batch, True)


def estimate_period(stamps: np.ndarray) -> PeriodEstimate:
    """The sample period of at least two stamps, shape (samples,), and their jitter about it.

    Only trusted stamps are used. If they lie whole periods apart, the period is read from single steps. Otherwise
    they jitter, and it is the median over many long spans.
    """
    mean_step = (stamps[-1] - stamps[0]) / (len(stamps) - 1)
    indices = np.flatnonzero(trusted_stamps(stamps, mean_step))
    if len(indices) < 2:
        indices = np.array([0, len(stamps) - 1])
    times = stamps[indices]
    is_batched = len(indices) < _UNBATCHED_SHARE * len(stamps)

    if not is_batched:
        estimate = _from_exact_steps(times, indices)
        if estimate is not None:
            return estimate

    lag = max(1, len(indices) // _SPANS_PER_RECORD)
    spans = times[lag:] - times[:-lag]
    samples_in_spans = indices[lag:] - indices[:-lag]
    period = float(np.median(spans / samples_in_spans))
    if period <= 0:
        period = float(stamps[-1] - stamps[0]) / (len(stamps) - 1)
    median_error = float(np.median(np.abs(spans - period * samples_in_spans)))
    return PeriodEstimate(period, _JITTER_PER_MEDIAN_ERROR * median_error, is_batched)


def _from_exact_steps(times: np.ndarray, indices: np.ndarray) -> PeriodEstimate | None:
    """The estimate for stamps that lie whole periods apart, however many samples were lost; None for others."""
    steps = np.diff(times)
    rough_period = float(np.median(steps / np.diff(indices)))
    if not rough_period > 0:
        return None
    periods = steps / rough_period
    is_exact = (np.abs(periods - np.round(periods)) < _EXACT_PERIODS) & (periods > 0.5)
    single_steps = steps[np.abs(periods - 1) < _EXACT_PERIODS]
    if np.mean(is_exact) > _EXACT_SHARE and len(single_steps):
        return PeriodEstimate(float(single_steps.mean()), float(single_steps.std()), is_batched=False)
    return None
