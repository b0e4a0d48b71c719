"""Text files in whatever encoding and with whatever delimiter they were saved."""

import codecs
import csv
from collections import Counter
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import NamedTuple

from acquire.errors import TremorscopeError
from drivers.files.tables.cells import is_empty, is_value

LONGEST_LINE = 2**20
"""In characters."""
COMMENT_MARKS = ("#", "%", "//")
SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

_DELIMITERS = ("\t", ";", "|", ",", SPACES)
"""Of those that fit equally well, the first is taken."""
_DISTINCT_DELIMITERS = ("\t", ";", "|")
"""Unlike commas and spaces, these never stand within a number or a date."""
_LINES_FOR_DELIMITER = 25
_INVISIBLE = "\ufeff\x1a"
"""A stray byte-order mark, and the end-of-file character of DOS."""

_BYTES_FOR_UTF8 = 2**18
_BYTES_FOR_COUNTS = 4096
_UTF16_ZERO_SHARE = 0.4
"""In UTF-16, half the bytes of Latin text are zero."""
_STRAY_BYTE_SHARE = 0.02
"""Text may hold this share of bytes that do not belong there."""
_CONTROL_BYTES = {*range(9), *range(14, 26)}
"""Those before the tab, and those between the carriage return and the end-of-file character."""


def read_lines(path: Path, longest: int = LONGEST_LINE) -> Generator[str, None, None]:
    """The lines with their ends, so that a last line that was cut can be told.

    Raises TremorscopeError for a file that is not text, and at a line of over `longest` characters.
    """
    with path.open(encoding=_find_encoding(path), errors="replace") as file:
        while line := file.readline(longest + 1):
            if len(line) > longest:
                raise TremorscopeError(f"{path} has a line of over {longest} characters. Is it a table?")
            yield line


def _find_encoding(path: Path) -> str:
    """UTF-32, UTF-16 or UTF-8, and failing those the Western code page of Windows."""
    with path.open("rb") as file:
        head = file.read(_BYTES_FOR_UTF8)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"

    counted = head[:_BYTES_FOR_COUNTS]
    even_zeros = counted[::2].count(0)
    odd_zeros = counted[1::2].count(0)
    fewer_zeros, more_zeros = sorted((even_zeros, odd_zeros))
    if more_zeros > _UTF16_ZERO_SHARE * len(counted) and fewer_zeros < _STRAY_BYTE_SHARE * len(counted):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    if sum(map(counted.count, _CONTROL_BYTES)) > _STRAY_BYTE_SHARE * len(counted):
        raise TremorscopeError(
            f"{path} is neither a text table nor in a format that is known here. See docs/files.md for the list."
        )

    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)  # incremental, as `head` may end within a character
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without their padding and quotes."""
    line = line.strip() if delimiter == SPACES else line.rstrip("\n")
    if '"' in line:
        cells = _split_quoted(line, delimiter)
    elif delimiter == SPACES:
        cells = line.split()
    else:
        cells = line.split(delimiter)
    return [cell.strip().strip(_INVISIBLE).strip("'") for cell in cells]


def _split_quoted(line: str, delimiter: str) -> list[str]:
    text = line.replace("\t", " ") if delimiter == SPACES else line
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


class _Fit(NamedTuple):
    """How well a delimiter splits some lines. Greater is better, and an earlier field outweighs the later ones."""

    makes_columns: bool
    """It gives several columns, and some values."""
    is_distinct_and_regular: bool
    """It is one of `_DISTINCT_DELIMITERS`, and gives most lines the same number of cells."""
    cleanness: float
    """Minus the share of scraps: cells that begin like a number but are none."""


def find_delimiter(lines: Sequence[str]) -> str:
    """The delimiter that best splits the middle of the lines, which lies past any header.

    For a single column it is the semicolon, which leaves decimal commas whole.
    """
    filled = [line for line in lines if line.strip() and not line.startswith(COMMENT_MARKS)]
    middle = filled[len(filled) // 2 :][:_LINES_FOR_DELIMITER]
    if not middle:
        return ";"
    fits = {delimiter: _fit_of(delimiter, middle) for delimiter in _DELIMITERS}
    best = max(fits, key=lambda delimiter: fits[delimiter])
    return best if fits[best].makes_columns else ";"


def _fit_of(delimiter: str, lines: list[str]) -> _Fit:
    rows = [split_cells(line, delimiter) for line in lines]
    cells = [cell for row in rows for cell in row if not is_empty(cell)]
    usual_width, usual_rows = Counter(map(len, rows)).most_common(1)[0]
    return _Fit(
        makes_columns=usual_width > 1 and any(map(is_value, cells)),
        is_distinct_and_regular=delimiter in _DISTINCT_DELIMITERS and usual_rows > len(rows) / 2,
        cleanness=-sum(map(_is_scrap, cells)) / max(1, len(cells)),
    )


def _is_scrap(cell: str) -> bool:
    return not is_value(cell) and any(character.isdigit() for character in cell[:2])
