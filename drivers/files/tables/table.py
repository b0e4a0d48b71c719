"""A parsed table."""

import re
from dataclasses import dataclass, field

from drivers.files.rows import RowMarker, Rows
from drivers.files.tables.text_file import SPACES, split_cells

MOST_CATEGORIES = 64
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_WORD_WITH_UNIT = re.compile(r"\S+(?:\s+[(\[][^)\]]*[)\]])?")
"""A word, with what follows it in brackets: `acc_x (g)`."""


@dataclass(eq=False)
class Table:
    """A table's numbers, with the lines above them."""

    name: str
    """The name of its file, for messages and for its streams."""
    rows: Rows
    """(rows, columns). Empty cells are NaN, and so is text but for that in `categories`."""
    preamble: list[str] = field(default_factory=list)
    """The lines above the numbers that are not blank: titles, comments, names and units."""
    delimiter: str = ","
    clock_columns: set[int] = field(default_factory=set)
    """Columns of dates and times of day, which were read as seconds."""
    text_columns: set[int] = field(default_factory=set)
    """Those of markers included."""
    unread_texts: dict[int, str] = field(default_factory=dict)
    """The first cell of each of the other text columns."""
    units_in_cells: dict[int, str] = field(default_factory=dict)
    categories: dict[int, list[str]] = field(default_factory=dict)
    """The first distinct texts of those other text columns. In `rows`, such a cell is its index here."""
    markers: list[RowMarker] = field(default_factory=list)
    """One wherever a marker column changes to a new text."""
    warnings: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.rows.shape[1]

    def header_rows(self) -> list[list[str]]:
        """The lines of the preamble that span over half the columns, from the top down, padded to `width` cells."""
        rows = []
        for line in self.preamble:
            cells = self._header_cells(line.lstrip("#%/"))  # a header may be written as a comment
            if self.width / 2 < len(cells) <= self.width and any(cells):
                padding = [""] * (self.width - len(cells))
                rows.append(cells + padding)
        return rows

    def _header_cells(self, line: str) -> list[str]:
        cells = split_cells(line, self.delimiter)
        if self.delimiter == SPACES and len(cells) != self.width:
            cells = _split_names_with_spaces(line, self.width)
        while len(cells) > self.width and not cells[-1]:  # trailing delimiters
            cells.pop()
        return cells


def _split_names_with_spaces(line: str, width: int) -> list[str]:
    """The names of a table that is delimited by spaces, where the names hold spaces too."""
    names = _WIDE_GAP.split(line.strip())
    if len(names) == width:
        return names
    return _WORD_WITH_UNIT.findall(line)
