"""The sampling rate that a column of times implies."""

from typing import NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from acquire.timing.period_estimate import estimate_period
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ

_PAUSE_STEPS = 200
"""A step of this many median steps is a pause or a reset, and says nothing about the rate."""
_STEADY_JITTER_PERIODS = 0.02
"""With less jitter than this, steps of one period can be told from those across a lost sample."""
_FEWEST_SINGLE_STEPS_SHARE = 0.6
"""Steps of one period give the rate only if they make up more than this share."""

_BACKWARD_PERIODS = 3
_MOST_BACKWARD_SHARE = 0.2
"""Rows are out of order, and not just jittered, if more than this share of steps go back by over three periods."""
_EVEN_SCATTER_PERIODS = 1.01
"""Even times that were rounded stray from their straight course by up to one period, peak to peak."""
_LARGEST_RATE_ERROR = 1e-4
"""A rate is rounded to whole hertz by at most this share, which is about the tolerance of a quartz clock."""
_FLOAT_RATE_ERROR = 1e-9
"""The share by which floating-point rounding alone may move a rate."""
_BUNCHED_STEP_PERIODS = 0.1
_FEWEST_BUNCHED_SHARE = 0.002
"""With this share of very short steps, the times tell when batches arrived and not when samples were taken."""


class SamplingRate(NamedTuple):
    """A stream's rate; 0 if it has too few samples to tell."""

    rate_hz: float
    uneven: bool
    """The samples were truly taken at uneven times, and not at even ones that were rounded, jittered or bunched."""


def mean_step(times: np.ndarray) -> float:
    """The sample period in the unit of `times`: their mean step, less pauses and lost samples. 0 if they never rise."""
    steps = np.diff(times)
    rising = steps[steps > 0]
    if not len(rising):
        return 0.0

    unpaused_steps = steps[np.abs(steps) < _PAUSE_STEPS * np.median(rising)]
    unpaused_times = np.append(0.0, np.cumsum(unpaused_steps))
    period, jitter, bunched = estimate_period(unpaused_times)
    if bunched or jitter > 0.5 * period:
        return period

    is_single_step = np.abs(steps - period) < 0.5 * period
    if jitter < _STEADY_JITTER_PERIODS * period and is_single_step.mean() > _FEWEST_SINGLE_STEPS_SHARE:
        return float(steps[is_single_step].mean())
    return period


def measure_rate(times_s: np.ndarray, file_name: str) -> SamplingRate:
    """The rate of samples taken at `times_s`, (samples,). Raises TremorscopeError if the times do not rise."""
    if len(times_s) < 2:
        return SamplingRate(0.0, uneven=False)
    period_s = mean_step(times_s)
    steps_s = np.diff(times_s)
    if 0 < period_s < (1 - _LARGEST_RATE_ERROR) / HIGHEST_RATE_HZ:
        raise TremorscopeError(
            f"The times in {file_name} give a rate of {1 / period_s:.6g} Hz, and the limit is {HIGHEST_RATE_HZ:g}. "
            "If their unit is misread, pass --time-unit."
        )
    if not period_s > 0 or np.mean(steps_s < -_BACKWARD_PERIODS * period_s) > _MOST_BACKWARD_SHARE:
        raise TremorscopeError(f"The times in {file_name} do not rise. Sort the rows by time, or pass --rate HZ.")

    span_s = times_s[-1] - times_s[0]
    overall_period_s = span_s / len(steps_s)
    scatter_s = np.ptp(times_s - overall_period_s * np.arange(len(times_s)))
    if scatter_s < _EVEN_SCATTER_PERIODS * overall_period_s:
        # No sample is missing, so the span gives the rate, to within the scatter at each of its two ends.
        relative_error = min(_LARGEST_RATE_ERROR, 2 * scatter_s / span_s + _FLOAT_RATE_ERROR)
        return SamplingRate(_rounded(1 / overall_period_s, relative_error), uneven=False)

    bunched = np.mean(steps_s < _BUNCHED_STEP_PERIODS * period_s) >= _FEWEST_BUNCHED_SHARE
    return SamplingRate(_rounded(1 / period_s, _LARGEST_RATE_ERROR), uneven=not bunched)


def _rounded(rate_hz: float, relative_error: float) -> float:
    """A whole number of hertz if one lies within the error, and else six decimals."""
    if abs(rate_hz - round(rate_hz)) < relative_error * rate_hz:
        return float(round(rate_hz))
    return float(round(rate_hz, 6))
