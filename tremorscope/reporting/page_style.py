"""What all figures share: the paper, the colours, the fonts and the title."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.text import Text

from tremorscope.reporting.fonts import families, showable

A4_LANDSCAPE = (11.69, 8.27)
"""Width and height in inches."""
REPORT_WIDTH_MM = 180.0
"""Of the text and the figures of a report."""
MM_PER_INCH = 25.4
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
_SMALL_PLOTS = {
    "font.size": 6.5,
    "axes.titlesize": 7,
    "axes.titlepad": 3,
    "axes.labelpad": 1.5,
    "axes.linewidth": 0.6,
    "legend.fontsize": 6,
    "lines.linewidth": 1.0,
    **{f"{axis}tick.major.{what}": 2 for axis in "xy" for what in ("size", "pad")},
}


@contextmanager
def style(*, for_report: bool = False) -> Iterator[None]:
    """The matplotlib settings under which a figure must be both drawn and saved."""
    settings: Any = {
        "text.parse_math": False,  # users' labels may hold `$`
        "font.family": families(),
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
    if for_report:
        settings |= _SMALL_PLOTS
    with matplotlib.rc_context(settings):
        yield


def spell_out_missing(figure: Figure) -> None:
    """Replace the characters that no font has. Call this when the figure is complete."""
    for text in figure.findobj(Text):
        text.set_text(showable(text.get_text()))


def new_page(title: str) -> Figure:
    """An A4 page with nothing but its title, which is cut if it is too long."""
    if len(title) > _LONGEST_TITLE:
        title = title[:_LONGEST_TITLE] + "…"
    page = Figure(figsize=A4_LANDSCAPE, layout="constrained")
    page.get_layout_engine().set(rect=_PLOT_AREA)  # type: ignore[call-arg, union-attr]
    page.text(MARGIN, 0.95, title, fontsize=13, fontweight="bold")
    return page


def new_strip(height_mm: float) -> Figure:
    """An empty figure as wide as a report's text."""
    return Figure(figsize=(REPORT_WIDTH_MM / MM_PER_INCH, height_mm / MM_PER_INCH))


def short_name(name: str, longest: int = 24) -> str:
    """A user's name for something, cut in the middle to fit above a small plot."""
    if len(name) <= longest:
        return name
    return f"{name[: longest // 2]}…{name[-(longest // 2 - 1) :]}"
