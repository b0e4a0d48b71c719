"""Prints lines and tables. Users' labels stay plain text: nothing in them is read as markup."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_REDIRECTED_WIDTH = 400
"""In characters: so wide that no row of a table is folded in a file or a pipe."""


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not console.is_terminal:
        console.width = _REDIRECTED_WIDTH
    return console


def print_line(text: str = "") -> None:
    """Print one line, however long."""
    _console().print(text)


def print_paragraph(text: str) -> None:
    """Print an empty line, and then text that is wrapped between words."""
    _console().print(f"\n{text}", soft_wrap=False)


def print_heading(text: str) -> None:
    """Print a bold line, and an empty one."""
    _console().print(f"{text}\n", style="bold")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table and an empty line, or nothing if there are no rows."""
    table = Table(*headers, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows:
        table.add_row(*map(Text, row))
    if table.row_count:
        _console().print(table, soft_wrap=False)
        print_line()


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        _console(stderr=True).print(f"Warning: {warning}")
