"""The bursts of raw EMG, each from its onset to its offset.

A stretch of rectified EMG is split into a quiet and an active level. Each sample then votes for one of them, and an
edge lies where the vote of its neighbours turns. Smoothing the votes, and not the amplitudes, leaves the edge of a
large burst where it is.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from tremormath.numerics import TINY

LEAST_BURSTS = 10
"""So many give a median that can be relied on."""
_SHORTEST_S = 0.015
"""A single motor unit's potential is shorter than this."""
_LONGEST_S = 0.5
"""Anything longer is a contraction."""
_LONGEST_DIP_S = 0.015
"""A shorter pause lies between the potentials of one burst."""
_ENVELOPE_S = 0.02
_VOTE_S = 0.012
_FEWEST_SAMPLES = 5
"""In either average, however low the rate."""
_LEAST_CONTRAST = 3.0
"""Of the active level over the quiet one. At 2.5, a contraction that only drifts in size often passes for bursts."""
_LEAST_SHARE_OF_ACTIVE = 0.4
"""The filter before rectifying rings on either side of a burst. At 0.2, that lengthens short ones by up to 18 ms."""
_LEAST_PEAK_PER_ACTIVE = 1.5
"""A run without such a sample is ringing or noise, and lengthens no burst beside it."""
_ROUNDS = 6


class Bursts(NamedTuple):
    """Each array is (bursts,)."""

    channel: np.ndarray
    onset: np.ndarray
    """The index of its first sample."""
    duration_s: np.ndarray


def find_bursts(rectified: np.ndarray, rate_hz: float) -> Bursts:
    """The whole bursts in a few seconds of rectified EMG, (channels, samples). One that touches a NaN is not whole."""
    is_known = np.isfinite(rectified)
    values = np.where(is_known, rectified, 0.0)
    envelope = _averaged(values, _ENVELOPE_S * rate_hz)
    is_sound = _averaged(is_known, _ENVELOPE_S * rate_hz) > 1 - 1e-6
    quiet, active = _two_levels(envelope, is_sound)  # each (channels, 1)

    threshold = np.maximum(_fairest_threshold(quiet, active), _LEAST_SHARE_OF_ACTIVE * active)
    votes = values > threshold
    share_within = _mean_where(votes, is_sound & (envelope >= active))
    share_between = _mean_where(votes, is_sound & (envelope <= quiet))
    turning_share = (share_within + share_between) / 2
    is_on = _averaged(votes, _VOTE_S * rate_hz) > turning_share
    is_on &= active > _LEAST_CONTRAST * quiet

    channel, onset, offset = _runs(is_on)
    is_strong = _sum_within(values > _LEAST_PEAK_PER_ACTIVE * active, channel, onset, offset) > 0
    longest_dip = round(_LONGEST_DIP_S * rate_hz)
    channel, onset, offset = _without_dips(channel[is_strong], onset[is_strong], offset[is_strong], longest_dip)
    duration_s = (offset - onset) / rate_hz
    is_whole = _is_clear(is_sound, channel, onset, offset, longest_dip)
    is_burst = is_whole & (duration_s >= _SHORTEST_S) & (duration_s <= _LONGEST_S)
    return Bursts(channel[is_burst], onset[is_burst], duration_s[is_burst])


def _averaged(values: np.ndarray, samples: float) -> np.ndarray:
    odd_length = max(_FEWEST_SAMPLES, 2 * int(samples / 2) + 1)
    return np.asarray(uniform_filter1d(values.astype(float), odd_length, axis=-1))


def _mean_where(values: np.ndarray, where: np.ndarray) -> np.ndarray:
    """(channels, 1). It is 0 for a channel of which nothing is chosen."""
    return np.asarray((values * where).sum(axis=-1, keepdims=True) / np.maximum(where.sum(axis=-1, keepdims=True), 1))


def _two_levels(envelope: np.ndarray, is_sound: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two means of the envelope's logarithm, sought from above so that rare bursts are found too."""
    highest = np.where(is_sound, envelope, 0.0).max(axis=-1, keepdims=True)
    logarithm = np.log(np.maximum(envelope, 1e-3 * highest) + TINY)
    border = (_mean_where(logarithm, is_sound) + np.log(highest + TINY)) / 2
    for _ in range(_ROUNDS):
        quiet = _mean_where(logarithm, is_sound & (logarithm <= border))
        active = _mean_where(logarithm, is_sound & (logarithm > border))
        border = (quiet + active) / 2
    return np.exp(quiet), np.exp(active)


def _fairest_threshold(quiet: np.ndarray, active: np.ndarray) -> np.ndarray:
    """The size at which a sample is as likely under either level, for Gaussian EMG of these mean rectified values."""
    contrast = np.maximum(active / quiet, _LEAST_CONTRAST)
    quiet_sd = np.sqrt(np.pi / 2) * quiet
    return np.asarray(quiet_sd * np.sqrt(2 * np.log(contrast) / (1 - contrast**-2)))


def _runs(is_on: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The channel, the first index and the index after the last of each run; each (runs,)."""
    edges = np.diff(is_on.astype(np.int8), axis=-1, prepend=0, append=0)
    channel, onset = np.nonzero(edges > 0)
    _, offset = np.nonzero(edges < 0)
    return channel, onset, offset


def _without_dips(
    channel: np.ndarray, onset: np.ndarray, offset: np.ndarray, longest_dip: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same runs, with those joined that lie fewer than `longest_dip` samples apart."""
    if not len(channel):
        return channel, onset, offset
    ends_burst = (np.diff(channel) > 0) | (onset[1:] - offset[:-1] >= longest_dip)
    is_first = np.append(True, ends_burst)
    is_last = np.append(ends_burst, True)
    return channel[is_first], onset[is_first], offset[is_last]


def _sum_within(flags: np.ndarray, channel: np.ndarray, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
    count_before = np.pad(np.cumsum(flags, axis=-1), ((0, 0), (1, 0)))
    return np.asarray(count_before[channel, stop] - count_before[channel, start])


def _is_clear(
    is_sound: np.ndarray, channel: np.ndarray, onset: np.ndarray, offset: np.ndarray, margin: int
) -> np.ndarray:
    """Whether each run has sound samples throughout, and for `margin` samples on either side."""
    is_unsound = np.pad(~is_sound, ((0, 0), (margin, margin)), constant_values=True)
    return np.asarray(_sum_within(is_unsound, channel, onset, offset + 2 * margin) == 0)
