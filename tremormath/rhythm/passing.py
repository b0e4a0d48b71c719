"""Rhythms that last for only a part of a long window, and so do not stand out of its spectrum."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from tremormath.rhythm.moments import BIN_HZ, MOMENT_S, STEP_S
from tremormath.rhythm.peaks import broadband_level, find_rhythms, transient_weights
from tremormath.rhythm.presence import Moments, Presence, find_presence, follow, power_near
from tremormath.spectra.welch import Welch

_PART_MOMENTS = 120
"""A long window is searched in parts of about 30 s, as the default live window would see it."""
_LEAST_RATIO = 5.0
"""A part must show a rhythm at this many times its background. With many parts, a fainter one proves too little."""
_LEAST_USABLE = 16
_OVERLAP = Welch(rate_hz=120, length=round(120 * MOMENT_S), hop=round(120 * STEP_S), top_hz=0)
"""Only for the degrees of freedom of a mean over moments, which do not depend on the rate."""


def with_passing_rhythms(moments: Moments, presence: Presence, band_hz: tuple[float, float], alpha: float) -> Presence:
    """`presence`, with each part's own rhythms added where it sees none, unless they are under its least power."""
    count = len(moments.usable)
    part_count = round(count / _PART_MOMENTS)
    if part_count < 2:
        return presence
    least_power = presence.least_power

    frequency_hz = presence.frequency_hz.copy()
    covered = presence.covered.copy()
    for start, stop in pairwise(np.linspace(0, count, part_count + 1).astype(int).tolist()):
        part = slice(start, stop)
        own = Moments(*(values[part] for values in moments))
        if np.count_nonzero(own.usable & ~presence.seen[part]) < _LEAST_USABLE:
            continue
        rhythms_hz = [hz for hz in _rhythms_hz(own, band_hz, alpha) if follow(own, hz).usual_power > least_power]
        if rhythms_hz:
            found = find_presence(own, rhythms_hz, band_hz)
            is_large_enough = power_near(own.spectra, found.frequency_hz) > least_power
            is_added = is_large_enough & ~presence.seen[part]
            frequency_hz[part] = np.where(is_added, found.frequency_hz, presence.frequency_hz[part])
            covered[part] |= found.covered
    return replace(presence, frequency_hz=frequency_hz, covered=covered & np.isnan(frequency_hz))


def _rhythms_hz(moments: Moments, band_hz: tuple[float, float], alpha: float) -> list[float]:
    """Moments keep no phase, so any peak at a multiple of a slower one is taken for its harmonic."""
    low_hz, high_hz = band_hz
    in_band = moments.spectra[:, max(1, round(low_hz / BIN_HZ)) : round(high_hz / BIN_HZ) + 1]
    weights = transient_weights(broadband_level(in_band, axis=1), moments.usable)
    rhythms = find_rhythms(
        (weights @ moments.spectra / weights.sum()).astype(float),
        bin_hz=BIN_HZ,
        dof=float(_OVERLAP.dof(weights)),
        band_hz=band_hz,
        alpha=alpha,
        locked=lambda slow_bin, fast_bin, order: 1.0,
    )
    return [rhythm.frequency_hz for rhythm in rhythms if rhythm.ratio >= _LEAST_RATIO]
