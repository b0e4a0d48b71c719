"""How a table is timed: by which column and in what unit, or by which rate. A rate is never guessed silently."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from drivers.files.read_options import TIME_UNITS, ReadOptions
from drivers.files.sampling_rate import mean_step
from drivers.files.tables.column_roles import is_counter, is_time, time_unit_s

_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs\b|\b(?:s|output)?rate\b)"  # sampling rate, sample_freq, fs, srate
    r"[^\w]*(?:hz[^\w]*)?"  # what leads up to the number, such as " (Hz): "
    r"(?P<number>\d+(?:[.,]\d+)?)\s*(?P<kilo>k?)",
    re.IGNORECASE,
)
_LARGEST_TIME = 1e30
"""A larger time, in whatever unit, is damage."""
_RATE_TOLERANCE = 0.02
"""Times fit a stated rate if they give it to within this share."""
_LOWEST_PLAUSIBLE_HZ = 12.0
_HIGHEST_PLAUSIBLE_HZ = 12000.0
"""A factor of 1000 above the lowest, so that at most one of the units puts a rate between the two."""
_EARLIEST_EPOCH_S = 9e8
_LATEST_EPOCH_S = 4e9
"""Unix times of the years 1998 and 2096."""
_SHORTEST_STEP_IN_MS = 0.2
"""A shorter step may as well be in seconds, from a slow logger."""
_COARSEST_GRAIN_S = 1.5
"""Times in whole seconds still tell the rate and the losses."""
_FEWEST_DISTINCT_TIMES = 4
_ROW_NUMBER_TOLERANCE = 1e-6
"""Times that rise by 1 to within this may be row numbers, and not milliseconds."""


@dataclass(frozen=True)
class Timing:
    """Either a time column with its unit, or a rate."""

    column: int | None = None
    unit_s: float = 1.0
    rate_hz: float | None = None
    warning: str | None = None
    """What was guessed or ignored on the way."""


class _TimeColumn(NamedTuple):
    """A column whose values rise as times do."""

    column: int
    step: float
    """The sample period, in the column's unit."""
    first_time: float
    distinct_times: int
    unit_s: float | None
    """The unit, if the label or the cells tell it."""
    grain: float
    """The usual step from one time to the next that differs, if most rows repeat the time before; otherwise 0."""


def stated_rate(lines: list[str]) -> float | None:
    """The rate in Hz that a line above the table states, such as `Sample Rate = 250 Hz`. A rate of 0 is none."""
    for line in lines:
        match = _STATED_RATE.search(line)
        if match:
            rate_hz = float(match["number"].replace(",", "."))
            if match["kilo"]:
                rate_hz *= 1000
            return rate_hz or None
    return None


def find_timing(
    file_name: str,
    labels: list[str],
    early_rows: np.ndarray,
    *,
    clock_columns: set[int],
    stated_hz: float | None,
    options: ReadOptions,
) -> Timing:
    """Choose how to time a table. Raises TremorscopeError if that leaves its rate open.

    Parameters
    ----------
    file_name
        For messages.
    labels
        One for each column. They are empty in a table without names, whose first column may then be its time.
    early_rows
        The table's first rows, (rows, columns).
    clock_columns
        The columns of dates and times of day, which are in seconds already.
    stated_hz
        The rate that the file states. Times of a known unit override it.
    options
        The user's rate and unit, which override the file's.
    """
    candidates = [
        column
        for column, label in enumerate(labels)
        if column in clock_columns or is_time(label) or (column == 0 and not label)
    ]
    examined = [_examine(column, labels[column], early_rows, column in clock_columns) for column in candidates]
    rising = [time for time in examined if time is not None]
    rate_hz = options.rate_hz or stated_hz
    if not rising:
        if rate_hz is not None:
            return Timing(rate_hz=rate_hz)
        has_times = any(labels[column] for column in candidates) and len(early_rows) > 1
        fault = "times that do not rise" if has_times else "no time column"
        raise TremorscopeError(f"{file_name} has {fault}, so its sampling rate is unknown. Pass it with --rate HZ.")

    # The finest times win, then those with a unit, then the leftmost.
    best = max(rising, key=lambda time: (time.distinct_times, time.unit_s is not None, -time.column))
    unit_s = best.unit_s
    if options.time_unit and best.column not in clock_columns:
        unit_s = TIME_UNITS[options.time_unit]

    if _is_too_coarse(best, unit_s):
        if not rate_hz:
            raise TremorscopeError(
                f"The times in {file_name} are rounded too coarsely to give its sampling rate, as a spreadsheet may "
                "leave them. Pass it with --rate HZ."
            )
        return Timing(rate_hz=rate_hz, warning=f"The times in {file_name} are rounded too coarsely, and were ignored.")
    if rate_hz:
        fitting_unit_s = _unit_that_fits(rate_hz, best.step, unit_s)
        if fitting_unit_s:
            return Timing(best.column, fitting_unit_s)
        if options.rate_hz or not unit_s:
            warning = f"The times in {file_name} do not fit {rate_hz:g} Hz, and were ignored."
            return Timing(rate_hz=rate_hz, warning=warning)
    if unit_s:
        return Timing(best.column, unit_s)
    return _infer_unit(file_name, labels[best.column] or "its first column", best)


def _examine(column: int, label: str, early_rows: np.ndarray, is_clock_column: bool) -> _TimeColumn | None:
    """None unless the column's values rise. Without a name they must never fall, nor merely count the rows."""
    times = early_rows[np.abs(early_rows[:, column]) < _LARGEST_TIME, column]
    if len(times) < 2:
        return None
    is_unnamed = not label and not is_clock_column
    if is_unnamed and (is_counter("", times) or np.any(np.diff(times) < 0)):
        return None
    step = mean_step(times)
    if not step > 0:
        return None
    unit_s = 1.0 if is_clock_column else time_unit_s(label)
    distinct = np.unique(times)
    mostly_repeats = 2 * len(distinct) < len(times)
    grain = float(np.median(np.diff(distinct))) if mostly_repeats else 0.0
    return _TimeColumn(column, step, float(times[0]), len(distinct), unit_s, grain)


def _is_too_coarse(time: _TimeColumn, known_unit_s: float | None) -> bool:
    """Whether the times stand still for seconds, or step so seldom that no whole step's rows can be counted."""
    if not time.grain:
        return False
    epoch_units_s = [TIME_UNITS[unit] for unit in _units_as_epoch(time)]
    unit_s = known_unit_s or next(iter(epoch_units_s), None)
    if unit_s is None:
        return time.distinct_times < _FEWEST_DISTINCT_TIMES
    return time.grain * unit_s > _COARSEST_GRAIN_S


def _units_as_epoch(time: _TimeColumn) -> list[str]:
    """The units in which the first time is a Unix time of our days."""
    return [
        unit
        for unit, unit_s in TIME_UNITS.items()
        if _EARLIEST_EPOCH_S < abs(time.first_time) * unit_s < _LATEST_EPOCH_S
    ]


def _unit_that_fits(rate_hz: float, step: float, known_unit_s: float | None) -> float | None:
    """The unit in which `step` is one period of `rate_hz`. If a unit is known, only that one is tried."""
    units_s = [known_unit_s] if known_unit_s else TIME_UNITS.values()
    for unit_s in units_s:
        if abs(rate_hz * step * unit_s - 1) < _RATE_TOLERANCE:
            return unit_s
    return None


def _infer_unit(file_name: str, label: str, time: _TimeColumn) -> Timing:
    """Take the unit that gives a plausible rate: silently for seconds and for Unix times, and else with a warning."""
    rates_hz = {unit: 1 / (time.step * unit_s) for unit, unit_s in TIME_UNITS.items()}
    plausible = [unit for unit, rate_hz in rates_hz.items() if _LOWEST_PLAUSIBLE_HZ < rate_hz <= _HIGHEST_PLAUSIBLE_HZ]
    if plausible == ["s"] or (plausible and plausible == _units_as_epoch(time)):
        return Timing(time.column, TIME_UNITS[plausible[0]])

    may_number_rows = abs(time.step - 1) < _ROW_NUMBER_TOLERANCE
    if not plausible or may_number_rows or time.step < _SHORTEST_STEP_IN_MS:
        raise TremorscopeError(
            f'The time in {file_name} ("{label}") has no unit and rises by {time.step:.6g} a row, which leaves the '
            f"rate open. Pass --rate HZ, or --time-unit with one of {', '.join(TIME_UNITS)}."
        )
    unit = plausible[0]
    warning = (
        f'The time in {file_name} ("{label}") has no unit. It was read as {unit}, the only one that gives a usable '
        f"rate ({rates_hz[unit]:.5g} Hz). If that is wrong, pass --time-unit or --rate."
    )
    return Timing(time.column, TIME_UNITS[unit], warning=warning)
