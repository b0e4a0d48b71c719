"""Turns printed text and written files into plain values, less what depends on the clock."""

import csv
import hashlib
import json
import re
import subprocess
from pathlib import Path
from typing import Any

from PIL import Image

from .case import INPUT, Case

PIXELS = "pixels"
LARGEST_TABLE_BYTES = 500_000
"""A larger table holds samples, and is compared by its hash."""
PAGE_DPI = 80
MASKS = (
    (re.compile(r"recorded\s\d{4}-\d\d-\d\d\s\d\d:\d\d"), "recorded DATE"),
    (re.compile(r"Recorded [\d.]+ s"), "Recorded SOME s"),  # acquisition runs ahead until it is told to stop
    (re.compile(r"(file exam\.xdf · )\d+:\d\d long"), r"\1SOME long"),  # likewise
)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_text(text: str) -> list[Any]:
    """The lines of a text, with lines of JSON as their values."""
    for pattern, replacement in MASKS:
        text = pattern.sub(replacement, text)
    return [_read_line(line) for line in text.split("\n")]


def _read_line(line: str) -> Any:
    """JSON stays text unless it can be written back the same, so that a change of its layout shows too."""
    try:
        value = json.loads(line)
    except ValueError:
        return line
    return value if json.dumps(value) == line else line


def read_files(case: Case, folder: Path, pictures: Path) -> dict[str, Any]:
    """What a case has left in `folder`, by name. Copies of pictures and pages go to `pictures`."""
    contents: dict[str, Any] = {}
    for path in sorted(folder.iterdir()):
        if path.name in case.timed_files:
            contents[path.name] = _pdf_text(path) if path.suffix == ".pdf" else "written"
        elif path.name != INPUT:
            contents[path.name] = _read_file(path, pictures)
    return contents


def _read_file(path: Path, pictures: Path) -> Any:
    if path.suffix == ".png":
        copy = pictures / path.name
        copy.write_bytes(path.read_bytes())
        return _pixels(copy)
    if path.suffix == ".pdf":
        return {"text": _pdf_text(path), "pages": _pdf_pages(path, pictures)}
    if path.suffix in (".json", ".jsonl"):
        return read_text(path.read_text("utf-8"))
    if path.suffix == ".csv" and path.stat().st_size <= LARGEST_TABLE_BYTES:
        return _table(path)
    return digest(path.read_bytes())


def _pixels(path: Path) -> dict[str, Any]:
    with Image.open(path) as image:
        return {"size": image.size, "mode": image.mode, PIXELS: digest(image.tobytes())}


def _pdf_text(path: Path) -> list[Any]:
    printed = subprocess.run(["pdftotext", "-raw", path, "-"], check=True, capture_output=True, encoding="utf-8")
    return read_text(printed.stdout)


def _pdf_pages(path: Path, pictures: Path) -> list[dict[str, Any]]:
    subprocess.run(["pdftoppm", "-png", "-r", str(PAGE_DPI), path, pictures / path.name], check=True)
    return [_pixels(page) for page in sorted(pictures.glob(f"{path.name}-*.png"))]


def _table(path: Path) -> dict[str, Any]:
    """The cells, and apart from them all that is no number: separators, quotes and line ends."""
    text = path.read_bytes().decode("utf-8")
    rows = [[_read_line(cell) for cell in row] for row in csv.reader(text.splitlines(keepends=True))]
    layout = re.sub(r"[-+.e\d]", "", text)
    return {"rows": rows, "layout": digest(layout.encode())}
