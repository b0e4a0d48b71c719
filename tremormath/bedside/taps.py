"""Counts taps as events, since the slowest lie below the tremor band, and judges them against the metronome.

A tap may show as one swing of the signal, as a swing under stronger harmonics, or as a knock that rings. So the taps
are counted in each of these three ways, and the count that fits best is taken.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tremormath.bedside.bands import analytic_band, bridged, low_passed
from tremormath.numerics import TINY

ON_BEAT_WITHIN = 0.25
"""An interval between two taps is on the beat if it is within this share of the metronome's."""
KEPT_SHARE = 0.7
"""The beat was kept if such intervals fill this share of the time. Those of noise fill up to a half."""

_HYSTERESIS = 0.5
"""A tap swings from this many local RMS below 0 to as many above."""
_LOCAL_BEATS = 3
"""The local RMS is that of so many beats, so that soft and hard taps both count."""
_DRIFT_PER_BEAT = 0.4
_FUNDAMENTAL_PER_BEAT = 1.6
"""The edges of the band that holds a beat's fundamental, as multiples of its rate."""
_SWING_TOP_HZ = 15.0
_KNOCK_CENTRE_HZ = 24.0
_KNOCK_REACH_HZ = 20.0
_LEAST_FUNDAMENTAL_SHARE = 0.02
"""Of the signal's power. Less than that may be regular without being a tap."""
_LEAST_KNOCK_DEPTH = 0.3
"""The envelope of knocks varies by more than this share of its mean, unlike that of a tremor."""
_KNOCK_BOTTOM_HZ = 5.0
"""A knock rings above this. A slower swing would pass for two knocks, one at each of its turns."""
_HALF_BEAT_BAND = (0.3, 0.75)
"""The band in which taps on every other beat lie, as multiples of the beat's rate."""
_LEAST_HALF_BEAT_SHARE = 0.05
_HALF_WITHIN = 0.1
_FEWEST_INTERVALS = 4


class Taps(NamedTuple):
    """How a hand tapped."""

    tap_count: int
    rate_hz: float
    """One over the median interval."""
    on_beat_share: float
    """The share of the usable time that is filled by intervals on the metronome's beat, from 0 to 1."""
    regular_share: float
    """The same for intervals that are as near to their own median."""

    @property
    def kept_beat(self) -> bool:
        return self.on_beat_share >= KEPT_SHARE

    @property
    def is_regular(self) -> bool:
        """Whether there is a rhythm at `rate_hz`, be it the metronome's or not."""
        return self.regular_share >= KEPT_SHARE


def count_taps(signals: Sequence[np.ndarray], rate_hz: float, beat_hz: float) -> Taps | None:
    """The best count in any of a hand's signals, each (samples,) with NaN where missing. None if there are no taps."""
    counts = []
    for signal in signals:
        is_missing = np.isnan(signal)
        if is_missing.all():
            continue
        unbroken = bridged(signal[:, None])
        slower = _on_every_other_beat(unbroken, is_missing, rate_hz, beat_hz)
        for curve in _curves(unbroken, rate_hz, beat_hz):
            taps = _judge(_rises(curve, rate_hz, beat_hz), is_missing, rate_hz, beat_hz)
            if taps:
                is_harmonic = slower and abs(taps.rate_hz / slower.rate_hz / 2 - 1) < _HALF_WITHIN
                counts.append(slower if slower and is_harmonic else taps)
    on_beat = [taps for taps in counts if taps.kept_beat]
    return max(on_beat or counts, key=lambda taps: taps.regular_share, default=None)


def _on_every_other_beat(signal: np.ndarray, is_missing: np.ndarray, rate_hz: float, beat_hz: float) -> Taps | None:
    """Regular taps at about half the rate, in (samples, 1). Their second harmonic would seem to keep the beat."""
    low_hz, high_hz = (share * beat_hz for share in _HALF_BEAT_BAND)
    without_drift = signal - low_passed(signal, rate_hz, low_hz)
    curve = low_passed(without_drift, rate_hz, high_hz)[:, 0]
    if curve.var() < _LEAST_HALF_BEAT_SHARE * without_drift.var():
        return None
    taps = _judge(_rises(curve, rate_hz, beat_hz / 2), is_missing, rate_hz, beat_hz)
    return taps if taps and taps.is_regular else None


def _curves(signal: np.ndarray, rate_hz: float, beat_hz: float) -> list[np.ndarray]:
    """From (samples, 1), curves of (samples,) that may each swing once a tap."""

    def band(samples: np.ndarray, top_hz: float) -> np.ndarray:
        drift = low_passed(samples, rate_hz, _DRIFT_PER_BEAT * beat_hz)
        return np.asarray((low_passed(samples, rate_hz, top_hz) - drift)[:, 0])

    fundamental_top_hz = _FUNDAMENTAL_PER_BEAT * beat_hz
    swings = band(signal, max(_SWING_TOP_HZ, fundamental_top_hz))
    curves = [swings]
    fundamental = band(signal, fundamental_top_hz)
    if fundamental.var() > _LEAST_FUNDAMENTAL_SHARE * swings.var():
        curves.append(fundamental)
    ringing = signal - low_passed(signal, rate_hz, _KNOCK_BOTTOM_HZ)
    envelope = np.abs(analytic_band(ringing, rate_hz, _KNOCK_CENTRE_HZ, _KNOCK_REACH_HZ))
    knocks = band(envelope, fundamental_top_hz)
    if knocks.std() > _LEAST_KNOCK_DEPTH * envelope.mean():
        curves.append(knocks)
    return curves


def _rises(curve: np.ndarray, rate_hz: float, beat_hz: float) -> np.ndarray:
    """The times, in samples, at which the curve passes its upper threshold, having been below the lower."""
    local_power = ndimage.uniform_filter1d(curve**2, round(_LOCAL_BEATS * rate_hz / beat_hz))
    level = curve / (_HYSTERESIS * np.sqrt(np.maximum(local_power, TINY)))
    beyond = np.flatnonzero(np.abs(level) > 1)
    is_high = level[beyond] > 0
    after = beyond[1:][is_high[1:] & ~is_high[:-1]]
    return np.asarray(after - (level[after] - 1) / (level[after] - level[after - 1]))


def _judge(rises: np.ndarray, is_missing: np.ndarray, rate_hz: float, beat_hz: float) -> Taps | None:
    missing_so_far = np.cumsum(is_missing)[rises.astype(int)]
    intervals_s = np.diff(rises)[np.diff(missing_so_far) == 0] / rate_hz
    if len(intervals_s) < _FEWEST_INTERVALS:
        return None
    # The time before the first tap and after the last is one interval in all, and is nobody's fault.
    usable_s = max(intervals_s.sum(), np.count_nonzero(~is_missing) / rate_hz - 1 / beat_hz)

    def share_near(interval_s: float) -> float:
        is_near = np.abs(intervals_s / interval_s - 1) <= ON_BEAT_WITHIN
        return float(intervals_s[is_near].sum() / usable_s)

    median_s = float(np.median(intervals_s))
    return Taps(len(rises), 1 / median_s, share_near(1 / beat_hz), share_near(median_s))
