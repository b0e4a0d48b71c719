"""Parses the rows of a text table whose layout is known: by NumPy where a batch is clean, and else cell by cell."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice

import numpy as np

from acquire.errors import TremorscopeError, listing
from drivers.files.rows import RowMarker, Spool
from drivers.files.tables.cells import (
    ClockTimeParser,
    is_clock_time,
    is_empty,
    is_number,
    is_value,
    split_off_unit,
    to_number,
    uses_decimal_comma,
)
from drivers.files.tables.column_roles import is_named_as_marker
from drivers.files.tables.layout import Layout
from drivers.files.tables.table import MOST_CATEGORIES, Table
from drivers.files.tables.text_file import COMMENT_MARKS, SPACES, split_cells

_BATCH_CELLS = 2**16
_COLUMNS_FOR_DECIMAL_MARK = 64
_CELLS_FOR_DECIMAL_MARK = 100
"""Of each of those columns."""
_CELLS_FOR_COLUMN_TYPE = 40
_LINES_FOR_EMPTY_CELLS = 4
"""Of each batch. If these miss its empty cells, NumPy fails and the batch is parsed cell by cell."""
_LONGEST_QUOTED_CELL = 40
_FIRST_LINES = 400


def parse_body(
    name: str, layout: Layout, head: list[str], remaining: Iterator[str], *, keeps_text: bool = False
) -> Table:
    """The table in a file whose first lines are `head`, and whose other lines are `remaining`.

    With `keeps_text`, columns of text become `Table.categories`.
    """
    first_data_lines = head[layout.first_row :]
    parser = _BodyParser(name, layout, first_data_lines, keeps_text)
    return parser.parse(chain(first_data_lines, remaining))


def parse_samples(name: str, lines: Iterator[str], delimiter: str, width: int) -> Table:
    """The table in lines that hold nothing but its rows, for a format whose header has been read apart."""
    table = parse_body(name, Layout(delimiter, width, 0, []), list(islice(lines, _FIRST_LINES)), lines)
    if table.text_columns:
        numbers = listing(str(column + 1) for column in sorted(table.text_columns))
        table.warnings.append(f"{name}: columns {numbers} hold text, and were left out.")
    return table


class _BodyParser:
    """Fills one `Table`. The decimal mark and each column's type are told from the first lines of data."""

    def __init__(self, name: str, layout: Layout, first_data_lines: list[str], keeps_text: bool) -> None:
        self._keeps_text = keeps_text
        self._width = layout.width
        self._delimiter = layout.delimiter
        self._spool = Spool(layout.width)
        self._table = Table(name, self._spool, layout.preamble, layout.delimiter)
        self._lines_read = layout.first_row

        self._bad_cell_count = 0
        self._first_bad_cell = ""
        self._skipped_line_count = 0
        self._first_skipped_line = ""

        rows = [split_cells(line, self._delimiter) for line in first_data_lines if not line.startswith(COMMENT_MARKS)]
        columns = [_filled_cells(rows, column) for column in range(self._width)]
        self._decimal_comma = uses_decimal_comma(
            cell for cells in columns[:_COLUMNS_FOR_DECIMAL_MARK] for cell in cells[:_CELLS_FOR_DECIMAL_MARK]
        )
        row_widths = {len(row) for row in rows[:-1] if any(row)}  # the last row may have been cut
        self._is_ragged = len(row_widths) > 1
        self._last_marker_texts = dict.fromkeys(_marker_columns(self._table), "")
        self._cell_parsers: dict[int, Callable[[str], float]] = {}
        for column, cells in enumerate(columns):
            self._choose_column_type(column, cells[:_CELLS_FOR_COLUMN_TYPE])

    def _choose_column_type(self, column: int, cells: list[str]) -> None:
        """Make it a column of clock times, of text or of numbers, by what most of its cells are."""
        half = len(cells) / 2
        units = [unit for _, unit in map(split_off_unit, cells) if unit]
        if column in self._last_marker_texts and sum(map(is_clock_time, cells)) <= half:
            self._table.text_columns.add(column)
        elif len(set(units)) == 1 and len(units) > half:
            self._table.units_in_cells[column] = units[0]
            self._cell_parsers[column] = partial(_without_unit, unit=units[0], decimal_comma=self._decimal_comma)
        elif sum(map(is_clock_time, cells)) > half:
            self._table.clock_columns.add(column)
            self._cell_parsers[column] = ClockTimeParser()
        elif sum(map(is_number, cells)) < half:
            self._table.text_columns.add(column)
            self._table.unread_texts[column] = cells[0][:_LONGEST_QUOTED_CELL]
            if self._keeps_text:
                known = self._table.categories.setdefault(column, [])
                self._cell_parsers[column] = partial(_category_of, known=known)
        else:
            self._cell_parsers[column] = partial(to_number, decimal_comma=self._decimal_comma)

    def parse(self, lines: Iterator[str]) -> Table:
        """Parse all the lines of data, and return the table with warnings about what was left out."""
        batch_lines = max(1, _BATCH_CELLS // self._width)
        while batch := list(islice(lines, batch_lines)):
            rows = self._parse_with_numpy(batch)
            if rows is None:
                rows = self._parse_cell_by_cell(batch)
            self._spool.append(rows)
            self._lines_read += len(batch)

        table = self._table
        if self._bad_cell_count:
            table.warnings.append(
                f"{table.name}: {self._bad_cell_count} cells hold no number and were left out, "
                f"first {self._first_bad_cell}."
            )
        if self._skipped_line_count:
            table.warnings.append(
                f"{table.name}: {self._skipped_line_count} lines of text, or cut short, were skipped, "
                f"first {self._first_skipped_line}."
            )
        return table

    def _parse_with_numpy(self, batch: list[str]) -> np.ndarray | None:
        """The batch as (lines, columns), quickly. None unless every line is a full row of plain numbers."""
        if self._table.clock_columns or self._table.text_columns or self._table.units_in_cells:
            return None
        if not batch[0].strip():  # NumPy would warn if all were blank
            return None
        if self._decimal_comma:
            if any("." in line for line in batch):  # a separator of thousands
                return None
            if self._delimiter != ",":
                batch = [line.replace(",", ".") for line in batch]
        if self._delimiter != SPACES:
            batch = _with_nan_in_empty_cells(batch, self._delimiter)

        delimiter = None if self._delimiter == SPACES else self._delimiter
        try:
            rows = np.loadtxt(batch, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
        except ValueError:
            return None
        return rows if rows.shape == (len(batch), self._width) else None

    def _parse_cell_by_cell(self, batch: list[str]) -> np.ndarray:
        """The batch as (rows, columns), less blank lines, comments and lines of text. Also finds its markers."""
        rows: list[list[float]] = []
        for line_number, line in enumerate(batch, self._lines_read + 1):
            cells = split_cells(line, self._delimiter)
            if not any(cells):
                continue
            if cells[0].startswith(COMMENT_MARKS):
                self._skip(line, line_number)
                continue
            if len(cells) > self._width and any(map(is_value, cells[self._width :])):
                raise TremorscopeError(
                    f"{self._table.name}, line {line_number}: {len(cells)} cells, "
                    f"where the table has {self._width} columns."
                )
            is_cut = not line.endswith("\n") and len(cells) < self._width and not self._is_ragged
            row = None if is_cut else self._parse_row(cells, line_number)
            if row is None:
                self._skip(line, line_number)
                continue
            self._note_bad_cells([cell for cell in cells[self._width :] if cell], line_number)
            self._find_markers(cells, row_number=self._spool.shape[0] + len(rows))
            rows.append(row)
        return np.array(rows).reshape(-1, self._width)

    def _parse_row(self, cells: list[str], line_number: int) -> list[float] | None:
        """One value for each column, NaN where there is none. None for a line with more text than numbers."""
        row = [math.nan] * self._width
        bad_cells = []
        for column, cell in enumerate(cells):
            if cell and column in self._cell_parsers:
                try:
                    row[column] = self._cell_parsers[column](cell)
                except ValueError:
                    bad_cells.append(cell)
        if not bad_cells:
            return row

        value_count = sum(not math.isnan(row[column]) for column in self._cell_parsers.keys() - self._table.categories)
        if len(bad_cells) > value_count:
            return None
        self._note_bad_cells(bad_cells, line_number)
        return row

    def _note_bad_cells(self, cells: list[str], line_number: int) -> None:
        if cells and not self._bad_cell_count:
            self._first_bad_cell = _quoted(cells[0], line_number)
        self._bad_cell_count += len(cells)

    def _skip(self, line: str, line_number: int) -> None:
        if not self._skipped_line_count:
            self._first_skipped_line = _quoted(line.strip(), line_number)
        self._skipped_line_count += 1

    def _find_markers(self, cells: list[str], row_number: int) -> None:
        """Add a marker for each marker column that changes to a new text. A zero stands for no marker."""
        for column, previous in self._last_marker_texts.items():
            text = cells[column] if column < len(cells) else ""
            self._last_marker_texts[column] = text
            if text != previous and not is_empty(text) and text.strip("0.,"):
                self._table.markers.append(RowMarker(row_number, text))


def _quoted(text: str, line_number: int) -> str:
    return f"{text[:_LONGEST_QUOTED_CELL]!r} in line {line_number}"


def _category_of(cell: str, known: list[str]) -> float:
    """The cell's index among the `known` texts, to which it is added while there is room."""
    if cell not in known and len(known) < MOST_CATEGORIES and not is_empty(cell):
        known.append(cell)
    return known.index(cell) if cell in known else math.nan


def _without_unit(cell: str, unit: str, decimal_comma: bool) -> float:
    return to_number(cell.removesuffix(unit).strip(), decimal_comma)


def _filled_cells(rows: list[list[str]], column: int) -> list[str]:
    return [row[column] for row in rows if column < len(row) and not is_empty(row[column])]


def _marker_columns(table: Table) -> list[int]:
    """The columns that are named like `marker` or `event`."""
    name_rows = table.header_rows()[-2:]  # the last may hold units
    return [column for column in range(table.width) if any(is_named_as_marker(row[column]) for row in name_rows)]


def _with_nan_in_empty_cells(batch: list[str], delimiter: str) -> list[str]:
    """The lines with `nan` in each empty cell after the first column, if a few spot checks find any."""
    escaped = re.escape(delimiter)
    empty_cell = re.compile(rf"(?<={escaped}) ?(?={escaped}|\n)")
    checked_lines = batch[:: len(batch) // _LINES_FOR_EMPTY_CELLS + 1]
    if any(map(empty_cell.search, checked_lines)):
        return [empty_cell.sub("nan", line) for line in batch]
    return batch
