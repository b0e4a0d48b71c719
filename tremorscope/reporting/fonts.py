"""The fonts that this computer has for users' text, and what stands for a character that none of them has."""

from functools import cache
from pathlib import Path

from matplotlib import font_manager

MAIN_FAMILY = "DejaVu Sans"
"""It comes with matplotlib."""
_FALLBACK_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Arial Unicode MS",
    "WenQuanYi Micro Hei",
    "Droid Sans Fallback",
    "WenQuanYi Zen Hei",
    "PingFang SC",
    "Nirmala UI",
    "Noto Sans Devanagari",
)


@cache
def families() -> list[str]:
    """`MAIN_FAMILY`, and for the scripts that it lacks whatever the system has."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [MAIN_FAMILY, *(name for name in _FALLBACK_FONTS if name in installed)]


@cache
def file_of(family: str, weight: str = "normal") -> Path:
    """The file of one of `families`."""
    return Path(font_manager.findfont(font_manager.FontProperties(family=[family], weight=weight)))


@cache
def has_glyph(character: str) -> bool:
    """Whether any of `families` can show it."""
    return any(font_manager.get_font(file_of(family)).get_char_index(ord(character)) for family in families())


def code_point(character: str) -> str:
    """As "[U+4E2D]", which unlike an empty box can be looked up."""
    return f"[U+{ord(character):04X}]"


def showable(text: str) -> str:
    """The text, with its `code_point` for each character that no font has."""
    return "".join(each if each == "\n" or has_glyph(each) else code_point(each) for each in text)
