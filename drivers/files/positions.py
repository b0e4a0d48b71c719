"""Files of electrode positions."""

import math
from pathlib import Path

from acquire.errors import TremorscopeError
from drivers.files.tables.cells import is_number, to_number, uses_decimal_comma
from drivers.files.tables.text_file import COMMENT_MARKS, find_delimiter, read_lines, split_cells

Position = tuple[float, float, float]
"""x (to the right), y (to the nose) and z (up), in any unit."""

_POLAR_SUFFIXES = (".loc", ".locs")
_LARGEST_DISTANCE = 1e12
"""A position farther from the origin, in whatever unit, is damage."""


def read_positions(path: Path) -> dict[str, Position]:
    """Positions by label, from rows of a label with x, y and z, or from EEGLAB's polar `.loc` rows.

    The rows may be numbered. Those without a position, or with one at the origin, are skipped.
    """
    rows = _read_rows(path)
    decimal_comma = uses_decimal_comma(cell for row in rows for cell in row)
    is_polar = path.suffix.casefold() in _POLAR_SUFFIXES

    positions = {}
    for row in rows:
        numbers = [to_number(cell, decimal_comma) for cell in row if is_number(cell)]
        labels = [cell for cell in row if not is_number(cell)]
        if is_polar and len(numbers) == 3 and labels:
            _, angle_deg, radius = numbers
            numbers = list(_from_polar(angle_deg, radius))
        elif len(numbers) > 3 and is_number(row[0]):  # a numbered row; without a label, its number serves as one
            numbers = numbers[1:]
            labels = labels or row[:1]
        if not labels or len(numbers) < 3:
            continue
        x, y, z = numbers[:3]
        if 0 < math.hypot(x, y, z) < _LARGEST_DISTANCE:
            positions[labels[0].rstrip(".")] = (x, y, z)  # EEGLAB pads its labels with dots

    if not positions:
        raise TremorscopeError(
            f"{path} holds no positions. Each row needs a label and x (to the right), y (to the nose) and z (up)."
        )
    return positions


def _read_rows(path: Path) -> list[list[str]]:
    """The filled cells of each line that is no comment."""
    try:
        lines = [line for line in read_lines(path) if line.strip() and not line.startswith(COMMENT_MARKS)]
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    delimiter = find_delimiter(lines)
    return [[cell for cell in split_cells(line, delimiter) if cell] for line in lines]


def _from_polar(angle_deg: float, radius: float) -> Position:
    """A point on the unit sphere. The angle runs clockwise from the nose; a radius of 0.5 is 90° from the vertex."""
    azimuth_rad = math.radians(angle_deg)
    from_vertex_rad = math.pi * radius
    x = math.sin(from_vertex_rad) * math.sin(azimuth_rad)
    y = math.sin(from_vertex_rad) * math.cos(azimuth_rad)
    z = math.cos(from_vertex_rad)
    return x, y, z
