"""What became of one stream's samples: how many came, how many were lost, and their faults over time."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from realtime.artefacts.marked import MarkedBlock
from realtime.artefacts.names import LASTING, Artefact
from realtime.conditioning.faults import FLAT_S, Fault

_ROUNDING_S = 1e-6
"""A sample this near to a boundary in time counts as lying on it."""
_OFTEN_FLAT = 0.25
"""A channel that was flat in a larger share of a window's blocks keeps that fault after it has recovered."""
_LEAST_LASTING_SHARES = {artefact: 0.3 if artefact is Artefact.OVERWHELMED else 0.5 for artefact in LASTING}
"""Of a window's blocks. A heartbeat takes seconds to be found, so less will do for being overwhelmed."""


class Health(NamedTuple):
    """A stream's counts from its start up to the end of a window, and each channel's faults within the window."""

    samples: int
    lost: int
    rate_hz: float | None
    """As last measured; None before the first sample."""
    faults: np.ndarray
    """(channels,): `Fault` bits."""
    flat_share: np.ndarray
    """(channels,): the share of the window's blocks in which the channel was flat."""
    block_ends_s: np.ndarray = np.empty(0)
    """(blocks,): the time of the last sample of each of the window's blocks."""
    was_flat: np.ndarray = np.empty((0, 0), bool)
    """(blocks, channels): whether the channel held one value for the `FLAT_S` up to the block's end."""
    artefacts: np.ndarray = np.empty(0, np.uint16)
    """(channels,): `Artefact` bits."""
    update_hz: np.ndarray = np.empty(0)
    """(channels,): the rate of new readings in a channel that repeats them; otherwise NaN."""

    def flat_within(self, starts_s: np.ndarray, length_s: float, columns: Sequence[int]) -> np.ndarray:
        """For each stretch of this length from `starts_s`, whether all these channels were flat in a part of it."""
        if not self.was_flat.any():
            return np.zeros(len(starts_s), bool)
        ends_s = self.block_ends_s[self.was_flat[:, columns].all(axis=1)]
        return np.asarray(np.searchsorted(ends_s, starts_s + length_s + FLAT_S) > np.searchsorted(ends_s, starts_s))


class _Entry(NamedTuple):
    """The record of one block."""

    first_s: float
    last_s: float
    size: int
    total_samples: int
    """Up to and including this block, as is `total_lost`."""
    total_lost: int
    rate_hz: float
    faults: np.ndarray
    artefacts: np.ndarray
    update_hz: np.ndarray
    is_excluded: bool


class HealthLog:
    """One stream's blocks in order of time. Answers depend on the window alone, not on how far the stream has got."""

    def __init__(self, channel_count: int) -> None:
        self._channel_count = channel_count
        self._entries: list[_Entry] = []

    def add(self, marked: MarkedBlock, faults: np.ndarray, from_s: float, *, is_excluded: bool = False) -> None:
        """Enter a block. Samples before `from_s` only lead up to what is analysed, and are not counted.

        The samples of a block that `is_excluded` count, but its faults and artefacts do not.
        """
        block = marked.block
        early_count = int(np.searchsorted(block.times, from_s - _ROUNDING_S))
        times = block.times[early_count:]
        if not len(times):
            return
        samples_before = self._entries[-1].total_samples if self._entries else 0
        lost_before = self._entries[-1].total_lost if self._entries else 0
        entry = _Entry(
            first_s=float(times[0]),
            last_s=float(times[-1]),
            size=len(times),
            total_samples=samples_before + len(times),
            total_lost=lost_before + block.lost + marked.made_up,
            rate_hz=block.rate_hz,
            faults=faults,
            artefacts=marked.artefacts,
            update_hz=marked.update_hz,
            is_excluded=is_excluded,
        )
        self._entries.append(entry)

    def forget(self, before_s: float) -> None:
        """Drop the blocks that ended before this time, except the newest of them, which carries the totals."""
        ended_count = bisect_left(self._entries, before_s, key=lambda entry: entry.last_s)
        del self._entries[: max(0, ended_count - 1)]

    def over(self, start_s: float, stop_s: float) -> Health:
        """The health for a window. If no block falls within it, the last one before it stands in."""
        begun_count = bisect_right(self._entries, stop_s - _ROUNDING_S, key=lambda entry: entry.first_s)
        if not begun_count:
            none = np.zeros(self._channel_count, np.uint8)
            return Health(0, 0, None, none, none * 0.0, artefacts=none, update_hz=none * np.nan)
        ended_count = bisect_left(self._entries, start_s, key=lambda entry: entry.last_s)
        entries = self._entries[min(ended_count, begun_count - 1) : begun_count]
        newest = entries[-1]
        entries = [entry for entry in entries if not entry.is_excluded] or entries

        block_faults = np.array([entry.faults for entry in entries])  # (blocks, channels)
        was_flat = (block_faults & Fault.FLAT.value) > 0
        flat_share = was_flat.mean(axis=0)
        artefacts = _window_artefacts(np.array([entry.artefacts for entry in entries]))
        return Health(
            samples=newest.total_samples - _samples_from(newest, stop_s),
            lost=newest.total_lost,
            rate_hz=float(newest.rate_hz),
            faults=_window_faults(block_faults, flat_share),
            flat_share=flat_share,
            block_ends_s=np.array([entry.last_s for entry in entries]),
            was_flat=was_flat,
            artefacts=artefacts,
            update_hz=_usual_update_hz(entries, (artefacts & Artefact.REPEATED.value) > 0),
        )


def _window_artefacts(block_artefacts: np.ndarray) -> np.ndarray:
    """(channels,): the artefacts of a window, from those of its blocks as (blocks, channels)."""
    artefacts = np.bitwise_or.reduce(block_artefacts)
    if (artefacts & LASTING.value).any():
        for artefact, least_share in _LEAST_LASTING_SHARES.items():
            share = ((block_artefacts & artefact.value) > 0).mean(axis=0)
            artefacts[share < least_share] &= ~np.uint16(artefact)
    return np.asarray(artefacts)


def _usual_update_hz(entries: list[_Entry], repeats: np.ndarray) -> np.ndarray:
    """(channels,): the median over the blocks for those that `repeats` marks, and otherwise NaN."""
    update_hz = np.full(len(repeats), np.nan)
    if repeats.any():
        update_hz[repeats] = np.nanmedian([entry.update_hz[repeats] for entry in entries], axis=0)
    return update_hz


def _samples_from(entry: _Entry, time_s: float) -> int:
    """How many of the block's samples lie at this time or after it."""
    count = int((entry.last_s - time_s + _ROUNDING_S) * entry.rate_hz + 1)
    return min(entry.size, max(0, count))


def _window_faults(block_faults: np.ndarray, flat_share: np.ndarray) -> np.ndarray:
    """(channels,): the faults of a window, from those of its blocks as (blocks, channels).

    Most faults count if any block had them. A wrong rate counts only while it lasts. So does flatness, since a quiet
    sensor may hold one value for a moment, unless it is frequent.
    """
    passing = np.uint8(Fault.FLAT | Fault.RATE)
    faults = (np.bitwise_or.reduce(block_faults) & ~passing) | (block_faults[-1] & passing)
    faults[flat_share > _OFTEN_FLAT] |= Fault.FLAT.value
    return faults
