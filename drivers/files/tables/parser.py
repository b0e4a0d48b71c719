"""From lines of text to a `Table`."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from drivers.files.tables.body import parse_body
from drivers.files.tables.layout import find_layout
from drivers.files.tables.table import Table
from drivers.files.tables.text_file import read_lines

HEAD_LINES = 400
"""The numbers must begin within this many lines, from which the layout and the columns' types are told."""
_HEAD_CHARACTERS = 2**22


def read_table(path: Path) -> Table:
    """The table in a text file."""
    with closing(read_lines(path)) as lines:
        return parse_table(path.name, lines)


def parse_table(name: str, lines: Iterable[str]) -> Table:
    """The table in `lines`, which have their line ends and are gone through once."""
    remaining = iter(lines)
    head = _take_head(remaining)
    return parse_body(name, find_layout(name, head), head, remaining)


def _take_head(lines: Iterator[str]) -> list[str]:
    head = []
    characters = 0
    for line in islice(lines, HEAD_LINES):
        head.append(line)
        characters += len(line)
        if characters > _HEAD_CHARACTERS:
            break
    return head
