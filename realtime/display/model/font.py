"""Glyphs and their widths, from the Open Sans files in `fonts`."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import freetype
import numpy as np

_SIZE_STEPS_PER_PX = 64
_ADVANCE_STEPS_PER_PX = 65536
"""FreeType counts sizes and advances in fixed point."""


class Glyph(NamedTuple):
    """One rendered character. Lengths are in pixels, from the pen's position on the baseline."""

    coverage: np.ndarray
    """(rows, columns) bytes: how much of each pixel is inked."""
    left: int
    top: int
    advance: float
    """How far the pen moves on."""


def font_path(bold: bool) -> Path:
    """The font's file."""
    return Path(__file__).parent / "fonts" / f"OpenSans-{'Bold' if bold else 'Regular'}.ttf"


@cache
def _face(bold: bool) -> Any:
    with font_path(bold).open("rb") as file:
        return freetype.Face(file)


@lru_cache(maxsize=4096)
def glyph(character: str, size_px: float, bold: bool) -> Glyph:
    """The character as it is rendered at this size."""
    face = _face(bold)
    face.set_char_size(round(_SIZE_STEPS_PER_PX * max(1.0, size_px)))
    face.load_char(character, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_TARGET_LIGHT)
    slot = face.glyph
    bitmap = slot.bitmap
    padded_rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
    advance = slot.linearHoriAdvance / _ADVANCE_STEPS_PER_PX
    return Glyph(padded_rows[:, : bitmap.width], slot.bitmap_left, slot.bitmap_top, advance)


@lru_cache(maxsize=4096)
def _advance(character: str, bold: bool) -> float:
    """The character's width as a share of the font's size."""
    face = _face(bold)
    in_font_units = face.get_advance(face.get_char_index(character), freetype.FT_LOAD_NO_SCALE)
    return float(in_font_units / face.units_per_EM)


@lru_cache(maxsize=2048)
def text_width(text: str, size: float, bold: bool = False) -> float:
    """The width of one line, in the unit of `size`."""
    return size * sum(_advance(character, bold) for character in text)


def shortened(text: str, size: float, bold: bool, width: float) -> str:
    """`text`, ending in an ellipsis if it is too wide."""
    if text_width(text, size, bold) <= width:
        return text
    room = width / size - _advance("…", bold)
    right_edges = np.cumsum([_advance(character, bold) for character in text])
    fitting = int(np.searchsorted(right_edges, room))
    return text[:fitting].rstrip() + "…"


def wrapped(text: str, size: float, width: float) -> list[str]:
    """`text` broken between words into lines of at most `width`. A longer word gets a line of its own."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
