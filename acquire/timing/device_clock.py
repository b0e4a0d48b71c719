"""Time stamps for a device that only counts its samples: the count, fitted to the host's clock.

A *tick* is one count of the device. All that is known of its time is when its sample arrived, and samples can
arrive late but never early. The method:

1. Keep a line fit of the host's time against ticks, through the promptest arrival of every half second.
2. Stamp samples at once while they arrive on time by that fit.
3. Hold late samples for a moment. If later ones are on time again, it was only a batch. If all stay late, samples
   were lost without the counter showing it, and the missing ticks are added to the count.
4. Let the stamps go on from the last one, a little faster or slower so as to approach the fit. They never jump,
   since further on a jump would look like a lost sample.
"""

import math
from typing import NamedTuple

import numpy as np

from acquire.timing.line_fit import LineFit

HOLD_S = 0.65
"""How long late samples are held: longer than the half-second batches of a USB adapter, and short enough that a
crash costs the recording less than a second."""
RATE_MEASURING_S = 1.6
"""How long to gather arrivals for `measure_tick`."""
_LEAST_MEASURED_S = RATE_MEASURING_S / 4
"""Arrivals that span less than this are too few to measure a tick by."""
_SAME_BATCH_S = 1e-3
"""Arrivals this close together are reads of one batch."""
_ON_TIME_S = 0.04
"""Lateness up to this is the usual delay of drivers and threads. No arrival pulls at the fit by more."""
_FIT_EVERY_S = 0.5
"""The promptest arrival of each such interval becomes one point of the fit."""
_PRIOR_S2 = 2.0
"""Over tick², the weight of the nominal tick in the fit. That is about as much as its first five points have."""
_MOST_DRIFT = 0.03
"""The largest share by which the device's pace is believed to differ from the nominal one."""
_MOST_SLEW = 0.005
"""The largest share by which the stamps' pace is changed to approach the fit."""
_SLEW_OVER_S = 1.0
"""The shortest time over which a distance from the fit is made up."""


class Arrival(NamedTuple):
    """Samples that came from the device together."""

    ticks: np.ndarray
    """The device's count for each sample, unwrapped, shape (samples,)."""
    rows: np.ndarray
    """Shape (samples, values)."""
    time_s: float
    """The host's time when they came."""


class Stamped(NamedTuple):
    """The ticks and rows of an `Arrival`, with each sample's time on the host's clock, shape (samples,)."""

    ticks: np.ndarray
    rows: np.ndarray
    stamps: np.ndarray


class _LastSample(NamedTuple):
    """The newest sample that was stamped. Its tick includes the hidden ones."""

    tick: float
    stamp_s: float


class _Timing(NamedTuple):
    """How late an arrival's last tick came. The lateness stands first, so that `min` picks the promptest."""

    lateness_s: float
    tick: float
    arrived_s: float


_NO_TIMING = _Timing(lateness_s=math.inf, tick=0.0, arrived_s=0.0)
_NEVER = -math.inf


def measure_tick(arrivals: list[Arrival]) -> float | None:
    """Seconds per tick, from the arrivals alone; None if they came all at once.

    It is the median over all spans that are half as long as the list.
    """
    ticks = np.array([arrival.ticks[-1] for arrival in arrivals], dtype=float)
    times_s = np.array([arrival.time_s for arrival in arrivals])
    ends_batch = np.append(np.diff(times_s) > _SAME_BATCH_S, True)  # a batch is complete at its last read
    ticks = ticks[ends_batch]
    times_s = times_s[ends_batch]

    lag = len(ticks) // 2
    if lag == 0 or times_s[-1] - times_s[0] < _LEAST_MEASURED_S:
        return None
    ticks_in_spans = ticks[lag:] - ticks[:-lag]
    spans_s = times_s[lag:] - times_s[:-lag]
    has_advanced = ticks_in_spans > 0
    if not has_advanced.any():
        return None
    return float(np.median(spans_s[has_advanced] / ticks_in_spans[has_advanced]))


class DeviceClock:
    """Stamps the samples of one device. It has no lock, and belongs to the thread that reads the device.

    `tick_s` is the nominal length of a tick. `wrap` is the count after which the device's counter repeats, so that
    a loss of a multiple of it does not show; 1 stands for a device without a counter.

    The bound of the arrivals that it holds: each is released by the first `poll` or `push` after `HOLD_S`.
    """

    def __init__(self, tick_s: float, wrap: int = 1) -> None:
        self._nominal_tick_s = tick_s
        self._wrap = wrap
        self._fit = LineFit(tick_s, prior_weight=_PRIOR_S2 / tick_s**2)
        self._held: list[Arrival] = []
        self._last: _LastSample | None = None
        """None until the device's count has been placed on the host's clock."""
        self._stamp_before_restart_s = _NEVER
        self._hidden_ticks = 0.0
        """Ticks that were lost without the counter showing it."""
        self._interval_began_s = _NEVER
        self._promptest = _NO_TIMING
        """Of the arrivals since `_interval_began_s`."""

    def push(self, arrival: Arrival) -> list[Stamped]:
        """Take in an arrival, and return all that can be stamped now, in order."""
        self._held.append(arrival)
        return self.poll(arrival.time_s)

    def poll(self, now_s: float) -> list[Stamped]:
        """Release what has caught up or been held for long enough. Call it also while nothing arrives."""
        released: list[Stamped] = []
        while self._held:
            if self._has_caught_up():
                released += [self._stamp(arrival) for arrival in self._held]
                self._held.clear()
            elif now_s - self._held[0].time_s >= HOLD_S:
                self._place_held()
                released.append(self._stamp(self._held.pop(0)))
            else:
                break
        return released

    def restart(self) -> list[Stamped]:
        """Prepare for the device to count anew. Returns what was still held."""
        released = self.poll(math.inf)
        if self._last is not None:
            self._stamp_before_restart_s = self._last.stamp_s
        self._last = None
        self._hidden_ticks = 0.0
        return released

    def _lateness_s(self, arrival: Arrival) -> float:
        expected_s = float(self._fit.at(arrival.ticks[-1] + self._hidden_ticks))
        return arrival.time_s - expected_s

    def _has_caught_up(self) -> bool:
        """Whether the newest arrival is too prompt for any loss to hide before it."""
        if self._last is None:
            return False
        half_wrap_s = self._wrap * self._nominal_tick_s / 2
        return self._lateness_s(self._held[-1]) <= max(_ON_TIME_S, half_wrap_s)

    def _place_held(self) -> None:
        """Explain the lateness of the promptest arrival that is held: by where the count began, or by a loss."""
        lateness_s = min(self._lateness_s(arrival) for arrival in self._held)
        if self._last is None:
            self._place_first_tick(lateness_s)
        elif lateness_s > _ON_TIME_S:
            lost_wraps = round(lateness_s / self._fit.period_s / self._wrap)
            self._hidden_ticks += self._wrap * lost_wraps

    def _place_first_tick(self, lateness_s: float) -> None:
        """Move the fit by `lateness_s`, but never so that stamps would go back behind those before a restart."""
        first_tick = self._held[0].ticks[0]
        by_arrivals_s = float(self._fit.at(first_tick)) + lateness_s
        earliest_allowed_s = self._stamp_before_restart_s + self._fit.period_s
        start_s = max(by_arrivals_s, earliest_allowed_s)
        self._fit.restart(first_tick, start_s)
        self._last = _LastSample(first_tick, start_s)
        self._promptest = _NO_TIMING

    def _stamp(self, arrival: Arrival) -> Stamped:
        """Stamp an arrival onwards from the last sample, and let the fit learn from it."""
        last = self._last
        assert last is not None
        ticks = arrival.ticks + self._hidden_ticks
        tick_s = self._believable_tick_s()
        since_last_s = (ticks - last.tick) * tick_s

        behind_fit_s = float(self._fit.at(last.tick)) - last.stamp_s
        slew = _clamp(behind_fit_s / max(_SLEW_OVER_S, since_last_s[-1]), -_MOST_SLEW, _MOST_SLEW)
        stamps = last.stamp_s + since_last_s * (1 + slew)

        self._last = _LastSample(ticks[-1], stamps[-1])
        self._learn_from(_Timing(self._lateness_s(arrival), ticks[-1], arrival.time_s))
        return Stamped(arrival.ticks, arrival.rows, stamps)

    def _believable_tick_s(self) -> float:
        ratio_to_nominal = self._fit.period_s / self._nominal_tick_s
        return _clamp(ratio_to_nominal, 1 - _MOST_DRIFT, 1 + _MOST_DRIFT) * self._nominal_tick_s

    def _learn_from(self, timing: _Timing) -> None:
        """Keep the promptest arrival of the present interval, and add it to the fit when the interval is over."""
        self._promptest = min(self._promptest, timing)
        if timing.arrived_s - self._interval_began_s < _FIT_EVERY_S:
            return
        if self._interval_began_s > _NEVER:
            self._add_to_fit(self._promptest)
        self._interval_began_s = timing.arrived_s
        self._promptest = _NO_TIMING

    def _add_to_fit(self, timing: _Timing) -> None:
        if timing.lateness_s <= -HOLD_S:
            return  # far too early is a backlog that is being read, and not the device's pace
        expected_s = timing.arrived_s - timing.lateness_s
        clipped_arrival_s = expected_s + _clamp(timing.lateness_s, -_ON_TIME_S, _ON_TIME_S)
        self._fit.add(np.array([timing.tick]), np.array([clipped_arrival_s]), _FIT_EVERY_S)


def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
