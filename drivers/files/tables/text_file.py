"""Text files in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
from collections import Counter
from collections.abc import Generator, Sequence
from pathlib import Path

from acquire.errors import TremorscopeError
from drivers.files.tables.cells import EMPTY, is_value

LONGEST_LINE = 2**20
COMMENT_MARKS = ("#", "%", "//")
SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",", SPACES)


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(2**18)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) > 0.4 * len(head[:4096]) and min(even, odd) < 0.02 * len(head[:4096]):
        return "utf-16-le" if odd > even else "utf-16-be"
    if sum(byte < 9 or 13 < byte < 26 for byte in head[:4096]) > 0.02 * len(head[:4096]):
        raise TremorscopeError(
            f"{path} is neither a text table nor in a format that is known here. See docs/files.md for the list."
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def read_lines(path: Path, longest: int = LONGEST_LINE) -> Generator[str, None, None]:
    """The lines with their ends, so that a last line that was cut can be told."""
    with path.open(encoding=_encoding(path), errors="replace") as file:
        while line := file.readline(longest + 1):
            if len(line) > longest:
                raise TremorscopeError(f"{path} has a line of over {longest} characters. Is it a table?")
            yield line


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without their padding and quotes."""
    line = line.strip() if delimiter == SPACES else line.rstrip("\n")
    if '"' in line:
        try:
            text = line.replace("\t", " ") if delimiter == SPACES else line
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = line.split(delimiter)
    else:
        cells = line.split(None if delimiter == SPACES else delimiter)
    return [cell.strip().strip("\ufeff\x1a").strip("'") for cell in cells]


def find_delimiter(lines: Sequence[str]) -> str:
    """The separator that makes the most values of the lines, and the fewest scraps."""
    sample = [line for line in lines if line.strip() and not line.startswith(COMMENT_MARKS)]
    sample = sample[len(sample) // 2 :][:25]

    def score(delimiter: str) -> tuple[bool, bool, float]:
        rows = [split(line, delimiter) for line in sample]
        cells = [cell for row in rows for cell in row if cell.casefold() not in EMPTY]
        values = sum(map(is_value, cells))
        scraps = sum(not is_value(cell) and any(c.isdigit() for c in cell[:2]) for cell in cells)
        width, rows_of_it = Counter(map(len, rows)).most_common(1)[0]
        return (
            width > 1 and values > 0,
            delimiter in "\t;|" and 2 * rows_of_it > len(rows),
            -scraps / max(1, len(cells)),
        )

    best = max(_DELIMITERS, key=score) if sample else ","
    return best if sample and score(best)[0] else ";"
