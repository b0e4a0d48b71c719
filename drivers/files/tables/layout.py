"""Where the numbers stand in a text table, told from its first lines."""

import re
from collections import Counter
from typing import NamedTuple

from acquire.errors import TremorscopeError
from acquire.xdf.stream_xml import MOST_CHANNELS
from drivers.files.tables.cells import is_empty, is_value, without_known_unit
from drivers.files.tables.column_roles import is_named_as_marker, is_time
from drivers.files.tables.text_file import COMMENT_MARKS, SPACES, find_delimiter, split_cells

MOST_COLUMNS = 2 * MOST_CHANNELS
"""Each channel may have a time column of its own."""

_RARE_WIDTH_SHARE = 0.02
"""Rows of a length that is rarer than this do not widen the table."""
_HEADER_REACH_ROWS = 3
"""A row of numbers belongs to the preamble if a header follows within this many rows."""
_HEADER_ROWS = 2
"""Names, and perhaps units."""
_FOOTER_ROWS = 2
"""Text in the last rows is no header, since too little follows it."""
_SPLIT_COLUMNS_PER_NAME = 1.5
"""With this many columns for each name, numbers were probably split at their decimal commas."""


class Layout(NamedTuple):
    """How a text table is laid out."""

    delimiter: str
    width: int
    """The number of columns."""
    first_row: int
    """The index of the line at which the numbers begin."""
    preamble: list[str]
    """The lines before that, less the blank ones."""


def find_layout(file_name: str, head: list[str]) -> Layout:
    """The layout of a table that begins with the lines `head`. Raises TremorscopeError if that is unclear."""
    delimiter = find_delimiter(head)
    rows = _HeadRows(file_name, [[without_known_unit(cell) for cell in split_cells(line, delimiter)] for line in head])
    first_row = rows.first_data_row()
    width = max(rows.usual_width, len(split_cells(head[first_row], delimiter)))
    preamble = [line.rstrip("\n") for line in head[:first_row] if line.strip(" \t\n;,")]

    layout = Layout(delimiter, width, first_row, preamble)
    if delimiter == "," and preamble:
        layout = _settle_commas(file_name, layout, head[first_row:])
    return _widened_to_header(layout, head[first_row:])


def _widened_to_header(layout: Layout, data_lines: list[str]) -> Layout:
    """Rows may end before their last columns if those are empty, as a column of markers mostly is."""
    if layout.delimiter == SPACES:
        return layout
    widest_row = max(len(split_cells(line, layout.delimiter)) for line in data_lines)
    for line in layout.preamble[-_HEADER_ROWS:]:
        cells = split_cells(line, layout.delimiter)
        while cells and not cells[-1]:
            cells.pop()
        further = cells[layout.width :]
        if (
            further
            and len(cells) <= MOST_COLUMNS
            and (widest_row >= len(cells) or any(map(is_named_as_marker, further)))
        ):
            return layout._replace(width=len(cells))
    return layout


def _settle_commas(file_name: str, layout: Layout, data_lines: list[str]) -> Layout:
    """Tell by the header whether commas that were taken for delimiters are decimal commas."""
    header = layout.preamble[-1]
    data = "".join(line.strip() for line in data_lines)
    if layout.width == 2 and "," not in header and not re.search(r"[.\s]", data):
        return layout._replace(delimiter=";", width=1)  # one name over one column, with decimal commas

    name_count = len(split_cells(header, ","))
    if 1 < name_count <= layout.width / _SPLIT_COLUMNS_PER_NAME and "." not in data:
        raise TremorscopeError(
            f"{file_name} has {name_count} names over {layout.width} columns: commas seem to mark both columns and "
            "decimals. Save it with semicolons between the columns, or with decimal points."
        )
    return layout


class _HeadRows:
    """The first rows of a table. The later half of those with values is taken to show what its data look like."""

    def __init__(self, file_name: str, rows: list[list[str]]) -> None:
        self._rows = rows
        self._value_counts = [_count_values(row) for row in rows]
        self._with_values = [index for index, count in enumerate(self._value_counts) if count]
        if not self._with_values:
            raise TremorscopeError(f"{file_name} holds no rows of numbers, so there is nothing to read.")

        later_half = self._with_values[len(self._with_values) // 2 :]
        typical_rows = [rows[index] for index in later_half]
        widths = Counter(map(len, typical_rows))
        self.usual_width = max(width for width, count in widths.items() if count >= _RARE_WIDTH_SHARE * len(later_half))
        if self.usual_width > MOST_COLUMNS:
            raise TremorscopeError(
                f"{file_name} has {self.usual_width} columns, and the limit is {MOST_COLUMNS}. "
                "Are the channels in rows?"
            )
        self._value_columns = {column for row in typical_rows for column, cell in enumerate(row) if is_value(cell)}
        self._fewest_values = min(self._value_counts[index] for index in later_half)

    def first_data_row(self) -> int:
        """The index of the first row that looks like data and is not followed by a header."""
        candidates = [index for index in self._with_values if self._looks_like_data(index)] or self._with_values
        data_like = set(candidates)
        footer_start = len(self._rows) - _FOOTER_ROWS
        for index in candidates:
            following = range(index + 1, min(index + 1 + _HEADER_REACH_ROWS, footer_start))
            if not any(self._looks_like_header(other) for other in following if other not in data_like):
                return index
        return candidates[0]

    def _looks_like_data(self, index: int) -> bool:
        value_count = self._value_counts[index]
        texts = [cell for cell in self._cells_without_value(index) if not is_empty(cell)]
        has_enough_values = value_count > self._fewest_values / 2 and value_count > len(texts)
        return has_enough_values and not any(map(is_time, texts))  # `time, 1, 2, 3` is a header

    def _looks_like_header(self, index: int) -> bool:
        texts = [cell for cell in self._cells_without_value(index) if cell]
        return len(texts) >= len(self._value_columns) / 2

    def _cells_without_value(self, index: int) -> list[str]:
        """The cells of a row that hold no value although their columns usually do."""
        row = self._rows[index]
        return [cell for column, cell in enumerate(row) if column in self._value_columns and not is_value(cell)]


def _count_values(row: list[str]) -> int:
    if row and row[0].startswith(COMMENT_MARKS):
        return 0
    return sum(map(is_value, row))
