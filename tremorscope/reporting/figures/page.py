"""What all figures share: the page, the colours, and text that stays text."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from acquire.errors import TremorscopeError
from acquire.safe_files import writing

A4_LANDSCAPE = (11.69, 8.27)
BLUE, ORANGE, GREEN, PINK, VERMILION, SKY, GREY = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
    "#666666",
)
COLOURS = (BLUE, ORANGE, GREEN, PINK, VERMILION, SKY)
_WIDE_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Arial Unicode MS",
    "WenQuanYi Micro Hei",
    "Droid Sans Fallback",
    "Nirmala UI",
    "Noto Sans Devanagari",
)


@cache
def _fonts() -> list[str]:
    """DejaVu Sans comes with matplotlib. For the scripts that it lacks, use what the system has."""
    present = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in present)]


@contextmanager
def style() -> Iterator[None]:
    """Users' labels may hold `$`, so nothing is read as mathematics."""
    settings: Any = {
        "text.parse_math": False,
        "font.family": _fonts(),
        "font.size": 8.5,
        "pdf.fonttype": 42,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 9.5,
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "legend.frameon": False,
        "legend.fontsize": 7.5,
        "lines.linewidth": 1.2,
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_page(title: str) -> Figure:
    figure = Figure(figsize=A4_LANDSCAPE, layout="constrained")
    figure.get_layout_engine().set(rect=(0.03, 0.045, 0.94, 0.885))  # type: ignore[call-arg, union-attr]
    figure.text(0.04, 0.95, title if len(title) < 110 else title[:109] + "…", fontsize=13, fontweight="bold")
    return figure


def check_format(path: Path) -> None:
    if path.suffix.casefold() not in (".png", ".pdf", ".svg"):
        raise TremorscopeError(f"A figure's name must end in .png, .pdf or .svg; got {path}.")


def save(figure: Figure, path: Path) -> None:
    with writing(path) as file:
        figure.savefig(file, format=path.suffix[1:].casefold(), dpi=130)
