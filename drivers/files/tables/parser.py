"""From lines of text to a `Table`."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from drivers.files.tables.body import parse_body
from drivers.files.tables.layout import find_layout
from drivers.files.tables.table import Table
from drivers.files.tables.text_file import read_lines, whole_rows
from drivers.files.text_encoding import NAME_IT, CodePageGuess

HEAD_LINES = 400
"""The numbers must begin within this many lines, from which the layout and the columns' types are told."""
_HEAD_CHARACTERS = 2**22


def read_table(path: Path, encoding: str | None = None, *, keeps_text: bool = False) -> Table:
    """The table in a text file, whose encoding the user may have named. `keeps_text` is as for `parse_body`."""
    guess = CodePageGuess()
    with closing(read_lines(path, encoding=encoding, guess=guess)) as lines:
        table = parse_table(path.name, lines, keeps_text=keeps_text)
    table.warnings += guess.warnings(path.name, NAME_IT)
    return table


def parse_table(name: str, lines: Iterable[str], *, keeps_text: bool = False) -> Table:
    """The table in `lines`, which have their line ends and are gone through once."""
    remaining = whole_rows(lines)
    head = _take_head(remaining)
    return parse_body(name, find_layout(name, head), head, remaining, keeps_text=keeps_text)


def _take_head(lines: Iterator[str]) -> list[str]:
    head = []
    characters = 0
    for line in islice(lines, HEAD_LINES):
        head.append(line)
        characters += len(line)
        if characters > _HEAD_CHARACTERS:
            break
    return head
