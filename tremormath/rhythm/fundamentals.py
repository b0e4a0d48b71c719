"""Which of a spectrum's peaks are rhythms of their own, and which are harmonics or the ragged top of another."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from tremormath.numerics import TINY

LEAST_FUNDAMENTAL = 0.02
"""A peak with less than this share of a higher one's power is not taken for its fundamental. A choice
(`benchmarks.constants fundamental`)."""
FUNDAMENTAL_TOLERANCE_HZ = 0.2
"""How far a fundamental may lie from a half or a third of its harmonic. A choice: less loses the fundamental of an
unsteady tremor, and more joins unrelated rhythms (`benchmarks.constants fundamental`)."""
SLOW_TOLERANCE_HZ = 0.06
"""The same for a movement below the band. It is tighter, since a match there can discard the rhythm. A choice
(`benchmarks.constants fundamental`)."""
LEAST_LOCKED = 0.25
"""A peak is a harmonic of a slower one if this share of its power follows that one's phase. An exact harmonic
gives 1, and an unrelated rhythm about one over the number of independent segments."""

_MOST_UNRELATED = 0.1
"""A strong peak of which a smaller share is locked is a rhythm of its own, unless it lies exactly at a multiple."""
_TRACED_ORDERS = (2, 3)
_LOOSE_TOLERANCE_HZ = 0.5
_WEAK_HARMONIC = 0.2
_TOP_SHARE = 0.8
"""Within the loose tolerance, a peak is a harmonic if it keeps the other's phase; or if it has under a fifth of its
power, and lies at a multiple of a frequency on its very top."""
_VALLEY_CHANCE = 0.005
_LEAST_VALLEY_RATIO = 2.0
"""Two peaks are two rhythms if the spectrum between them falls to half of the lower, and by more than chance."""


class Peak(NamedTuple):
    """A local maximum of a spectrum that stands over its background."""

    frequency_hz: float
    top: int
    """Its highest bin."""
    power: float
    ratio: float
    """Its power over that of the background."""
    chance: float
    """The p-value, not corrected for the search."""


LockedShare = Callable[[int, int, int], float]
"""From the bins of a slower and a faster peak, and the order of the harmonic, to their `locked_share`."""


def locked_share(slow: np.ndarray, fast: np.ndarray, order: int, weights: np.ndarray, block: int) -> float:
    """The share, 0 to 1, of a fast rhythm's power whose phase is `order` times that of a slow one.

    `slow` and `fast` are the segments' transforms at the two frequencies, (axes, segments), and `weights` is
    (segments,). The phase need hold only within blocks of about `block` segments, as a waveform changes with posture.
    """
    strongest_axis = slow[np.argmax(np.abs(slow) ** 2 @ weights)]
    expected_phase = np.exp(1j * order * np.angle(strongest_axis))  # (segments,)
    block_count = max(1, len(weights) // block)
    starts = np.arange(block_count) * len(weights) // block_count
    locked_sums = np.add.reduceat(fast * expected_phase.conj() * weights, starts, axis=1)  # (axes, blocks)
    locked_power = np.abs(locked_sums) ** 2 / (np.add.reduceat(weights, starts) + TINY)
    return float(locked_power.sum() / (np.sum(np.abs(fast) ** 2 @ weights) + TINY))


def comes_from_slow_movement(peak: Peak, slow_movements: list[Peak], locked: LockedShare) -> bool:
    """Whether the peak is a harmonic of something stronger below the band, such as walking.

    Lying at a multiple of its frequency is not enough, since a tremor may do so too. It must also keep its phase.
    """
    for slow in slow_movements:
        order = round(peak.frequency_hz / slow.frequency_hz)
        is_multiple = order >= 2 and abs(peak.frequency_hz / order - slow.frequency_hz) < SLOW_TOLERANCE_HZ
        if is_multiple and slow.power > peak.power:
            share_over_background = 1 - 1 / peak.ratio
            if locked(slow.top, peak.top, order) > LEAST_LOCKED * share_over_background:
                return True
    return False


def fundamental_of(peak: Peak, possible_fundamentals: list[Peak], locked: LockedShare) -> Peak:
    """The lowest of these of which the peak is the second or third harmonic; or else the peak itself."""
    fundamentals = [
        other
        for other in possible_fundamentals
        if other.power > LEAST_FUNDAMENTAL * peak.power
        and any(
            abs(peak.frequency_hz / order - other.frequency_hz) < FUNDAMENTAL_TOLERANCE_HZ for order in _TRACED_ORDERS
        )
        and not _is_unrelated(other, peak, locked)
    ]
    return min(fundamentals, key=lambda each: each.frequency_hz, default=peak)


def are_one_rhythm(first: Peak, second: Peak, spectrum: np.ndarray, dof: float, locked: LockedShare) -> bool:
    """Whether one peak is a harmonic of the other, or no valley lies between them in the spectrum, (bins,)."""
    lower, higher = sorted([first, second], key=lambda each: each.frequency_hz)
    order = round(higher.frequency_hz / lower.frequency_hz)
    miss_hz = abs(higher.frequency_hz - order * lower.frequency_hz)
    if miss_hz < FUNDAMENTAL_TOLERANCE_HZ * min(order, max(_TRACED_ORDERS)) and not _is_unrelated(
        lower, higher, locked
    ):
        return True
    # A tremor that changes its frequency and its waveform can leave the two peaks further off than that.
    if order >= 2 and miss_hz < _LOOSE_TOLERANCE_HZ * order:
        is_weak = higher.power < _WEAK_HARMONIC * lower.power
        is_over_top = np.interp(higher.top / order, np.arange(len(spectrum)), spectrum) > _TOP_SHARE * lower.power
        if (is_weak and is_over_top) or locked(lower.top, higher.top, order) > LEAST_LOCKED:
            return True
    valley = spectrum[lower.top : higher.top + 1].min()
    depth = min(lower.power, higher.power) / (valley + TINY)
    return bool(depth < _LEAST_VALLEY_RATIO or special.fdtrc(dof, dof, depth) > _VALLEY_CHANCE)


def _is_unrelated(lower: Peak, higher: Peak, locked: LockedShare) -> bool:
    """Whether a strong peak only happens to lie near a multiple of another: it misses it, and keeps no phase to it."""
    order = round(higher.frequency_hz / lower.frequency_hz)
    is_strong = higher.power > _WEAK_HARMONIC * lower.power
    misses = abs(higher.frequency_hz / order - lower.frequency_hz) > SLOW_TOLERANCE_HZ
    if order < 2 or not (is_strong and misses):
        return False
    share_over_background = (1 - 1 / lower.ratio) * (1 - 1 / higher.ratio)
    return locked(lower.top, higher.top, order) < _MOST_UNRELATED * share_over_background**order
