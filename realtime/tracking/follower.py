"""Follows a rhythm through one sensor's points.

Ten times a second, the last two seconds are searched for the beat: the rough frequency and the axis of the tremor. At
every point, a wave of that frequency is then fitted to the last few cycles along that axis. The fit takes the points'
own times, so a hole among them does not shift the phase.
"""

import math
from typing import NamedTuple

import numpy as np

from realtime.tracking.beat_keeper import BeatKeeper
from realtime.tracking.decimate import Points
from realtime.tracking.track import Track
from tremormath.rhythm.beats import SEARCH_S, Beat, BeatSpectrum
from tremormath.rhythm.tracking import KinkLimits, departures, fit_endpoints, fitted_length, kink_limits

_LEAST_EXPLAINED = 0.4
"""A value is valid only if the fitted rhythm explains more than this share of the detrended signal."""
_LEAST_CLARITY = 9.5
"""And only if the beat's prominence times the fit's signal-to-noise ratio is above this. On public rest tremor the
product predicts the phase's error better than either; a higher limit trades valid time for accuracy."""
_LEAST_SHARE_OF_BEAT = 0.2
"""And only if the amplitude has this share of the beat's, which lags: a tremor that has ended leaves only noise."""
_LEAST_COVERED = 0.7
"""And only if this share of the fit's weight has samples. After a jump in the phase, that takes just over a cycle."""
_MOST_DOUBT_CYCLES = 20 / 360
"""And only if its own stamp is no further from what was expected."""
_FREQUENCY_CYCLES = 2.0
"""The frequency is measured over this many cycles."""
_LEAST_SEARCHED_SHARE = 0.5
_WIDEST_BRIDGED_S = 0.045
"""For the search, a hole up to this wide is interpolated. A wider one is left empty."""
_EVEN_STEP_SHARE = 0.1
_HIGHEST_SHARE_OF_RATE = 0.4


class _Lock(NamedTuple):
    """What the last search found."""

    beat: Beat
    """With the axis along which the phase is read."""
    kink_limits: KinkLimits


class Follower:
    """Gives a value of the track for each point. Call `search` ten times a second."""

    def __init__(self, band_hz: tuple[float, float], axis_count: int) -> None:
        self.axis: np.ndarray | None = None
        """(axes,): the direction along which the phase is read; None before the first beat."""
        self.keeps_axis = False
        """Whether `axis` is fixed, or follows the tremor."""
        self._band_hz = band_hz
        self._keeper = BeatKeeper()
        self._searched_s = -math.inf
        self._axis_count = axis_count
        self.forget()

    def forget(self) -> None:
        """Begin without a past, as after a jump in time."""
        self.start(Points(np.empty(0), np.empty(0), np.empty(0), np.empty((0, self._axis_count))), rate_hz=1.0)

    def start(self, recent: Points, rate_hz: float) -> None:
        """Begin with these points as the past, at this rate. The established tremor and the axis are remembered."""
        self._recent = recent
        self._rate_hz = rate_hz
        self._lock: _Lock | None = None
        self._kink_s = -math.inf
        """The time of the last point at which the phase may have jumped. Only later ones are fitted."""
        self._phases_rad = np.full(len(recent.rows), np.nan)
        """(points,): for each of `_recent`, NaN where there was no valid fit."""

    def follow(self, new: Points) -> Track:
        """The track for the next points."""
        count = len(new.rows)
        kept = round(SEARCH_S * self._rate_hz) + 2
        self._recent = Points.joined([self._recent.last(kept), new])
        self._phases_rad = np.concatenate([self._phases_rad[-kept:], np.full(count, np.nan)])
        if self._lock is None or not count:
            return Track.not_valid(new.newest_s)
        return self._fitted(self._lock, new)

    def search(self) -> None:
        """Find the beat anew."""
        self._lock = None
        searched = self._evenly_spaced()
        if searched is None:
            return
        even, has_holes = searched
        now_s = float(self._recent.centre_s[-1])
        elapsed_s = min(max(now_s - self._searched_s, 0.0), SEARCH_S) if self._searched_s > -math.inf else 0.0
        self._searched_s = now_s
        if self.keeps_axis:
            even = (even @ self.axis)[:, None]
        low_hz, high_hz = self._band_hz
        band_hz = (low_hz, min(high_hz, _HIGHEST_SHARE_OF_RATE * self._rate_hz))
        beat = self._keeper.choose(BeatSpectrum(even, self._rate_hz, band_hz, has_holes), elapsed_s)
        if beat is None:
            return

        axis = self._axis_for(beat.axis)
        usual = self._departures(self._recent.centre_s, self._recent.rows @ axis, beat.frequency_hz)
        usual = usual[np.isfinite(usual)]
        limits = kink_limits(usual, beat.amplitude) if len(usual) > self._rate_hz / 2 else KinkLimits(-np.inf, np.inf)
        self._lock = _Lock(beat._replace(axis=axis), limits)

    def _axis_for(self, found: np.ndarray) -> np.ndarray:
        if self.axis is None:
            self.axis = found
        elif not self.keeps_axis:
            self.axis = found if self.axis @ found >= 0 else -found  # or the phase would jump by half a turn
        return self.axis

    def _evenly_spaced(self) -> tuple[np.ndarray, bool] | None:
        """The last two seconds on an even grid, (points, axes), and whether they have holes, which hold their mean.

        None if there are too few points.
        """
        recent = self._recent
        count = round(SEARCH_S * self._rate_hz)
        is_usable = np.isfinite(recent.rows).all(axis=1)
        if len(is_usable) < count or not is_usable.any():
            return None
        times_s = np.maximum.accumulate(recent.centre_s[is_usable])
        rows = recent.rows[is_usable]
        grid_s = recent.centre_s[-1] - np.arange(count)[::-1] / self._rate_hz

        later = np.clip(np.searchsorted(times_s, grid_s), 0, len(times_s) - 1)
        earlier = np.maximum(later - 1, 0)
        distance_s = np.minimum(np.abs(times_s[later] - grid_s), np.abs(times_s[earlier] - grid_s))
        is_filled = distance_s < max(_WIDEST_BRIDGED_S, 1.5 / self._rate_hz) / 2
        if is_filled.mean() < _LEAST_SEARCHED_SHARE:
            return None
        even = np.column_stack([np.interp(grid_s, times_s, values) for values in rows.T])
        even[~is_filled] = even[is_filled].mean(axis=0)
        return even, not is_filled.all()

    def _departures(self, times_s: np.ndarray, values: np.ndarray, frequency_hz: float) -> np.ndarray:
        """(points − 2,): their `departures`, and NaN where three points are not evenly spaced."""
        is_even = np.abs((times_s[1:] - times_s[:-1]) * self._rate_hz - 1) < _EVEN_STEP_SHARE
        return np.where(is_even[1:] & is_even[:-1], departures(values, self._rate_hz / frequency_hz), np.nan)

    def _fitted(self, lock: _Lock, new: Points) -> Track:
        count = len(new.rows)
        points_per_cycle = self._rate_hz / lock.beat.frequency_hz
        length = fitted_length(points_per_cycle)
        recent = self._recent.last(length + count - 1)
        along_axis = recent.rows @ lock.beat.axis
        kinks_s = self._last_kinks_s(lock, recent.centre_s[-count - 2 :], along_axis[-count - 2 :])

        stretches = np.arange(count)[:, None] + np.arange(length)  # (count, length): each ends at its point
        times_s = recent.centre_s[stretches]
        values = np.where(times_s > kinks_s[:, None], along_axis[stretches], np.nan)
        fit = fit_endpoints((times_s - new.centre_s[:, None]) * lock.beat.frequency_hz, values, points_per_cycle)
        valid = (
            (fit.explained > _LEAST_EXPLAINED)
            & (fit.signal_to_noise * lock.beat.prominence > _LEAST_CLARITY)
            & (np.abs(fit.amplitude) > _LEAST_SHARE_OF_BEAT * lock.beat.amplitude)
            & (fit.covered > _LEAST_COVERED)
            & (new.doubt_s * lock.beat.frequency_hz < _MOST_DOUBT_CYCLES)
            & np.isfinite(values[:, -1])
        )

        self._phases_rad[-count:] = np.where(valid, np.angle(fit.amplitude), np.nan)
        frequency_hz = self._frequency_hz(lock.beat.frequency_hz, kinks_s)
        turn_in_delay = np.exp(2j * np.pi * frequency_hz * (new.newest_s - new.centre_s))
        phase_rad = np.angle(fit.amplitude * turn_in_delay)
        return Track(new.newest_s, np.abs(fit.amplitude) * valid, frequency_hz * valid, phase_rad * valid, valid)

    def _last_kinks_s(self, lock: _Lock, times_s: np.ndarray, values: np.ndarray) -> np.ndarray:
        """For each of these points but the first two, the time of the last kink up to it.

        A kink is what a loss leaves that the stamps do not show, and what a filled value or a knock leaves.
        """
        departure = self._departures(times_s, values, lock.beat.frequency_hz)
        is_kink = (departure < lock.kink_limits.lowest) | (departure > lock.kink_limits.highest)
        kinks_s = np.maximum.accumulate(np.where(is_kink, times_s[2:], self._kink_s))
        self._kink_s = kinks_s[-1]
        return kinks_s

    def _frequency_hz(self, beat_hz: float, kinks_s: np.ndarray) -> np.ndarray:
        """For each new point, the frequency at which the phase has turned in the last cycles.

        Whole turns cannot be told from two phases, so the beat supplies those. It also stands in where a phase lacks.
        """
        lag = round(_FREQUENCY_CYCLES * self._rate_hz / beat_hz)
        now = slice(-len(kinks_s), None)
        then = slice(-len(kinks_s) - lag, -lag)
        times_s = self._recent.centre_s
        elapsed_s = np.maximum(times_s[now] - times_s[then], 1 / self._rate_hz)
        excess_turns = (self._phases_rad[now] - self._phases_rad[then]) / (2 * np.pi) - beat_hz * elapsed_s
        excess_hz = (excess_turns - np.rint(excess_turns)) / elapsed_s
        return beat_hz + np.where(np.isfinite(excess_hz) & (times_s[then] > kinks_s), excess_hz, 0.0)
