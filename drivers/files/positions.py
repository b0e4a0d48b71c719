"""Files of electrode positions."""

import math
from pathlib import Path

from acquire.errors import TremorscopeError
from drivers.files.tables.cells import is_number, to_number, uses_decimal_comma
from drivers.files.tables.text_file import COMMENT_MARKS, find_delimiter, read_lines, split


def read_positions(path: Path) -> dict[str, tuple[float, float, float]]:
    """Rows of a label with x (right), y (nose) and z (up) in any unit, or EEGLAB's polar `.loc` rows."""
    try:
        lines = [line for line in read_lines(path) if line.strip() and not line.startswith(COMMENT_MARKS)]
    except OSError as error:
        raise TremorscopeError(f"Cannot read {path}: {error.strerror}.") from None
    delimiter = find_delimiter(lines)
    rows = [[cell for cell in split(line, delimiter) if cell] for line in lines]
    comma = uses_decimal_comma(cell for row in rows for cell in row)
    positions = {}
    for row in rows:
        numbers = [to_number(cell, comma) for cell in row if is_number(cell)]
        labels = [cell for cell in row if not is_number(cell)]
        if path.suffix.casefold() in (".loc", ".locs") and len(numbers) == 3 and labels:
            around, down = math.radians(numbers[1]), math.pi * numbers[2]
            numbers = [math.sin(down) * math.sin(around), math.sin(down) * math.cos(around), math.cos(down)]
        elif len(numbers) > 3 and is_number(row[0]):  # numbered rows
            labels, numbers = labels or row[:1], numbers[1:]
        if labels and len(numbers) >= 3 and 0 < math.hypot(*numbers[:3]) < 1e12:
            positions[labels[0].rstrip(".")] = (numbers[0], numbers[1], numbers[2])
    if not positions:
        raise TremorscopeError(
            f"{path} holds no positions. Each row needs a label and x (to the right), y (to the nose) and z (up)."
        )
    return positions
