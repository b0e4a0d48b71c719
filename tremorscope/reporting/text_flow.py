"""Text and tables that run down A4 pages and on to the next."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from tremorscope.reporting.figures.page import A4_LANDSCAPE, new_page

_WIDTH_PT, _HEIGHT_PT = (72 * inches for inches in A4_LANDSCAPE)
_LEFT_PT, _TOP_PT, _BOTTOM_PT = 0.04 * _WIDTH_PT, 0.935 * _HEIGHT_PT, 0.06 * _HEIGHT_PT
_ROOM_PT = _WIDTH_PT - 2 * _LEFT_PT
_LEADING = 1.32


@lru_cache(maxsize=4096)
def _advance(character: str, bold: bool) -> float:
    font = FontProperties(size=100, weight="bold" if bold else "normal")
    both, one = (text_to_path.get_text_width_height_descent(text, font, False)[0] for text in (f"|{character}|", "||"))
    return (both - one) / 100


def _width(text: str, size: float, bold: bool) -> float:
    return size * sum(_advance(character, bold) for character in text)


def wrap(text: str, size: float, bold: bool, room: float, indent: float = 0.0) -> list[str]:
    """The first line is `indent` shorter. A word that is wider than a line is broken."""
    lines = [""]
    for word in "".join(c if c.isprintable() else " " for c in text).split():
        if _width(f"{lines[-1]} {word}".strip(), size, bold) > room - indent * (len(lines) == 1) and (
            lines[-1] or indent
        ):
            lines.append("")
        for character in f" {word}" if lines[-1] else word:
            if lines[-1] and _width(lines[-1] + character, size, bold) > room:
                lines.append("")
            lines[-1] += character
    return lines


class Flow:
    def __init__(self, title: str, finish: Callable[[Figure], None]) -> None:
        self._title, self._finish = title, finish
        self._page, self._y = new_page(title), _TOP_PT

    def close(self) -> None:
        self._finish(self._page)

    def _make_room(self, height_pt: float) -> bool:
        if self._y - height_pt >= _BOTTOM_PT:
            return False
        self._finish(self._page)
        self._page, self._y = new_page(f"{self._title}, continued"), _TOP_PT
        return True

    def _put(self, text: str, x: float, y: float, size: float, bold: bool = False, colour: str = "black") -> None:
        self._page.text(
            (_LEFT_PT + x) / _WIDTH_PT,
            y / _HEIGHT_PT,
            text,
            fontsize=size,
            color=colour,
            fontweight="bold" if bold else "normal",
        )

    def heading(self, text: str) -> None:
        self._make_room(50)
        self._y -= 19
        self._put(text, 0, self._y + 2, 10, bold=True)

    def paragraph(self, text: str, lead: str = "", *, size: float = 8.0, colour: str = "black") -> None:
        """`lead` is set in bold before the text."""
        leads = wrap(lead, size, True, _ROOM_PT)
        indent = _width(leads[-1], size, True) + size / 2 if lead else 0.0
        lines = [""] * (len(leads) - 1) + wrap(text, size, False, _ROOM_PT, indent)
        for row, line in enumerate(lines):
            self._make_room(size * _LEADING)
            self._y -= size * _LEADING
            self._put(leads[row] if row < len(leads) else "", 0, self._y, size, bold=True)
            self._put(line, indent * (row == len(leads) - 1), self._y, size, colour=colour)
        self._y -= 1

    def table(self, headers: Sequence[str], rows: Sequence[Sequence[str]], size: float = 7.5) -> None:
        """Empty columns are left out. Rows are banded by their first cell, which is not repeated within a band."""
        kept = [column for column in range(len(headers)) if any(row[column] for row in rows)]
        headers, rows = [headers[c] for c in kept], [[row[c] for c in kept] for row in rows]
        wanted = [
            8
            + min(
                150,
                max(
                    *(_width(word, size, True) for word in [*header.split(), ""]),
                    *(_width(row[c], size, False) for row in rows),
                ),
            )
            for c, header in enumerate(headers)
        ]
        widths = [width * _ROOM_PT / sum(wanted) for width in wanted]
        self._row(headers, widths, size, "#d9dee5", bold=True)
        shaded = True
        for index, row in enumerate(rows):
            if self._make_room(3 * size * _LEADING):
                self._row(headers, widths, size, "#d9dee5", bold=True)
            same = index > 0 and row[0] == rows[index - 1][0]
            shaded ^= not same
            self._row(["" if same else row[0], *row[1:]], widths, size, "#f0f2f5" if shaded else "white")
        self._y -= 2

    def _row(self, cells: Sequence[str], widths: Sequence[float], size: float, fill: str, bold: bool = False) -> None:
        wrapped = [wrap(cell, size, bold, width - 5) for cell, width in zip(cells, widths, strict=True)]
        height = size * _LEADING * max(map(len, wrapped)) + 3.5
        self._make_room(height)
        corner = (_LEFT_PT / _WIDTH_PT, (self._y - height) / _HEIGHT_PT)
        self._page.add_artist(
            Rectangle(corner, _ROOM_PT / _WIDTH_PT, height / _HEIGHT_PT, color=fill, linewidth=0, zorder=0)
        )
        for x, lines in zip(accumulate([0.0, *widths]), wrapped, strict=False):
            for row, line in enumerate(lines, 1):
                self._put(line, x + 3, self._y - row * size * _LEADING + 0.5, size, bold)
        self._y -= height
