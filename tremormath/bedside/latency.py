"""The latency of a re-emergent tremor: from the arm reaching its posture to the tremor's onset (Jankovic, 1999).

Signals are (samples, axes) without holes, and times are in seconds from their first sample.
"""

import numpy as np

from tremormath.bedside.bands import analytic_band, low_passed
from tremormath.numerics import TINY, squared_modulus
from tremormath.runs import runs_of

SHORTEST_PAUSE_S = 1.0
PAUSE_DEPTH = 4.0
"""After a pause the tremor is at least this many times as large as within it. One that merely waxes and wanes seldom
stays so small for a second."""

_SLOW_HZ = 1.2
"""Raising an arm lies below this, and tremor above."""
_RAISING_REACH_S = 1.0
"""A movement's size is the way that the slow signal goes within this time of its fastest moment."""
_OVER_TREMOR = 0.25
"""A raising is larger than this share of the tremor's amplitude. An abrupt onset leaves half of that in the slow
signal."""
_LASTING_OVER_TREMOR = 0.05
"""A turn of the hand that lasts need be only this large, since an onset leaves nothing that does."""
_OVER_USUAL_SPEED = 4.0
"""And it is this many times as fast as the slow signal usually is."""
_ARRIVED_SHARE = 0.25
"""The arm has arrived when the slow signal's speed is under this share of its highest."""
_LONGEST_TURN_S = 0.4
"""That speed passes through 0 where a movement turns from speeding up to slowing down."""
_TURN_OVER_SWAY = 5.0
"""A raised arm has turned if it lies this many times its own sway from where it rested."""
_TREMOR_REACH_HZ = 2.0
_SHORTEST_TREMOR_S = 2.0
_ONSET_SHARE = 0.1
"""Less than this share of the tremor's amplitude counts as still, however quiet the sensor. Or the filter's skirt
would pass for the onset."""
_FADING_S = 0.5
"""The rest tremor, and what the raising stirs up, may take this long to fade once the arm has arrived."""


def arrival_s(samples: np.ndarray, rate_hz: float, earliest_s: float, latest_s: float) -> float | None:
    """The end of the largest slow movement that is fastest between the two times. None if there is none."""
    slow = low_passed(samples, rate_hz, _SLOW_HZ)
    speed = np.linalg.norm(np.gradient(slow, axis=0), axis=1)  # (samples,)
    first = max(0, round(earliest_s * rate_hz))
    searched = speed[first : round(latest_s * rate_hz)]
    if not len(searched):
        return None
    fastest = first + int(np.argmax(searched))

    tremor_amplitude = float(np.quantile(np.linalg.norm(samples - slow, axis=1), 0.98))
    is_large = _outweighs(slow, fastest, round(_RAISING_REACH_S * rate_hz), tremor_amplitude)
    if not is_large or speed[fastest] <= _OVER_USUAL_SPEED * np.median(speed):
        return None

    is_slow = speed[fastest:] < _ARRIVED_SHARE * speed[fastest]
    rests = [run for run in runs_of(is_slow) if run.length > _LONGEST_TURN_S * rate_hz]
    return (fastest + rests[0].start) / rate_hz if rests else None


def lowering_s(samples: np.ndarray, rate_hz: float, rest_s: float, arrived_s: float) -> float | None:
    """When the arm is half way back to how it lay in the second before `rest_s`. None if it stays, or never turned."""
    slow = low_passed(samples, rate_hz, _SLOW_HZ)
    second = round(rate_hz)
    rest, arrived = round(rest_s * rate_hz), round(arrived_s * rate_hz)
    at_rest = slow[max(0, rest - second) : rest + 1].mean(axis=0)
    held = slow[arrived : arrived + 2 * second]
    turn = held.mean(axis=0) - at_rest
    if np.linalg.norm(turn) <= _TURN_OVER_SWAY * np.linalg.norm(held.std(axis=0)):
        return None
    is_down = (slow[arrived:] - at_rest) @ turn < turn @ turn / 2
    downs = [run for run in runs_of(is_down) if run.length > second]
    return (arrived + downs[0].start) / rate_hz if downs else None


def _outweighs(slow: np.ndarray, fastest: int, reach: int, tremor_amplitude: float) -> bool:
    """Whether the slow signal moves by more than a tremor could make it, within `reach` samples of `fastest`."""
    first = max(0, fastest - reach)
    last = min(len(slow) - 1, fastest + reach)
    way = np.linalg.norm(np.ptp(slow[first : last + 1], axis=0))
    before = slow[max(0, first - reach) : first + 1].mean(axis=0)
    after = slow[last : last + reach].mean(axis=0)
    lasting = np.linalg.norm(after - before)
    return bool(way > _OVER_TREMOR * tremor_amplitude or lasting > _LASTING_OVER_TREMOR * tremor_amplitude)


def find_pause(samples: np.ndarray, rate_hz: float, tremor_hz: float, from_s: float) -> float | None:
    """When the tremor ends the pause that begins at `from_s`. None if the tremor is there from the start.

    The onset is the most likely moment for a step in the variance of the tremor's band.
    """
    reach_hz = min(_TREMOR_REACH_HZ, tremor_hz / 2)
    first = round((from_s + _FADING_S) * rate_hz)
    power = squared_modulus(analytic_band(samples, rate_hz, tremor_hz, reach_hz)).sum(axis=1)[first:]  # (samples,)
    shortest_pause = round((SHORTEST_PAUSE_S - _FADING_S) * rate_hz)
    counts_before = np.arange(shortest_pause, len(power) - round(_SHORTEST_TREMOR_S * rate_hz))  # (candidates,)
    if not len(counts_before):
        return None
    counts_after = len(power) - counts_before

    still_power = _ONSET_SHARE**2 * np.quantile(power, 0.9) + TINY
    totals = np.cumsum(power)
    before = totals[counts_before - 1] / counts_before
    after = (totals[-1] - totals[counts_before - 1]) / counts_after
    # Less the log-likelihood of a complex Gaussian signal that has one variance before, and another after.
    misfit = counts_before * np.log(before + still_power) + counts_after * np.log(after + still_power)
    best = int(np.argmin(np.where(after > before, misfit, np.inf)))
    depth = float(np.sqrt(after[best] / (before[best] + TINY)))
    if depth < PAUSE_DEPTH or best == 0:
        return None
    return (first + int(counts_before[best])) / rate_hz
