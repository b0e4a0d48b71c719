"""From a stream's time stamps to the times at which its samples were taken.

Stamps jitter, come in bursts and run at a rate slightly off the declared one; samples also get lost. A
straight line of time against sample number is fitted as the stream goes. A step in the stamps is a loss only
if the stamps after it stay late, since a burst catches up again. Every decision depends on the sequence of
stamps alone, so the outcome does not depend on how the stream was cut into chunks.
"""

import math
from dataclasses import dataclass

import numpy as np

from acquire.timing.line_fit import Line

BLOCK_S = 0.25
LEARN_S = 2.0
"""Stamps gathered before the rate is first estimated."""
LOOKAHEAD_S = 0.6
"""How long a late stream is given to catch up. Serial adapters deliver lumps of up to half a second."""
BRIDGE_S = 0.032
"""Samples this close still resolve a tremor, so a hole between them does not end a run."""
UNEVEN_BRIDGE_S = 0.05
RESET_S = 1.0
"""A larger step backwards is a reset of the clock."""
_MOST_HELD = 200_000


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples with their times. `position` counts sample periods and skips lost ones."""

    position: np.ndarray
    times: np.ndarray
    data: np.ndarray
    starts_run: bool
    """These samples do not continue the ones before."""
    lost: int
    rate_hz: float


def _anchors(stamps: np.ndarray, period_s: float) -> np.ndarray:
    """Which stamps to trust: of a burst stamped all at once, only the last sample was stamped on time."""
    return np.append(np.abs(np.diff(stamps)) > 0.1 * period_s, True)


def estimate_period(stamps: np.ndarray) -> tuple[float, float, bool]:
    """The sample period, the jitter about it and whether the stamps are bunched, robust to losses."""
    index = np.flatnonzero(_anchors(stamps, (stamps[-1] - stamps[0]) / (len(stamps) - 1)))
    if len(index) < 2:
        index = np.array([0, len(stamps) - 1])
    times, bunched = stamps[index], len(index) < 0.9 * len(stamps)
    steps = np.diff(times)
    period = float(np.median(steps / np.diff(index)))
    if period > 0 and not bunched:
        multiples = steps / period
        whole = (np.abs(multiples - np.round(multiples)) < 0.05) & (multiples > 0.5)
        single = np.abs(multiples - 1) < 0.05
        if np.mean(whole) > 0.995 and single.any():
            return float(steps[single].mean()), float(steps[single].std()), False
    lag = max(1, len(index) // 6)
    spans, counts = times[lag:] - times[:-lag], index[lag:] - index[:-lag]
    period = float(np.median(spans / counts))
    if period <= 0:
        period = float(stamps[-1] - stamps[0]) / (len(stamps) - 1)
    return period, 1.05 * float(np.median(np.abs(spans - period * counts))), bunched


class SampleClock:
    """Turns one stream's stamped samples into blocks of timed ones."""

    def __init__(self, rate_hz: float, *, uneven: bool = False) -> None:
        self._declared_hz = rate_hz
        self._follow = uneven
        self._stamps = np.empty(0)
        self._data = np.empty((0, 0))
        self._line: Line | None = None
        self._jitter_s = 0.0
        self._shift_s = 0.0
        self._last_stamp = self._last_time = -math.inf
        self._position = -1.0
        self._in_run = False
        self.resets = 0

    def push(self, stamps: np.ndarray, data: np.ndarray) -> list[Block]:
        self._data = np.concatenate([self._data, data]) if len(self._stamps) else data
        self._stamps = np.concatenate([self._stamps, stamps + self._shift_s])
        return self._release(final=False)

    def flush(self) -> list[Block]:
        """Release what is held back. Later samples start a new run."""
        blocks = self._release(final=True)
        self._in_run = False
        return blocks

    def _release(self, final: bool) -> list[Block]:
        blocks = []
        while len(self._stamps):
            if self._stamps[0] < self._last_stamp - RESET_S:
                self._absorb_reset()
            line = self._line or self._learn(final)
            if line is None:
                break
            size = max(2, round(BLOCK_S / line.period_s))
            if len(self._stamps) <= size and not final:
                break
            block = self._follow_stamps(line, size) if self._follow else self._fit_stamps(line, size, final)
            if block is not None:
                count = len(block.times)
                self._last_stamp, self._last_time = self._stamps[count - 1], block.times[-1]
                self._stamps, self._data = self._stamps[count:], self._data[count:]
                self._position, self._in_run = block.position[-1], True
                blocks.append(block)
            elif self._line is not None:
                break
        return blocks

    def _absorb_reset(self) -> None:
        """Time cannot run backwards: carry on after a gap."""
        shift_s = self._last_stamp + RESET_S - self._stamps[0]
        self._stamps = self._stamps + shift_s
        self._shift_s += shift_s
        self._in_run, self._last_time = False, -math.inf
        self.resets += 1

    def _ahead(self, start: int, span_s: float, final: bool) -> np.ndarray | None:
        """Held stamps until `span_s` after the one at `start`, or until a reset. None if yet to come."""
        stamps = self._stamps
        start = min(start, len(stamps) - 1)
        reset = np.flatnonzero(np.diff(stamps) < -RESET_S)
        if len(reset):
            stamps, final = stamps[: reset[0] + 1], True
        beyond = np.flatnonzero(stamps[start:] >= self._stamps[start] + span_s)
        if len(beyond):
            return stamps[: start + beyond[0] + 1]
        return stamps[:_MOST_HELD] if final or len(stamps) >= _MOST_HELD else None

    def _learn(self, final: bool) -> Line | None:
        stamps = self._ahead(0, LEARN_S, final)
        if stamps is None:
            return None
        period_s, self._jitter_s = 1 / (self._declared_hz or 1.0), 0.0
        if len(stamps) > 4 and stamps[-2] > stamps[0] and not (self._follow and self._declared_hz):
            period_s, self._jitter_s, bunched = estimate_period(stamps[:-1])
            if not self._declared_hz:
                self._follow = not bunched and bool(np.all(np.diff(stamps) > 0))
        self._line, self._in_run = Line(period_s, prior=1e-3 / period_s**3), False
        return self._line

    def _lost_before(self, time_s: float, period_s: float) -> int:
        return max(0, round((time_s - self._last_time) / period_s) - 1) if self._last_time > -math.inf else 0

    def _follow_stamps(self, line: Line, size: int) -> Block:
        period_s, stamps = line.period_s, self._stamps[:size]
        longest_s = max(UNEVEN_BRIDGE_S, 1.75 * period_s)
        steps = np.diff(stamps)
        cuts = np.flatnonzero((steps > longest_s) | (steps < -RESET_S))
        count = cuts[0] + 1 if len(cuts) else len(stamps)
        starts_run = not self._in_run or stamps[0] - self._last_time > longest_s
        if starts_run:
            line.restart(0.0, stamps[0])
        floor_s = -math.inf if starts_run else self._last_time
        nudge = 1e-3 * period_s * np.arange(1, count + 1)
        times = np.maximum.accumulate(np.maximum(stamps[:count] - nudge, floor_s)) + nudge
        periods = np.diff(times, prepend=self._last_time if self._last_time > -math.inf else times[0]) / period_s
        lost = int(np.sum(np.round(periods[periods > 1.75]) - 1))
        position = (times - line.at(0.0)) / period_s
        return Block(position, times, self._data[:count], starts_run, lost, 1 / period_s)

    def _fit_stamps(self, line: Line, size: int, final: bool) -> Block | None:
        period_s = line.period_s
        first, lost, starts_run = self._position + 1, 0, not self._in_run
        stamps = self._stamps[: size + 1]
        count = min(size, len(stamps))
        if starts_run or np.abs(stamps - line.at(first + np.arange(len(stamps)))).max() > 0.25 * period_s:
            ahead = self._ahead(size, LOOKAHEAD_S, final)
            if ahead is None:
                return None
            stamps, count = ahead, min(size, len(ahead))
            if not starts_run:
                lost = self._find_loss(line, stamps, first, 1)[1]
                starts_run = (lost + 1) * period_s > BRIDGE_S and lost > 0
                first += lost
            if starts_run:
                self._start_run(line, stamps, first)
                lost = self._lost_before(float(line.at(first)), period_s)
            late = stamps - line.at(first + np.arange(len(stamps)))
            if not starts_run and max(late.min(), -late.max()) > 0.05 + 4 * self._jitter_s:
                self._line = None  # the rate has changed
                return None
            count = self._find_loss(line, stamps, first, count, skip=1)[0]
        position = first + np.arange(count)
        before_s = float(line.at(first - 1)) if starts_run or lost else self._last_time
        self._update(line, position, stamps[: count + 1])
        if starts_run:
            before_s = float(line.at(first - 1))
        step_s = np.clip((line.at(position[-1]) - before_s) / count, 0.5 * period_s, 2 * period_s)
        times = before_s + step_s * np.arange(1, count + 1)
        return Block(position, times, self._data[:count], starts_run, lost, 1 / line.period_s)

    def _start_run(self, line: Line, stamps: np.ndarray, first: float) -> None:
        starts = (stamps - line.period_s * np.arange(len(stamps)))[_anchors(stamps, line.period_s)]
        if self._jitter_s > 0.05 * line.period_s and len(starts) > 1:
            near = starts[starts < starts.min() + 6 * self._jitter_s]
            line.restart(first, float(np.median(near)))
        else:
            line.restart(first, float(starts.min()))

    def _find_loss(self, line: Line, stamps: np.ndarray, first: float, stop: int, skip: int = 0) -> tuple[int, int]:
        """The first sample from `skip` to `stop` with a loss before it, and how many were lost there."""
        period_s, jitter_s = line.period_s, self._jitter_s
        late = stamps - line.at(first + np.arange(len(stamps)))
        least_s = max(0.6 * period_s, 4 * jitter_s, 0.005 if jitter_s > 0.02 * period_s else 0.0)
        stays_late = np.minimum.accumulate(late[::-1])[::-1] + 2.5 * jitter_s
        steps = np.diff(stamps, prepend=self._last_stamp)
        for index in skip + np.flatnonzero(((stays_late > least_s) & (steps > period_s + least_s / 2))[skip:stop]):
            jump_s = min(stays_late[index], np.median(late[index:][_anchors(stamps[index:], period_s)]))
            if jump_s > least_s:
                return int(index), max(1, round(jump_s / period_s))
        return stop, 0

    def _update(self, line: Line, position: np.ndarray, stamps: np.ndarray) -> None:
        trusted = _anchors(stamps, line.period_s)[: len(position)]
        if not trusted.any():
            return
        elapsed_s = len(position) * line.period_s
        expected = line.at(position[trusted])
        late = stamps[: len(position)][trusted] - expected
        limit_s = max(4 * self._jitter_s, 0.005)
        late = np.clip(late, -limit_s, limit_s)
        self._jitter_s += (1.25 * float(np.abs(late).mean()) - self._jitter_s) * min(1.0, elapsed_s / 5)
        line.add(position[trusted], expected + late, elapsed_s)
