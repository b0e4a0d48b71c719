"""The cells of a table as people write them: numbers in either notation, dates and times of day."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from acquire.channels.units import find_unit
from drivers.files.tables.column_roles import time_unit_s

EMPTY = {"", "nan", "na", "n/a", "null", "none", "-", "#n/a", "inf", "-inf", "+inf", "infinity", "-infinity", "ovf"}
"""What programs write where they have no value, in lower case."""

_PLAIN_NUMBER = re.compile(r"[+\-−]?(\d+[.,]?\d*|[.,]\d+)([eE][+\-−]?\d+)?")
_GROUPED_NUMBER = re.compile(
    r"[+\-−]?[1-9]\d{0,2}"
    r"(?P<separator>[.,'\u00a0\u202f ])\d{3}"  # the first group of thousands
    r"((?P=separator)\d{3})*"
    r"((?!(?P=separator))[.,]\d+)?"  # decimals, after another mark
)
_NUMBER_WITH_UNIT = re.compile(rf"(?P<number>{_PLAIN_NUMBER.pattern})\s*(?P<unit>[^\W\d_]\S*|[°%]\S*)")
_NAME = r"[^\W\d_]{2,10}\.?,?"
"""Of a weekday or a month, in any language."""
_DATES = (r"\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}", rf"\d\d?\.? {_NAME} \d{{2,4}}", rf"{_NAME} \d\d?,? \d{{4}}")
_CLOCK_TIME = re.compile(
    rf"(?:(?:{_NAME} )?(?:{'|'.join(_DATES)})[ T_,]+)?"
    r"(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,2}):(?P<seconds>\d{2})(?:[.,:](?P<fraction>\d+))?"
    r"\s*(?P<am_pm>[AaPp][Mm])?"
    r"\s*(?:Z|UTC|[+-]\d\d:?\d\d)?"  # a time zone
)
_HOUR_S = 3600.0
_DAY_S = 86400.0


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with a decimal point or comma, and with or without separators of thousands."""
    return bool(_PLAIN_NUMBER.fullmatch(cell) or _GROUPED_NUMBER.fullmatch(cell))


def is_clock_time(cell: str) -> bool:
    """Whether the cell is a time such as `12:30:05.25` or `30:05`, with or without a date before it."""
    return bool(_CLOCK_TIME.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether the cell is a number or a clock time."""
    return is_number(cell) or is_clock_time(cell)


def split_off_unit(cell: str) -> tuple[str, str]:
    """`0.5 g` gives its number and its unit. Any other cell comes back whole, with no unit."""
    match = None if is_number(cell) else _NUMBER_WITH_UNIT.fullmatch(cell)
    return (match["number"], match["unit"]) if match else (cell, "")


def without_known_unit(cell: str) -> str:
    """The cell's number alone, if a unit that we know follows it."""
    number, unit = split_off_unit(cell)
    return number if unit and (find_unit(unit) or time_unit_s(unit)) else cell


def is_empty(cell: str) -> bool:
    """Whether the cell is blank, or says that it has no value."""
    return cell.casefold() in EMPTY


def uses_decimal_comma(cells: Iterable[str]) -> bool:
    """Whether most numbers have a decimal comma. One such as 1,234 could go either way, and counts only if all do."""
    clear_votes: Counter[str] = Counter()
    unclear_votes: Counter[str] = Counter()
    for cell in filter(is_number, cells):
        marks = [character for character in cell if character in ",."]
        if not marks:
            continue
        if len(marks) > 1 and len(set(marks)) == 1:  # a repeated mark separates thousands, so the other is decimal
            clear_votes["," if marks[0] == "." else "."] += 1
        elif len(marks) == 1 and _GROUPED_NUMBER.fullmatch(cell):
            unclear_votes[marks[0]] += 1
        else:
            clear_votes[marks[-1]] += 1
    votes = clear_votes or unclear_votes
    return votes[","] > votes["."]


def to_number(cell: str, decimal_comma: bool) -> float:
    """The cell's number; NaN if it is empty. Raises ValueError for text."""
    if cell.casefold() in EMPTY:
        return math.nan
    decimal_mark = "," if decimal_comma else "."
    grouped = _GROUPED_NUMBER.fullmatch(cell)
    if grouped and grouped["separator"] != decimal_mark:
        cell = cell.replace(grouped["separator"], "")
    elif not _PLAIN_NUMBER.fullmatch(cell) or ("," in cell and not decimal_comma):
        raise ValueError(cell)
    return float(cell.replace(",", ".").replace("−", "-"))


class ClockTimeParser:
    """Turns one column's clock times, in order, into seconds that go on rising past midnight.

    A date is ignored, so the order of its day and month does not matter.
    """

    def __init__(self) -> None:
        self._previous_s = -math.inf
        self._carried_s = 0.0

    def __call__(self, cell: str) -> float:
        """The seconds since the first midnight; NaN for an empty cell. Raises ValueError for text."""
        if cell.casefold() in EMPTY:
            return math.nan
        match = _CLOCK_TIME.fullmatch(cell)
        if not match:
            raise ValueError(cell)
        hours, minutes, seconds, fraction, am_pm = match.groups()

        hour = int(hours or 0)
        if am_pm:
            hour %= 12
            if am_pm.casefold() == "pm":
                hour += 12
        time_s = 3600 * hour + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")

        wrap_s = _HOUR_S if hours is None else _DAY_S
        if time_s < self._previous_s - wrap_s / 2:
            self._carried_s += wrap_s
        self._previous_s = time_s
        return time_s + self._carried_s
