"""The column in which a device prints its time or a counter: finding it, and following it."""

from statistics import median
from typing import NamedTuple

import numpy as np

from drivers.files.tables.column_roles import is_counter, is_time

_STEP_JITTER = 0.25
"""By this share of the smallest step may the steps of an unnamed time column differ."""
_FLOAT_ERROR = 1e-9
_EQUAL_STEPS = 1e-6
"""Steps that differ by less are the same step, printed in decimals."""

_LONGEST_ADVANCE_STEPS = 3.5
"""A time that advances by up to this many usual steps is believed at once."""
_COUNTER_PERIODS = (2**8, 2**16, 2**32)
"""Where the unsigned integers of a microcontroller wrap to 0."""
_LONGEST_WRAP_STEPS = 100
"""A jump back is a wrap only if it then amounts to an advance of fewer usual steps than this."""
_RESTART_STEPS = 1e4
"""A jump ahead by this many usual steps is a restart, and no loss."""


class ColumnRoles(NamedTuple):
    """Which columns of the lines hold what, counted from 0."""

    time_column: int | None
    sample_columns: list[int]


def find_column_roles(names: list[str], rows: np.ndarray) -> ColumnRoles:
    """Tell the time from the samples, by the columns' names and their first rows, (lines, columns).

    The time is the first rising column that is named as a time, or else as a counter; further such columns are
    dropped. Failing that, it is an unnamed first column that rises evenly. A lone column is never the time.
    """
    steps = np.diff(np.where(np.isfinite(rows), rows, np.nan), axis=0)  # (lines - 1, columns)
    rises = (steps >= 0).all(axis=0) & (steps.sum(axis=0) > 0)
    candidates = [column for column, name in enumerate(names) if name and rises[column]]
    times = [column for column in candidates if is_time(names[column])]
    counters = [column for column in candidates if is_counter(names[column], rows[:, column])]
    timing_columns = times + counters

    if len(names) == 1:
        time_column = None
    elif timing_columns:
        time_column = timing_columns[0]
    elif not names[0] and rises[0] and _rises_like_a_clock(rows[:, 0]):
        time_column = 0
    else:
        time_column = None

    sample_columns = [column for column in range(len(names)) if column != time_column]
    if len(timing_columns) != len(names):  # or no samples would be left
        sample_columns = [column for column in sample_columns if column not in timing_columns]
    return ColumnRoles(time_column, sample_columns)


def _rises_like_a_clock(values: np.ndarray) -> bool:
    """Whether rising values are whole numbers in nearly even steps, or fractions in exactly even ones."""
    steps = np.diff(values)
    spread = np.ptp(steps)
    allowed_spread = _STEP_JITTER * steps.min() + _FLOAT_ERROR
    if steps.min() >= 2:
        allowed_spread += 1  # a clock that prints whole milliseconds rounds its steps up or down
    are_whole = np.all(values % 1 == 0)
    return bool(spread <= allowed_spread and (are_whole or spread < _EQUAL_STEPS))


class TimedLine(NamedTuple):
    """The values of a line, and when they were taken."""

    values: list[float]
    advance: float
    """The ticks since the line before."""
    restarted: bool = False
    """The device's clock began anew before this line."""


class ColumnClock:
    """Follows the time column from line to line, through damaged digits, wraps and reboots.

    A time that jumps may have a damaged digit. So its line is held back, and is believed only if the next line
    follows on from it and not from the line before.
    """

    def __init__(self, column: int, first_rows: np.ndarray) -> None:
        """`first_rows`, (lines, columns), show the usual step. They must still be pushed."""
        times = first_rows[:, column]
        self.step: float = median(step for step in np.diff(times) if step > 0)
        """The usual advance from one line to the next, in ticks."""
        self._column = column
        self._last_time = times[0] - self.step
        self._doubtful: list[float] | None = None

    def push(self, values: list[float]) -> list[TimedLine]:
        """Take in a line, and return those that are now believed: none, this one, or the held one and this one."""
        time = values[self._column]
        believed = []
        if self._doubtful is not None:
            doubtful_time = self._doubtful[self._column]
            if self._follows(doubtful_time, time) and not self._follows(self._last_time, time):
                believed.append(self._believe_jump(self._doubtful))
            self._doubtful = None

        if self._follows(self._last_time, time):
            believed.append(TimedLine(values, time - self._last_time))
            self._last_time = time
        else:
            self._doubtful = values
        return believed

    def _follows(self, earlier: float, later: float) -> bool:
        return 0 <= later - earlier <= _LONGEST_ADVANCE_STEPS * self.step

    def _believe_jump(self, values: list[float]) -> TimedLine:
        time = values[self._column]
        jump = self._unwrapped(time - self._last_time)
        self._last_time = time
        if 0 <= jump < _RESTART_STEPS * self.step:
            return TimedLine(values, jump)
        return TimedLine(values, self.step, restarted=True)

    def _unwrapped(self, jump: float) -> float:
        """The advance that a jump back amounts to if an integer wrapped; else the jump as it is."""
        for period in _COUNTER_PERIODS:
            could_wrap = jump < 0 and period / 2 < self._last_time < period
            if could_wrap and 0 < jump + period < _LONGEST_WRAP_STEPS * self.step:
                return jump + period
        return jump
