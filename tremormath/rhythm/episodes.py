"""From the moments at which a tremor is seen to its episodes, and to what it does now.

Time is counted in steps: moment i has its middle at i, and spans from i − 4 to i + 4.
"""

import math
from typing import NamedTuple

import numpy as np

from tremormath.rhythm.moments import MOMENT_S, STEP_S
from tremormath.rhythm.presence import HALF_WIDTH_HZ, Moments, Presence, power_near
from tremormath.runs import Run, runs_of

NOW_MOMENTS = 4
"""`now` reads this many of the newest moments, which together span 2.75 s."""
_NOW_LEAST_SEEN = 2
_HALF_MOMENT = MOMENT_S / STEP_S / 2
_SHORTEST_EPISODE = 5
"""1.25 s. A knock is at half its power for as long as the taper is, which is 0.75 s."""
_LONGEST_DIP = 4
"""A tremor that is lost for up to 1 s has only waned, unless its power falls to `_PAUSE_SHARE`."""
_PAUSE_SHARE = 0.03
_LONGEST_COVER = 16
"""A knock or a lost sample touches the moments of up to 3 s. Across 4 s of such moments, an episode goes on."""
_EDGE_OUTWARD = 4
_EDGE_INWARD = 8
"""An edge is sought this far from where the tremor is first or last seen: half a moment out, and a whole one in."""
_POWER_AT_EDGE = 0.44
"""Half, less the eighth of that which an abrupt edge spreads beyond 1 Hz from the tremor."""
_LARGEST_MOMENTS = 9
"""With the taper's own width, a mean over this many moments is one over 3 s."""


class Episode(NamedTuple):
    """A stretch with tremor, in steps."""

    start: float
    stop: float

    def moments(self, presence: Presence) -> np.ndarray:
        """The indices of the moments that see the tremor and have their middle within the episode."""
        first = max(0, math.ceil(self.start))
        return first + np.flatnonzero(presence.seen[first : math.floor(self.stop) + 1])


def find_episodes(moments: Moments, presence: Presence) -> list[Episode]:
    """The episodes in order. Each begins and ends where the tremor's power is half of that just inside."""
    episodes: list[Episode] = []
    for run in _joined(runs_of(presence.seen), moments, presence):
        start = _edge(moments, presence, run, inward=1)
        stop = _edge(moments, presence, run, inward=-1)
        if stop - start < _SHORTEST_EPISODE or np.count_nonzero(presence.seen[run.start : run.stop]) < _LONGEST_DIP:
            continue
        if episodes and start <= episodes[-1].stop:
            start = episodes.pop().start
        episodes.append(Episode(start, stop))
    return episodes


def _joined(runs: list[Run], moments: Moments, presence: Presence) -> list[Run]:
    """The runs, joined across dips and across what covers a tremor."""
    joined = runs[:1]
    for run in runs[1:]:
        gap = Run(joined[-1].stop, run.start)
        plainly_absent = np.count_nonzero(~presence.covered[gap.start : gap.stop])
        if gap.length <= _LONGEST_COVER and plainly_absent <= _LONGEST_DIP and not _is_pause(gap, moments, presence):
            joined[-1] = Run(joined[-1].start, run.stop)
        else:
            joined.append(run)
    return joined


def _is_pause(gap: Run, moments: Moments, presence: Presence) -> bool:
    """Whether the tremor stops in the gap: its power falls to next to nothing of that on either side."""
    first = max(0, gap.start - _EDGE_OUTWARD)
    around = slice(first, gap.stop + _EDGE_OUTWARD)
    power = power_near(moments.spectra[around], presence.frequency_hz[gap.stop])
    before, within, after = np.split(power, [gap.start - first, gap.stop - first])
    lowest = within[~presence.covered[gap.start : gap.stop]].min(initial=np.inf)
    return bool(lowest < _PAUSE_SHARE * min(before.max(), after.max()))


def _edge(moments: Moments, presence: Presence, run: Run, inward: int) -> float:
    """Where the power first reaches half, coming from outside the run's start (`inward` 1) or its end (−1).

    When a tremor starts abruptly, a moment whose middle lies on the start has half its power.
    """
    count = len(moments.usable)
    end = run.start if inward == 1 else run.stop - 1
    path = end + inward * np.arange(-_EDGE_OUTWARD, min(_EDGE_INWARD, run.length))  # indices, from outside in
    path = path[(path >= 0) & (path < count)]
    is_inside = (inward * (path - end) >= 0) & presence.seen[path]
    power = power_near(moments.spectra[path], float(np.median(presence.frequency_hz[path[is_inside]])))
    half = _POWER_AT_EDGE * power[is_inside].max()

    first = int(np.argmax((power >= half) & ~presence.covered[path]))
    outside = int(path[first]) - inward
    beyond = np.arange(outside, -1 if inward == 1 else count, -inward)[: _EDGE_OUTWARD + 1]
    if len(beyond) <= _EDGE_OUTWARD and not moments.usable[beyond].any():  # nothing more is known of that side
        return -_HALF_MOMENT if inward == 1 else count - 1 + _HALF_MOMENT
    if not moments.usable[outside]:  # it goes on for as long as there are samples
        return float(path[first] - inward * _HALF_MOMENT)
    if first == 0 or presence.covered[outside]:
        return float(path[first] - inward / 2)
    share_of_step = (power[first] - half) / (power[first] - power[first - 1])
    return float(path[first] - inward * share_of_step)


def time_share(episodes: list[Episode], usable: np.ndarray, covered: np.ndarray) -> float | None:
    """The share, 0 to 1, within the episodes of the time at which a tremor could be told; None if there is none.

    That is the time which a `usable` moment spans, less the step about each of those that is `covered`. Both are
    (moments,).
    """
    if covered.all():
        return None
    moment_steps = round(2 * _HALF_MOMENT)
    is_spanned = np.repeat(np.convolve(usable, np.ones(moment_steps)) > 0, 2)  # (half steps,)
    is_hidden = np.pad(np.repeat(usable & covered, 2), moment_steps - 1, mode="edge")
    bounds = np.arange(len(is_spanned) + 1) / 2 - _HALF_MOMENT
    told_until = np.concatenate([[0], np.cumsum(is_spanned & ~is_hidden)])
    at_edges = np.interp(np.reshape(episodes, (-1, 2)), bounds, told_until)  # (episodes, 2)
    return float(min(1.0, np.sum(at_edges[:, 1] - at_edges[:, 0]) / told_until[-1]))


def largest_over_3_s(sizes: np.ndarray) -> float:
    """The largest root mean square over 3 s of tremor, or over all of it if it is shorter, from (moments,) sizes."""
    squares = sizes**2
    length = min(_LARGEST_MOMENTS, len(squares))
    return math.sqrt(max(np.convolve(squares, np.ones(length), "valid").max() / length, squares.mean()))


class Now(NamedTuple):
    """What the newest moments say."""

    tremor: bool | None
    """None if a tremor may be hidden."""
    moments: np.ndarray
    """The indices of those that its frequency and size are to be taken from."""


def read_now(presence: Presence) -> Now:
    """There is tremor now if two of the last four moments see one. Those at the newest frequency measure it."""
    count = len(presence.covered)
    newest = np.arange(max(0, count - NOW_MOMENTS), count)
    seen = newest[presence.seen[newest]]
    if len(seen) >= _NOW_LEAST_SEEN:
        frequencies_hz = presence.frequency_hz[seen]
        return Now(True, seen[np.abs(frequencies_hz - frequencies_hz[-1]) <= HALF_WIDTH_HZ])
    plainly_absent = len(newest) - len(seen) - np.count_nonzero(presence.covered[newest])
    can_tell = plainly_absent > NOW_MOMENTS - _NOW_LEAST_SEEN
    return Now(False if can_tell else None, seen[:0])
