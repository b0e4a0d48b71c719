"""A report's paper, and the blocks that its pages are made of. ReportLab breaks the lines and the pages."""

import io
from collections.abc import Sequence
from typing import BinaryIO

from matplotlib.figure import Figure
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, Image, KeepInFrame, PageTemplate, Paragraph, Table

from tremorscope._version import __version__
from tremorscope.reporting.page_style import GREY, REPORT_WIDTH_MM, VERMILION, spell_out_missing
from tremorscope.reporting.pdf.lettering import BOLD, MISSING_GLYPHS, REGULAR, Lettering

WIDTH = REPORT_WIDTH_MM * mm
HEIGHT = 263 * mm
"""Of the text on a page, in points, as all lengths here are."""
_LEFT = (A4[0] - WIDTH) / 2
_BOTTOM = 20 * mm
_NOTICE = "is research software and no medical device: it describes findings, not a diagnosis."
_NO_PADDING = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
_DOTS_PER_INCH = 200
_CELL_PADDING = 3.0
_LONGEST_CELL = 160
"""In characters. A row must fit on a page."""
_WIDEST_COLUMN = 0.3 * WIDTH
"""What a column asks for at most, however long its text."""


def _style(name: str, size: float, **options: object) -> ParagraphStyle:
    return ParagraphStyle(name, **{"fontName": REGULAR, "fontSize": size, "leading": 1.28 * size, **options})  # type: ignore[arg-type]


TITLE = _style("title", 16, fontName=BOLD, spaceAfter=4)
HEADING = _style("heading", 10.5, fontName=BOLD, spaceBefore=7, spaceAfter=2.5, keepWithNext=True)
BODY = _style("body", 8.2, spaceAfter=2.5)
WARNING = _style("warning", 8.2, spaceAfter=2.5, textColor=colors.HexColor(VERMILION))
SMALL = _style("small", 7, spaceAfter=2)
NOTE = _style("note", 6.5, spaceBefore=2, spaceAfter=2, textColor=colors.HexColor(GREY))
_CELL = _style("cell", 7)
_HEADER_CELL = _style("header cell", 6.5, fontName=BOLD)


class Document:
    """Makes the blocks of one report, and writes them."""

    def __init__(self) -> None:
        self._lettering = Lettering()

    @property
    def warnings(self) -> list[str]:
        """On the blocks so far."""
        return [MISSING_GLYPHS] if self._lettering.lacks_glyphs else []

    def text(self, text: str, style: ParagraphStyle = BODY, *, lead_in: str = "") -> Paragraph:
        """A paragraph, which begins with any `lead_in` in bold."""
        opening = f"<b>{self._lettering.markup(lead_in)}</b> " if lead_in else ""
        return Paragraph(opening + self._lettering.markup(text), style)

    def table(self, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
        """As wide as the page. A column that is empty throughout is left out."""
        kept = [column for column in range(len(headers)) if any(row[column] for row in rows)] or [0]
        cells = [[self.text(headers[column], _HEADER_CELL) for column in kept]]
        cells += [[self.text(_cut(row[column]), _CELL) for column in kept] for row in rows]
        wanted = [_wanted_width(column) for column in zip(*cells, strict=True)]
        table = Table(cells, colWidths=[WIDTH * each / sum(wanted) for each in wanted], repeatRows=1, spaceAfter=2)
        table.setStyle(
            [
                ("VALIGN", (0, 0), (-1, -1), "TOP"),
                ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
                ("LINEBELOW", (0, 0), (-1, 0), 0.6, colors.black),
                ("ROWBACKGROUNDS", (0, 1), (-1, -1), [colors.white, colors.HexColor("#f2f2f2")]),
                *((f"{side}PADDING", (0, 0), (-1, -1), _CELL_PADDING) for side in ("LEFT", "RIGHT")),
                *((f"{side}PADDING", (0, 0), (-1, -1), 1.2) for side in ("TOP", "BOTTOM")),
            ]
        )
        return table

    def write(self, blocks: list[Flowable], file: BinaryIO, *, whose: str, simulated: bool) -> None:
        """Lay the blocks out. Every page says `whose` report it is."""
        notice = f"tremorscope {__version__} {_NOTICE}"
        footer = self.text(f"{_cut(whose)}\n{notice}", NOTE, lead_in="SIMULATED DATA." if simulated else "")

        def draw_footer(canvas: Canvas, template: BaseDocTemplate) -> None:
            footer.wrapOn(canvas, WIDTH - 10 * mm, _BOTTOM)
            footer.drawOn(canvas, _LEFT, 10 * mm)
            canvas.setFont(REGULAR, NOTE.fontSize)
            canvas.drawRightString(_LEFT + WIDTH, 10 * mm + 2, str(template.page))

        frame = Frame(_LEFT, _BOTTOM, WIDTH, HEIGHT, leftPadding=0, bottomPadding=0, rightPadding=0, topPadding=0)
        pages = [PageTemplate(frames=[frame], onPage=draw_footer)]
        about = {"title": "Tremor report", "creator": "tremorscope", "author": "", "subject": ""}
        BaseDocTemplate(file, pagesize=A4, pageTemplates=pages, initialFontName=REGULAR, **about).build(blocks)  # type: ignore[arg-type]


def picture(figure: Figure) -> Image:
    """A finished figure, as wide as the page."""
    spell_out_missing(figure)
    width_inches, height_inches = figure.get_size_inches()
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=_DOTS_PER_INCH, pil_kwargs={"compress_level": 1})
    content.seek(0)
    return Image(content, WIDTH, WIDTH * height_inches / width_inches)


def height_of(blocks: Sequence[Flowable]) -> float:
    """The room that they take at most, one under the other."""
    return sum(each.getSpaceBefore() + each.wrap(WIDTH, 100 * HEIGHT)[1] + each.getSpaceAfter() for each in blocks)


def as_many_as_fit(blocks: Sequence[Flowable], room: float) -> list[Flowable]:
    """The first of the blocks."""
    fitting = []
    for block in blocks:
        room -= height_of([block])
        if room < 0:
            break
        fitting.append(block)
    return fitting


def within_one_page(blocks: list[Flowable]) -> Flowable:
    """The blocks as one that is never split. It begins a new page if need be, and shrinks if it is longer than one."""
    return Table(
        [[KeepInFrame(WIDTH, HEIGHT - 1, blocks, mode="shrink")]],
        colWidths=[WIDTH],
        style=_NO_PADDING,
        spaceBefore=HEADING.spaceBefore,
    )


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"


def _wanted_width(column: Sequence[Paragraph]) -> float:
    """That of its longest cell on one line, or of its header's longest word."""
    header, *cells = column
    for cell in cells:
        cell.wrap(100 * WIDTH, HEIGHT)
    longest = max((width for cell in cells if cell.text for width in cell.getActualLineWidths0()), default=0.0)
    return min(_WIDEST_COLUMN, max(header.minWidth(), longest)) + 2 * _CELL_PADDING + 1
