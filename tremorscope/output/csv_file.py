"""Tables for spreadsheets and statistics programs."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from acquire.safe_files import as_text, writing


def write_rows(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """As UTF-8 CSV. A byte-order mark is added only if Excel would need it."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n")
    writer.writerow({key: as_text(key) for key in writer.fieldnames})
    writer.writerows(
        {key: as_text(cell) if isinstance(cell, str) else cell for key, cell in row.items()} for row in rows
    )
    with writing(path) as file:
        file.write(text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig", "replace"))
