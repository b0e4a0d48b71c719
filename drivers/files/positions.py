"""Files of electrode positions."""

import logging
import math
from pathlib import Path

from acquire.channels.labels import split_axis, split_unit
from acquire.errors import TremorscopeError, listing
from drivers.files.tables.cells import is_number, to_number, uses_decimal_comma
from drivers.files.tables.text_file import COMMENT_MARKS, find_delimiter, read_lines, split_cells
from drivers.files.text_encoding import CodePageGuess, log_guess

Position = tuple[float, float, float]
"""x (to the right), y (to the nose) and z (up), in any unit."""

_POLAR_SUFFIXES = (".loc", ".locs")
_LARGEST_DISTANCE = 1e12
"""A position farther from the origin, in whatever unit, is damage."""


def read_positions(path: Path) -> dict[str, Position]:
    """Positions by label, from rows of a label with x, y and z, or from EEGLAB's polar `.loc` rows.

    The rows may be numbered, and a header may give the columns in any order. Rows without a position, or with one at
    the origin, are left out with a warning in the log.
    """
    rows = _read_rows(path)
    decimal_comma = uses_decimal_comma(cell for row in rows for cell in row)
    is_polar = path.suffix.casefold() in _POLAR_SUFFIXES
    header = next((row for row in rows if _axis_columns(row)), None)
    if header:
        rows = [_by_header(row, header) for row in rows[rows.index(header) + 1 :]]

    positions = {}
    left_out = []
    for row in rows:
        label, position = _read_row([cell for cell in row if cell], decimal_comma, is_polar)
        if label and position:
            positions[label] = position
        elif header or positions or any(map(is_number, row)):  # or else it is a title
            left_out.append(label or " ".join(row).strip())

    if not positions:
        raise TremorscopeError(
            f"{path} holds no positions. Each row needs a label and x (to the right), y (to the nose) and z (up)."
        )
    if left_out:
        warning = f"{path.name} has no whole position for {listing(left_out)}, so that is left out."
        logging.getLogger("tremorscope").warning(warning)
    return positions


def _read_rows(path: Path) -> list[list[str]]:
    """The cells of each line that has any and is no comment, though a header may be written as one."""
    guess = CodePageGuess()
    try:
        lines = list(read_lines(path, guess=guess))
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    log_guess(guess, path.name)
    delimiter = find_delimiter(lines)
    rows = [split_cells(line.lstrip("#%/ "), delimiter) for line in lines]
    return [
        row
        for row, line in zip(rows, lines, strict=True)
        if any(row) and (not line.startswith(COMMENT_MARKS) or _axis_columns(row))
    ]


def _axis_columns(row: list[str]) -> list[int]:
    """If the row is a header, its columns for x, y and z; otherwise none."""
    axes = [split_axis(split_unit(cell).name).axis for cell in row]
    return [axes.index(axis) for axis in "xyz"] if set("xyz") <= set(axes) else []


def _by_header(row: list[str], header: list[str]) -> list[str]:
    """The row as its label, x, y and z. A header may have no cell above the labels."""
    shift = 1 if len(header) == 3 else 0
    columns = [column + shift for column in _axis_columns(header)]
    padded = row + [""] * (len(header) + shift - len(row))
    others = [cell for column, cell in enumerate(padded) if cell and column not in columns]
    labels = [cell for cell in others if not is_number(cell)] or others
    coordinates = [padded[column] for column in columns]
    return labels[:1] + (coordinates if all(map(is_number, coordinates)) else [])


def _read_row(row: list[str], decimal_comma: bool, is_polar: bool) -> tuple[str, Position | None]:
    """The label, which may be empty, and the position of a row's filled cells."""
    numbers = [to_number(cell, decimal_comma) for cell in row if is_number(cell)]
    labels = [cell for cell in row if not is_number(cell)]
    if is_polar and len(numbers) == 3 and labels:
        _, angle_deg, radius = numbers
        numbers = list(_from_polar(angle_deg, radius))
    elif len(numbers) > 3 and is_number(row[0]):  # a numbered row; without a label, its number serves as one
        numbers = numbers[1:]
        labels = labels or row[:1]
    elif labels and is_number(row[0]) and row.index(labels[0]) == 1:
        numbers = numbers[1:]
    label = labels[0].rstrip(".") if labels else ""  # EEGLAB pads its labels with dots
    if len(numbers) < 3 or not 0 < math.hypot(*numbers[:3]) < _LARGEST_DISTANCE:
        return label, None
    x, y, z = numbers[:3]
    return label, (x, y, z)


def _from_polar(angle_deg: float, radius: float) -> Position:
    """A point on the unit sphere. The angle runs clockwise from the nose; a radius of 0.5 is 90° from the vertex."""
    azimuth_rad = math.radians(angle_deg)
    from_vertex_rad = math.pi * radius
    x = math.sin(from_vertex_rad) * math.sin(azimuth_rad)
    y = math.sin(from_vertex_rad) * math.cos(azimuth_rad)
    z = math.cos(from_vertex_rad)
    return x, y, z
