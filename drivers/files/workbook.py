"""Excel workbooks. Each sheet is read as a text table would be, and several sheets are joined."""

import datetime
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NoReturn

from acquire.errors import TremorscopeError, listing
from acquire.recordings.base import Recording
from drivers.files.joining import join
from drivers.files.read_options import ReadOptions
from drivers.files.tables.column_labels import labels_of
from drivers.files.tables.parser import HEAD_LINES, parse_table
from drivers.files.tables.reader import table_recording
from drivers.files.tables.table import Table

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_MOST_UNPACKED_GB = 4
_FEWEST_ROWS = 20
"""A shorter sheet beside a longer one holds notes, not samples."""


def open_workbook(path: Path, options: ReadOptions) -> Recording:
    """The recording in an .xlsx file. If it has several sheets of samples, their streams are named after them."""
    tables, without_numbers = _read_tables(path)
    if not tables:
        raise TremorscopeError(f"{path} holds no rows of numbers, so there is nothing to read.")
    with_samples = [table for table in tables if table.rows.shape[0] >= _FEWEST_ROWS] or tables[:1]
    if len(with_samples) == 1:
        with_samples[0].name = path.name
    recording = join([table_recording(table, labels_of(table), options) for table in with_samples])
    left_out = [Path(table.name).stem for table in tables if table not in with_samples] + without_numbers
    if left_out:
        recording.warnings.append(f"{path.name}: sheets left out, since they hold no samples: {listing(left_out)}.")
    return recording


def refuse_old_workbook(path: Path, options: ReadOptions) -> NoReturn:
    """Stands in for a reader of .xls files, and says what to do instead."""
    raise TremorscopeError(f"{path} is in Excel's old format. Save it as .xlsx or .csv.")


def _read_tables(path: Path) -> tuple[list[Table], list[str]]:
    """A table for each sheet that holds numbers, and the titles of the others that are not empty."""
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _check_archive(path, file)
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
            tables = []
            without_numbers = []
            for sheet in sheets:
                sheet.reset_dimensions()  # many programs state a wrong size
                if _has_numbers(sheet):
                    tables.append(parse_table(f"{sheet.title}{path.suffix}", _as_lines(sheet), keeps_text=True))
                elif any(line.strip() for line in islice(_as_lines(sheet), HEAD_LINES)):
                    without_numbers.append(sheet.title)
            return tables, without_numbers
    except TremorscopeError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise TremorscopeError(f"{path} cannot be read as an Excel workbook ({error}).") from None


def _check_archive(path: Path, file: BinaryIO) -> None:
    """A workbook is a zip archive. Refuse any other archive, and one that is too large, before unpacking it."""
    entries = zipfile.ZipFile(file).infolist()
    if not any(entry.filename.startswith("xl/") for entry in entries):
        raise TremorscopeError(f"{path} is an archive. Unpack it, and open the tables in it with --join.")
    if sum(entry.file_size for entry in entries) > _MOST_UNPACKED_GB * 2**30:
        raise TremorscopeError(f"{path} unpacks to over {_MOST_UNPACKED_GB} GB, which is the limit.")


def _has_numbers(sheet: "ReadOnlyWorksheet") -> bool:
    """Whether any cell near the top begins like a number."""
    for row in sheet.iter_rows(max_row=HEAD_LINES, values_only=True):
        for cell in row:
            unsigned = _as_text(cell).lstrip("-")
            if unsigned[:1].isdigit():
                return True
    return False


def _as_lines(sheet: "ReadOnlyWorksheet") -> Iterator[str]:
    """The sheet as lines of tab-delimited text."""
    for row in sheet.iter_rows(values_only=True):
        yield "\t".join(map(_as_text, row)) + "\n"


def _as_text(cell: object) -> str:
    """A cell's value, in quotes if it has any, or tabs or line ends, which would disturb the parser."""
    if cell is None:
        return ""
    if isinstance(cell, datetime.datetime | datetime.time):
        return cell.isoformat()
    text = unicodedata.normalize("NFC", str(cell)).strip()
    if any(character in text for character in '"\t\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text
