"""Saves one figure as a file of its own."""

from pathlib import Path

from matplotlib.figure import Figure

from acquire.errors import TremorscopeError
from acquire.safe_files import writing
from tremorscope.reporting.page_style import spell_out_missing

_DOTS_PER_INCH = 130


def check_format(path: Path) -> None:
    """Refuse a name that `save` cannot write, so that this is known before a long analysis."""
    if path.suffix.casefold() not in (".png", ".pdf", ".svg"):
        raise TremorscopeError(f"A figure's name must end in .png, .pdf or .svg; got {path}.")


def save(figure: Figure, path: Path) -> None:
    """Write a new file in the format that its suffix names. Call this within `page_style.style()`."""
    file_format = path.suffix.removeprefix(".").casefold()
    spell_out_missing(figure)
    with writing(path) as file:
        figure.savefig(file, format=file_format, dpi=_DOTS_PER_INCH)
