"""CSV files for spreadsheets and statistics programs."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from acquire.safe_files import escape_formula, writing


def write_rows(path: Path, rows: Sequence[Mapping[str, object]], columns: Sequence[str] | None = None) -> None:
    """Write a new CSV file in UTF-8, with these `columns`, or else with each key in the order of its first appearance.

    A row leaves the columns that it lacks empty. Text is guarded against being read as a formula.
    """
    columns = columns or list(dict.fromkeys(key for row in rows for key in row))
    table = io.StringIO()
    writer = csv.DictWriter(table, columns, lineterminator="\n")
    writer.writerow({column: escape_formula(column) for column in columns})
    for row in rows:
        writer.writerow({column: _guarded(cell) for column, cell in row.items()})

    text = table.getvalue()
    encoding = "utf-8" if text.isascii() else "utf-8-sig"  # without the byte-order mark, Excel garbles other letters
    with writing(path) as file:
        file.write(text.encode(encoding, "replace"))


def _guarded(cell: object) -> object:
    return escape_formula(cell) if isinstance(cell, str) else cell
