"""The lines that an Arduino prints for the serial plotter.

    form        example
    plain       120, 0.12, -0.98
    labelled    millis:120 ax:0.12 ay=-0.98
    header      millis,ax,ay    or    millis: ax: ay:

Commas, semicolons and white space separate the fields. An Arduino prints `nan`, `inf` or `ovf` (overflow) for a
float that it cannot write in digits.
"""

import re
from typing import NamedTuple

_NUMBER = r"(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?|-?nan|-?inf|ovf)"
_SEPARATOR = r"[,;\s]"
_LETTER = r"[^\W\d]"
_LABEL = _LETTER + r"[\w ()\[\]/^°%.-]{0,40}?"  # with room for a unit, as in "acc (m/s^2)"

_ANY_NUMBER = re.compile(_NUMBER, re.IGNORECASE)
_PLAIN_LINE = re.compile(rf"{_NUMBER}(?:{_SEPARATOR}+{_NUMBER})*{_SEPARATOR}*", re.IGNORECASE)
_LABELLED_FIELD = re.compile(rf"(?P<label>{_LABEL}) ?[:=] *(?P<number>{_NUMBER})(?:{_SEPARATOR}+|$)", re.IGNORECASE)
_HEADER_NAME = re.compile(_LETTER + r"[\w ()\[\]/^°%-]*")
_HEADER_SEPARATOR = re.compile(r"\s*[,;\t]\s*")


class Fields(NamedTuple):
    """The contents of a line of numbers."""

    labels: tuple[str, ...]
    """One for each value; empty strings in a plain line."""
    values: list[float]


def parse_line(line: str) -> Fields | None:
    """The fields of a plain or a labelled line, or None if any part of it is something else."""
    if _PLAIN_LINE.fullmatch(line):
        values = [_number(text) for text in _ANY_NUMBER.findall(line)]
        return Fields(("",) * len(values), values)
    return _parse_labelled(line)


def parse_header(line: str) -> list[str] | None:
    """The names in a line that could be a header, or None. Spaces separate them only if nothing else does."""
    separator = _HEADER_SEPARATOR if _HEADER_SEPARATOR.search(line) else r"\s+"
    cells = re.split(separator, line.strip(",;"))
    names = [cell.rstrip(":") for cell in cells]
    if all(_HEADER_NAME.fullmatch(name) for name in names):
        return names
    return None


def _parse_labelled(line: str) -> Fields | None:
    fields = []
    position = 0
    while position < len(line):
        field = _LABELLED_FIELD.match(line, position)
        if field is None:
            return None
        fields.append(field)
        position = field.end()
    if not fields:
        return None
    labels = tuple(field["label"].strip() for field in fields)
    return Fields(labels, [_number(field["number"]) for field in fields])


def _number(text: str) -> float:
    return float(text.casefold().replace("ovf", "nan"))
