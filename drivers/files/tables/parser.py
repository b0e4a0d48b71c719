"""Finds the table in a text file: what stands above it, its names and units, and its numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice

import numpy as np

from acquire.channels.labels import words
from acquire.errors import TremorscopeError
from acquire.xdf.stream_xml import MOST_CHANNELS
from drivers.files.matrix import Rows, Spool
from drivers.files.tables.cells import EMPTY, ClockColumn, is_clock, is_number, is_value, to_number, uses_decimal_comma
from drivers.files.tables.text_file import COMMENT_MARKS, SPACES, find_delimiter, split
from drivers.files.tables.time_column import is_time

_HEAD_LINES = 400
_HEAD_CHARACTERS = 2**22
_BATCH_CELLS = 2**16
_MARKER_WORDS = {
    "marker",
    "markers",
    "event",
    "events",
    "annotation",
    "annotations",
    "note",
    "notes",
    "comment",
    "condition",
    "label",
}


@dataclass
class Sheet:
    """A table's numbers, with the lines above them. Text and empty cells are NaN."""

    name: str
    above: list[str]
    delimiter: str
    rows: Rows
    clock_columns: set[int] = field(default_factory=set)
    """Dates and times of day, read as seconds."""
    text_columns: set[int] = field(default_factory=set)
    notes: list[tuple[int, str]] = field(default_factory=list)
    """(row, text) wherever a marker column changes to a new text."""
    warnings: list[str] = field(default_factory=list)

    def header_rows(self) -> list[list[str]]:
        """The lines above the numbers that have a cell for each column, nearest last."""
        width, rows = self.rows.shape[1], []
        for line in self.above:
            line = line.lstrip("#%/")
            cells = split(line, self.delimiter)
            if self.delimiter == SPACES and len(cells) != width:
                cells = _spaced_names(line, width)
            while len(cells) > width and not cells[-1]:
                cells.pop()
            if len(cells) <= width and 2 * len(cells) > width and any(cells):
                rows.append(cells + [""] * (width - len(cells)))
        return rows


def _spaced_names(line: str, width: int) -> list[str]:
    """Names that hold spaces, in a table that is separated by spaces."""
    padded = re.split(r"\s{2,}|\t", line.strip())
    return padded if len(padded) == width else re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", line)


def read_sheet(name: str, lines: Iterable[str]) -> Sheet:
    remaining = iter(lines)
    head: list[str] = []
    size = 0
    for line in islice(remaining, _HEAD_LINES):
        head.append(line)
        if (size := size + len(line)) > _HEAD_CHARACTERS:
            break
    delimiter = find_delimiter(head)
    first, width = _first_row(name, [split(line, delimiter) for line in head])
    above = [line.rstrip("\n") for line in head[:first] if line.strip(" \t\n;,")]
    if (
        delimiter == ","
        and width == 2
        and above
        and "," not in above[-1]
        and not re.search(r"[.\s]", "".join(map(str.strip, head[first:])))
    ):
        delimiter, width = ";", 1  # one column, with decimal commas
    named = len(split(above[-1], delimiter)) if above and delimiter != SPACES else 0
    if delimiter == "," and 1 < named <= width / 1.5 and "." not in "".join(head[first:]):
        raise TremorscopeError(
            f"{name} has {named} names over {width} columns: commas seem to mark both columns and decimals. "
            "Save it with semicolons between the columns, or with decimal points."
        )
    return read_body(name, above, delimiter, width, head[first:], chain(head[first:], remaining), first)


def read_body(
    name: str, above: list[str], delimiter: str, width: int, head: list[str], lines: Iterator[str], skipped: int
) -> Sheet:
    """`head` repeats the first of the `lines`, which begin after `skipped` others."""
    spool = Spool(width)
    sheet = Sheet(name, above, delimiter, spool)
    _Body(sheet, head, skipped).read(lines, spool)
    return sheet


def _first_row(name: str, rows: list[list[str]]) -> tuple[int, int]:
    """Where the numbers begin, and how many columns they have."""
    counts = [0 if row and row[0].startswith(COMMENT_MARKS) else sum(map(is_value, row)) for row in rows]
    filled = [index for index, count in enumerate(counts) if count]
    if not filled:
        raise TremorscopeError(f"{name} holds no rows of numbers, so there is nothing to read.")
    later = [rows[index] for index in filled[len(filled) // 2 :]]
    lengths = Counter(len(row) for row in later)
    width = max(length for length, count in lengths.items() if count >= 0.02 * len(later))
    if width > 2 * MOST_CHANNELS:
        raise TremorscopeError(
            f"{name} has {width} columns, and the limit is {2 * MOST_CHANNELS}. Are the channels in rows?"
        )
    numeric = {column for row in later for column, cell in enumerate(row) if is_value(cell)}
    fewest = min(sum(map(is_value, row)) for row in later)

    def is_data(index: int) -> bool:
        cells = [cell for column, cell in enumerate(rows[index]) if column in numeric]
        texts = [cell for cell in cells if not is_value(cell) and cell.casefold() not in EMPTY]
        return 2 * counts[index] > fewest and len(texts) < counts[index] and not any(map(is_time, texts))

    def is_header(index: int) -> bool:
        return 2 * sum(
            bool(cell) and not is_value(cell) for column, cell in enumerate(rows[index]) if column in numeric
        ) >= len(numeric)

    data = [index for index in filled if is_data(index)] or filled
    # A number in the preamble is no row of data: the data follow the header, and go on for a few lines.
    is_row = set(data)
    first = next(
        (i for i in data if not any(is_header(j) for j in range(i + 1, min(i + 4, len(rows) - 2)) if j not in is_row)),
        data[0],
    )
    return first, max(width, len(rows[first]))


class _Body:
    """Parses the rows: by NumPy where a batch is clean, else cell by cell."""

    def __init__(self, sheet: Sheet, head: list[str], skipped: int) -> None:
        self._sheet, self._line = sheet, skipped
        self._width = width = sheet.rows.shape[1]
        rows = [split(line, sheet.delimiter) for line in head if not line.startswith(COMMENT_MARKS)]
        columns = [[row[c] for row in rows if c < len(row) and row[c].casefold() not in EMPTY] for c in range(width)]
        self._comma = uses_decimal_comma(cell for cells in columns[:64] for cell in cells[:100])
        self._parsers: dict[int, Callable[[str], float]] = {}
        names = (
            next(iter(sheet.header_rows()[-2:]), [""] * width),
            next(iter(sheet.header_rows()[-1:]), [""] * width),
        )
        self._markers = {c: "" for c in range(width) if any(_MARKER_WORDS.intersection(words(row[c])) for row in names)}
        for column, cells in enumerate(columns):
            cells = cells[:40]
            if 2 * sum(map(is_clock, cells)) > len(cells):
                sheet.clock_columns.add(column)
                self._parsers[column] = ClockColumn()
            elif 2 * sum(map(is_number, cells)) < len(cells) or column in self._markers:
                sheet.text_columns.add(column)
            else:
                self._parsers[column] = partial(to_number, decimal_comma=self._comma)
        self._bad_cells: list[str] = []
        self._bad_count = self._odd_rows = 0
        self._is_ragged = len({len(row) for row in rows[:-1] if any(row)}) > 1

    def read(self, lines: Iterator[str], spool: Spool) -> None:
        sheet = self._sheet
        while batch := list(islice(lines, max(1, _BATCH_CELLS // self._width))):
            rows = self._parse_clean(batch)
            spool.append(self._parse_cells(batch) if rows is None else rows)
            self._line += len(batch)
        if self._bad_count:
            sheet.warnings.append(
                f"{sheet.name}: {self._bad_count} cells hold no number and were left out, first {self._bad_cells[0]}."
            )
        if self._odd_rows:
            sheet.warnings.append(f"{sheet.name}: {self._odd_rows} lines of text, or cut short, were skipped.")

    def _parse_clean(self, batch: list[str]) -> np.ndarray | None:
        sheet = self._sheet
        if (
            sheet.clock_columns
            or sheet.text_columns
            or not batch[0].strip()
            or (self._comma and any("." in line for line in batch))
        ):
            return None
        if self._comma and sheet.delimiter != ",":
            batch = [line.replace(",", ".") for line in batch]
        if sheet.delimiter != SPACES:
            empty = re.compile(rf"(?<={re.escape(sheet.delimiter)}) ?(?={re.escape(sheet.delimiter)}|\n)")
            batch = (
                [empty.sub("nan", line) for line in batch]
                if any(map(empty.search, batch[:: len(batch) // 4 + 1]))
                else batch
            )
        try:
            rows = np.loadtxt(
                batch,
                delimiter=None if sheet.delimiter == SPACES else sheet.delimiter,
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None
        return rows if rows.shape == (len(batch), self._width) else None

    def _parse_cells(self, batch: list[str]) -> np.ndarray:
        sheet = self._sheet
        rows: list[list[float]] = []
        for number, line in enumerate(batch, self._line + 1):
            cells = split(line, sheet.delimiter)
            if not any(cells) or cells[0].startswith(COMMENT_MARKS):
                continue
            if any(cells[self._width :]) and any(map(is_value, cells[self._width :])):
                raise TremorscopeError(
                    f"{sheet.name}, line {number}: {len(cells)} cells, where the table has {self._width} columns."
                )
            row, bad = [math.nan] * self._width, []
            for column, cell in enumerate(cells[: self._width]):
                if cell and column in self._parsers:
                    try:
                        row[column] = self._parsers[column](cell)
                    except ValueError:
                        bad.append(cell)
            is_cut = not line.endswith("\n") and len(cells) < self._width and not self._is_ragged
            if is_cut or len(bad) > sum(value == value for value in row):
                self._odd_rows += 1
                continue
            self._bad_count += len(bad)
            self._bad_cells = self._bad_cells or [f"{cell[:40]!r} in line {number}" for cell in bad]
            self._note_markers(cells, sheet.rows.shape[0] + len(rows))
            rows.append(row)
        return np.array(rows).reshape(-1, self._width)

    def _note_markers(self, cells: list[str], row: int) -> None:
        for column, previous in self._markers.items():
            text = self._markers[column] = cells[column] if column < len(cells) else ""
            if text != previous and text.casefold() not in EMPTY and text.strip("0.,"):
                self._sheet.notes.append((row, text))
