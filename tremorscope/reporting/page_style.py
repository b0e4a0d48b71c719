"""What all pages share, whether of text or figures: the paper, the colours, the fonts and the title."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

A4_LANDSCAPE = (11.69, 8.27)
"""Width and height in inches."""
MARGIN = 0.04
"""To the left and the right of all text, as a share of the page's width."""

# Colours that colour-blind readers can tell apart (Okabe and Ito).
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
PINK = "#cc79a7"
VERMILION = "#d55e00"
SKY = "#56b4e9"
COLOURS = (BLUE, ORANGE, GREEN, PINK, VERMILION, SKY)
GREY = "#666666"

_PLOT_AREA = (0.03, 0.045, 0.94, 0.885)
"""Left, bottom, width and height, as shares of the page. It leaves room for the title and the footer."""
_LONGEST_TITLE = 109
"""In characters."""
_FALLBACK_FONTS = (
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
    """DejaVu Sans, which comes with matplotlib, and for the scripts that it lacks whatever the system has."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fallbacks = [name for name in _FALLBACK_FONTS if name in installed]
    return ["DejaVu Sans", *fallbacks]


@contextmanager
def style() -> Iterator[None]:
    """The matplotlib settings under which a page must be both drawn and saved."""
    settings: Any = {
        "text.parse_math": False,  # users' labels may hold `$`
        "font.family": _fonts(),
        "font.size": 8.5,
        "pdf.fonttype": 42,  # TrueType, so that the text can be searched and copied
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
    """An A4 page with nothing but its title, which is cut if it is too long."""
    if len(title) > _LONGEST_TITLE:
        title = title[:_LONGEST_TITLE] + "…"
    page = Figure(figsize=A4_LANDSCAPE, layout="constrained")
    page.get_layout_engine().set(rect=_PLOT_AREA)  # type: ignore[call-arg, union-attr]
    page.text(MARGIN, 0.95, title, fontsize=13, fontweight="bold")
    return page
