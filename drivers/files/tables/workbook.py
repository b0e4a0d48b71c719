"""Excel workbooks. Each sheet is read as a table, and several sheets are joined."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.formats import join
from drivers.files.read_options import ReadOptions
from drivers.files.tables.column_labels import labels_of
from drivers.files.tables.parser import Sheet, read_sheet
from drivers.files.tables.reader import table_recording

LARGEST_BYTES = 2**32
_FEWEST_ROWS = 20
"""A shorter sheet beside a longer one holds notes, not samples."""


def open_workbook(path: Path, options: ReadOptions) -> Recording:
    sheets = _read_sheets(path)
    long = [sheet for sheet in sheets if sheet.rows.shape[0] >= _FEWEST_ROWS] or sheets[:1]
    if not long:
        raise TremorscopeError(f"{path} holds no rows of numbers, so there is nothing to read.")
    if len(long) == 1:
        long[0].name = path.name
    return join([table_recording(sheet, labels_of(sheet), options) for sheet in long])


def _read_sheets(path: Path) -> list[Sheet]:
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            entries = zipfile.ZipFile(file).infolist()
            if not any(entry.filename.startswith("xl/") for entry in entries):
                raise TremorscopeError(f"{path} is an archive. Unpack it, and open the tables in it with --join.")
            if sum(entry.file_size for entry in entries) > LARGEST_BYTES:
                raise TremorscopeError(f"{path} unpacks to over {LARGEST_BYTES >> 30} GB, which is the limit.")
            return [
                read_sheet(f"{page.title}{path.suffix}", _lines(page))
                for page in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
                if _has_numbers(page)
            ]
    except TremorscopeError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise TremorscopeError(f"{path} cannot be read as an Excel workbook ({error}).") from None


def _has_numbers(page: Any) -> bool:
    page.reset_dimensions()  # many programs state a wrong size
    rows = page.iter_rows(max_row=400, values_only=True)
    return any(_text(cell).lstrip("-")[:1].isdigit() for row in rows for cell in row)


def _lines(page: Any) -> Iterator[str]:
    return ("\t".join(map(_text, row)) + "\n" for row in page.iter_rows(values_only=True))


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime | datetime.time):
        return cell.isoformat()
    return "" if cell is None else " ".join(str(cell).replace('"', "").split())
