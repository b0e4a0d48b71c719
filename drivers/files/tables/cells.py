"""The cells of a table as people write them: numbers in either notation, dates and times of day."""

import math
import re
from collections.abc import Iterable

EMPTY = {
    "",
    "nan",
    "na",
    "n/a",
    "null",
    "none",
    "-",
    "#n/a",
    "inf",
    "-inf",
    "+inf",
    "infinity",
    "-infinity",
    "ovf",
}
_PLAIN = re.compile(r"[+\-−]?(\d+[.,]?\d*|[.,]\d+)([eE][+\-−]?\d+)?")
_GROUPED = re.compile(r"[+\-−]?[1-9]\d{0,2}([.,'\u00a0\u202f ])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_CLOCK = re.compile(
    r"(?:\d{1,4}[-/.]\w{1,4}[-/.]\d{1,4}[ T_,]+)?"
    r"(?:(\d{1,3}):)?(\d{1,2}):(\d{2})(?:[.,:](\d+))?"
    r"\s*([AaPp][Mm])?\s*(?:Z|UTC|[+-]\d\d:?\d\d)?"
)
_DAY_S = 86400.0


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell))


def is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell)


def uses_decimal_comma(cells: Iterable[str]) -> bool:
    """A cell such as 1,234 could go either way, so it counts only when no cell is clearer."""
    clear, unclear = {",": 0, ".": 0}, {",": 0, ".": 0}
    for cell in cells:
        marks = [mark for mark in cell if mark in ",."] if is_number(cell) else []
        if len(set(marks)) == 1 and len(marks) > 1:
            clear["," if marks[0] == "." else "."] += 1
        elif marks:
            (unclear if len(marks) == 1 and _GROUPED.fullmatch(cell) else clear)[marks[-1]] += 1
    votes = clear if any(clear.values()) else unclear
    return votes[","] > votes["."]


def to_number(cell: str, decimal_comma: bool) -> float:
    """NaN for an empty cell. Raises ValueError for text."""
    if cell.casefold() in EMPTY:
        return math.nan
    grouping = "." if decimal_comma else ","
    grouped = _GROUPED.fullmatch(cell)
    if grouped and grouped[1] != ("," if decimal_comma else "."):
        cell = cell.replace(grouped[1], "")
    elif not _PLAIN.fullmatch(cell) or (grouping in cell and not decimal_comma):
        raise ValueError(cell)
    return float(cell.replace(",", ".").replace("−", "-"))


class ClockColumn:
    """Dates and times of day as seconds. Only the time of day is read, so the order of day and month is moot."""

    def __init__(self) -> None:
        self._previous = -math.inf
        self._carried_s = 0.0

    def __call__(self, cell: str) -> float:
        if cell.casefold() in EMPTY:
            return math.nan
        if not (match := _CLOCK.fullmatch(cell)):
            raise ValueError(cell)
        hours, minutes, seconds, fraction, half = match.groups()
        hour = int(hours or 0) % 12 + 12 * (half.casefold() == "pm") if half else int(hours or 0)
        time_s = 3600 * hour + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")
        turn_s = 3600.0 if hours is None else _DAY_S
        if time_s < self._previous - turn_s / 2:
            self._carried_s += turn_s
        self._previous = time_s
        return time_s + self._carried_s
