"""Text and tables that run down A4 pages and on to the next. Lengths are in points, and heights count upwards."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from tremorscope.reporting.page_style import A4_LANDSCAPE, MARGIN, new_page

_POINTS_PER_INCH = 72
_PAGE_WIDTH_PT, _PAGE_HEIGHT_PT = (_POINTS_PER_INCH * inches for inches in A4_LANDSCAPE)
_LEFT_PT = MARGIN * _PAGE_WIDTH_PT
_TOP_PT = 0.935 * _PAGE_HEIGHT_PT
_BOTTOM_PT = 0.06 * _PAGE_HEIGHT_PT
_TEXT_WIDTH_PT = _PAGE_WIDTH_PT - 2 * _LEFT_PT
_LEADING = 1.32
"""The distance between lines, in font sizes."""
_MEASURING_SIZE_PT = 100
"""Characters are measured this large, so that rounding does not count."""

_HEADING_SIZE_PT = 10
_HEADING_HEIGHT_PT = 19
_ROOM_FOR_HEADING_PT = 50
"""Enough for a few lines too, so that a heading never ends a page."""

_WIDEST_COLUMN_PT = 150
"""The most that a column may ask for. Longer cells are wrapped."""
_COLUMN_GAP_PT = 8
_CELL_INDENT_PT = 3
_CELL_MARGINS_PT = 5
"""To the left and the right together."""
_ROW_PADDING_PT = 3.5
_ROOM_FOR_ROW_LINES = 3
"""A row goes on a new page, under the headers again, unless this many lines are left."""
_HEADER_FILL = "#d9dee5"
_BAND_FILL = "#f0f2f5"


@lru_cache(maxsize=4096)
def _character_width(character: str, bold: bool) -> float:
    """How far a character moves the pen, in font sizes. It is measured between two bars, so that a space counts."""
    font = FontProperties(size=_MEASURING_SIZE_PT, weight="bold" if bold else "normal")
    with_character, _, _ = text_to_path.get_text_width_height_descent(f"|{character}|", font, False)
    bars_alone, _, _ = text_to_path.get_text_width_height_descent("||", font, False)
    return (with_character - bars_alone) / _MEASURING_SIZE_PT


def _text_width(text: str, size: float, bold: bool) -> float:
    return size * sum(_character_width(character, bold) for character in text)


def wrap(text: str, size: float, bold: bool, room: float, indent: float = 0.0) -> list[str]:
    """The text as one or more lines no wider than `room`, of which the first is `indent` shorter.

    A word that is wider than a line is broken. Characters that cannot be printed count as spaces.
    """
    printable = "".join(character if character.isprintable() else " " for character in text)
    lines = [""]
    for word in printable.split():
        room_in_line = room - indent if len(lines) == 1 else room
        fits = _text_width(f"{lines[-1]} {word}".strip(), size, bold) <= room_in_line
        new_line_helps = bool(lines[-1] or indent)
        if not fits and new_line_helps:
            lines.append("")
        addition = f" {word}" if lines[-1] else word
        for character in addition:
            if lines[-1] and _text_width(lines[-1] + character, size, bold) > room:
                lines.append("")
            lines[-1] += character
    return lines


class TextFlow:
    """Sets headings, paragraphs and tables one below the other, on as many pages as they need.

    Each page is handed to `finish_page` when it is full, and the last one by `close`.
    """

    def __init__(self, title: str, finish_page: Callable[[Figure], None]) -> None:
        self._title = title
        self._finish_page = finish_page
        self._page = new_page(title)
        self._height_pt = _TOP_PT
        """Where the page's free space begins."""

    def close(self) -> None:
        """Hand over the last page."""
        self._finish_page(self._page)

    def heading(self, text: str) -> None:
        """Add one line in large bold type."""
        self._make_room(_ROOM_FOR_HEADING_PT)
        self._height_pt -= _HEADING_HEIGHT_PT
        self._put_text(text, 0, self._height_pt + 2, _HEADING_SIZE_PT, bold=True)

    def paragraph(self, text: str, lead_in: str = "", *, size: float = 8.0, colour: str = "black") -> None:
        """Add wrapped text. `lead_in` is set in bold before it, and the text goes on in the same line."""
        bold_lines = wrap(lead_in, size, True, _TEXT_WIDTH_PT)
        shared_row = len(bold_lines) - 1
        indent = _text_width(bold_lines[-1], size, True) + size / 2 if lead_in else 0.0
        plain_lines = [""] * shared_row + wrap(text, size, False, _TEXT_WIDTH_PT, indent)
        line_height = size * _LEADING
        for row, plain_line in enumerate(plain_lines):
            self._make_room(line_height)
            self._height_pt -= line_height
            bold_line = bold_lines[row] if row <= shared_row else ""
            self._put_text(bold_line, 0, self._height_pt, size, bold=True)
            self._put_text(plain_line, indent if row == shared_row else 0.0, self._height_pt, size, colour=colour)
        self._height_pt -= 1

    def table(self, headers: Sequence[str], rows: Sequence[Sequence[str]], size: float = 7.5) -> None:
        """Add a table as wide as the page, less its empty columns.

        Consecutive rows with the same first cell make a band, which shows that cell once. Every other band is shaded.
        """
        filled_columns = [column for column in range(len(headers)) if any(row[column] for row in rows)]
        headers = [headers[column] for column in filled_columns]
        rows = [[row[column] for column in filled_columns] for row in rows]
        widths = _column_widths(headers, rows, size)

        self._put_row(headers, widths, size, _HEADER_FILL, bold=True)
        band_name = None
        band_is_shaded = True
        for first_cell, *other_cells in rows:
            turned_page = self._make_room(_ROOM_FOR_ROW_LINES * size * _LEADING)
            if turned_page:
                self._put_row(headers, widths, size, _HEADER_FILL, bold=True)
            begins_band = first_cell != band_name
            if begins_band:
                band_name = first_cell
                band_is_shaded = not band_is_shaded
            cells = [first_cell if begins_band else "", *other_cells]
            self._put_row(cells, widths, size, _BAND_FILL if band_is_shaded else "white")
        self._height_pt -= 2

    def _make_room(self, needed_pt: float) -> bool:
        """Begin a new page unless this much is left of the present one. Returns whether it did."""
        if self._height_pt - needed_pt >= _BOTTOM_PT:
            return False
        self._finish_page(self._page)
        self._page = new_page(f"{self._title}, continued")
        self._height_pt = _TOP_PT
        return True

    def _put_text(
        self, text: str, indent_pt: float, baseline_pt: float, size: float, bold: bool = False, colour: str = "black"
    ) -> None:
        self._page.text(
            (_LEFT_PT + indent_pt) / _PAGE_WIDTH_PT,
            baseline_pt / _PAGE_HEIGHT_PT,
            text,
            fontsize=size,
            color=colour,
            fontweight="bold" if bold else "normal",
        )

    def _put_row(
        self, cells: Sequence[str], widths: Sequence[float], size: float, fill: str, bold: bool = False
    ) -> None:
        """One row of a table, as high as its longest cell needs."""
        lines_by_cell = [
            wrap(cell, size, bold, width - _CELL_MARGINS_PT) for cell, width in zip(cells, widths, strict=True)
        ]
        row_height = size * _LEADING * max(map(len, lines_by_cell)) + _ROW_PADDING_PT
        self._make_room(row_height)
        self._fill_background(row_height, fill)
        cell_left_pt = 0.0
        for lines, width in zip(lines_by_cell, widths, strict=True):
            for number, line in enumerate(lines, 1):
                baseline_pt = self._height_pt - number * size * _LEADING + 0.5
                self._put_text(line, cell_left_pt + _CELL_INDENT_PT, baseline_pt, size, bold)
            cell_left_pt += width
        self._height_pt -= row_height

    def _fill_background(self, row_height_pt: float, colour: str) -> None:
        lower_left = (_LEFT_PT / _PAGE_WIDTH_PT, (self._height_pt - row_height_pt) / _PAGE_HEIGHT_PT)
        width = _TEXT_WIDTH_PT / _PAGE_WIDTH_PT
        height = row_height_pt / _PAGE_HEIGHT_PT
        self._page.add_artist(Rectangle(lower_left, width, height, color=colour, linewidth=0, zorder=0))


def _column_widths(headers: Sequence[str], rows: Sequence[Sequence[str]], size: float) -> list[float]:
    """Share out the page's width in proportion to each column's widest cell, or its header's widest word."""
    wanted = []
    for column, header in enumerate(headers):
        word_widths = [_text_width(word, size, True) for word in header.split()]
        cell_widths = [_text_width(row[column], size, False) for row in rows]
        widest = max(word_widths + cell_widths)
        wanted.append(_COLUMN_GAP_PT + min(_WIDEST_COLUMN_PT, widest))
    return [width * _TEXT_WIDTH_PT / sum(wanted) for width in wanted]
