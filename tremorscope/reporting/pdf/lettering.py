"""Turns users' text into ReportLab's markup, so that it stays text, each character in a font that has it."""

import unicodedata
from functools import cache
from itertools import groupby
from xml.sax.saxutils import escape

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from tremorscope.reporting import fonts

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"
_READERS_FONTS = {"STSong-Light": "gb2312", "HeiseiMin-W3": "shift_jis", "HYSMyeongJo-Medium": "euc_kr"}
"""Fonts that a PDF only names, and that its reader supplies, each with an encoding of the characters that it has."""
MISSING_GLYPHS = (
    "This computer has no font for some characters, which the report gives as code points such as [U+4E2D]. "
    "Install one for their script, such as Noto Sans CJK, and write the report again."
)


@cache
def _embeddable() -> list[TTFont]:
    """The main font, and those fallbacks that a PDF can hold. They are registered on the first call."""
    pdfmetrics.registerFont(TTFont(BOLD, fonts.file_of(fonts.MAIN_FAMILY, "bold")))
    found = []
    for family in fonts.families():
        try:
            font = TTFont(family.replace(" ", ""), fonts.file_of(family))
        except TTFError:  # it has PostScript outlines, or a licence that forbids embedding
            continue
        pdfmetrics.registerFont(font)
        found.append(font)
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)
    return found


@cache
def _font_for(character: str) -> str | None:
    """A font of the reader's is trusted only if this computer has one for the character, with which to show it."""
    for font in _embeddable():
        if ord(character) in font.face.charToGlyph:
            return str(font.fontName)
    if not fonts.has_glyph(character):
        return None
    for name, encoding in _READERS_FONTS.items():
        if character.encode(encoding, "ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


class Lettering:
    """Remembers whether any character had to be spelt out."""

    def __init__(self) -> None:
        _embeddable()
        self.lacks_glyphs = False

    def markup(self, text: str) -> str:
        """The text for a paragraph. Its line breaks are kept."""
        return "<br/>".join(map(self._line, unicodedata.normalize("NFC", text).splitlines()))

    def _line(self, line: str) -> str:
        plain = "".join(" " if unicodedata.category(each) == "Cc" else each for each in line)
        parts = []
        for font, characters in groupby(plain, _font_for):
            if font is None:
                self.lacks_glyphs = True
                parts.append("".join(map(fonts.code_point, characters)))
            else:
                run = escape("".join(characters))
                parts.append(run if font == REGULAR else f'<font name="{font}">{run}</font>')
        return "".join(parts)
