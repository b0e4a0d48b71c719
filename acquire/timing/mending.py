"""Stamps that are wrong while their neighbours are right, and samples that came out of order."""

import numpy as np

from acquire.timing.held_samples import RESET_S

MOST_STRAYS = 64
"""More wrong stamps in a row than a packet has are a reset of the clock, or a pause."""
_FEWEST_STAMPS = 8
_FAR_S = 10.0
_LEAST_STEP_PERIODS = 0.6
_DISORDER_PERIODS = 0.9


def without_strays(stamps: np.ndarray, *, is_first: bool = False, is_last: bool = False) -> np.ndarray | None:
    """The stamps, with those that leap away and come back put between their neighbours. None if there are no such.

    If they are a recording's first or last, zeros there that lie far from the others are stray too.
    """
    mended = _between_neighbours(stamps)
    for is_end, inwards in ((is_first, slice(None)), (is_last, slice(None, None, -1))):
        current = stamps if mended is None else mended
        if is_end and len(stamps) > MOST_STRAYS:
            zero_count = int(np.argmax(current[inwards][:MOST_STRAYS] != 0))
            first, second = current[inwards][zero_count : zero_count + 2]
            if zero_count and abs(first) > _FAR_S and abs(second - first) < RESET_S:
                mended = current.copy()
                mended[inwards][:zero_count] = first - (second - first) * np.arange(zero_count, 0, -1)
    return mended


def _between_neighbours(stamps: np.ndarray) -> np.ndarray | None:
    leaps = np.flatnonzero(np.abs(np.diff(stamps)) > RESET_S)  # each is the index before a leap
    if len(leaps) < 2 or len(stamps) < _FEWEST_STAMPS:
        return None
    mended = None
    resumed_at = -1
    for before in leaps.tolist():
        if before < resumed_at:
            continue
        returns = 1 + leaps[(leaps > before) & (leaps <= before + MOST_STRAYS)]
        elapsed_s = stamps[returns] - stamps[before]
        returns = returns[(elapsed_s >= 0) & (elapsed_s < RESET_S)]
        if len(returns):
            resumed_at = int(returns[0])
            mended = stamps.copy() if mended is None else mended
            mended[before : resumed_at + 1] = np.linspace(stamps[before], stamps[resumed_at], resumed_at + 1 - before)
    return mended


def order_by_stamps(stamps: np.ndarray, period_s: float) -> np.ndarray | None:
    """The indices that sort samples which overtook each other. None if they are in order, or their stamps only jitter.

    Samples that were merely swapped fall into each other's places when sorted. Jittery stamps collide.
    """
    if not (np.diff(stamps) < -_DISORDER_PERIODS * period_s).any():
        return None
    order = np.argsort(stamps, kind="stable")
    fits = np.diff(stamps[order]).min() > _LEAST_STEP_PERIODS * period_s
    return order if fits else None
