"""Text files in whatever encoding and with whatever delimiter they were saved."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from acquire.errors import TremorscopeError
from drivers.files.tables.cells import is_empty, is_value, without_known_unit
from drivers.files.text_encoding import CodePageGuess, find_encoding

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

_OPEN_QUOTE = re.compile(r'(?:^|[\t;|,])\s*"(?:[^"]|"")*$')
_MOST_LINES_IN_CELL = 20


def read_lines(
    path: Path, longest: int = LONGEST_LINE, *, encoding: str | None = None, guess: CodePageGuess | None = None
) -> Generator[str, None, None]:
    """The lines with their ends, so that a last line that was cut can be told.

    `encoding` is the one that the user has named. Without one, `guess` reads what is not Unicode, and can warn of it.
    Raises TremorscopeError for a file that is not text, and at a line of over `longest` characters.
    """
    encoding = find_encoding(path, encoding)
    guess = guess or CodePageGuess()
    with path.open(encoding=encoding or "utf-8-sig", errors="replace" if encoding else "surrogateescape") as file:
        while line := file.readline(longest + 1):
            if len(line) > longest:
                raise TremorscopeError(f"{path} has a line of over {longest} characters. Is it a table?")
            yield unicodedata.normalize("NFC", guess.mended(line))  # macOS may write ä as two characters


def whole_rows(lines: Iterable[str]) -> Iterator[str]:
    """The lines, joined where a quoted cell goes on over several. A quote that is never closed joins nothing."""
    begun: list[str] = []
    for line in lines:
        if not begun and not (line.count('"') % 2 and _OPEN_QUOTE.search(line)):
            yield line
            continue
        begun.append(line)
        if len(begun) > 1 and line.count('"') % 2:
            yield "".join(begun)
            begun = []
        elif len(begun) > _MOST_LINES_IN_CELL:
            yield from begun
            begun = []
    yield from begun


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
    cells = [without_known_unit(cell) for row in rows for cell in row if not is_empty(cell)]
    usual_width, usual_rows = Counter(map(len, rows)).most_common(1)[0]
    return _Fit(
        makes_columns=usual_width > 1 and any(map(is_value, cells)),
        is_distinct_and_regular=delimiter in _DISTINCT_DELIMITERS and usual_rows > len(rows) / 2,
        cleanness=-sum(map(_is_scrap, cells)) / max(1, len(cells)),
    )


def _is_scrap(cell: str) -> bool:
    return not is_value(cell) and any(character.isdigit() for character in cell[:2])
