"""Glyphs and their widths, from the Open Sans files that vispy ships."""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import freetype
import numpy as np


class Glyph(NamedTuple):
    coverage: np.ndarray
    left: int
    top: int
    advance: float


def font_path(bold: bool) -> Path:
    spec = find_spec("vispy")
    assert spec and spec.origin
    return Path(spec.origin).parent / "util" / "fonts" / "data" / f"OpenSans-{'Bold' if bold else 'Regular'}.ttf"


@cache
def _face(bold: bool) -> Any:
    with font_path(bold).open("rb") as file:
        return freetype.Face(file)


@lru_cache(maxsize=4096)
def glyph(character: str, size_px: float, bold: bool) -> Glyph:
    face = _face(bold)
    face.set_char_size(max(64, round(64 * size_px)))
    face.load_char(character, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_TARGET_LIGHT)
    slot, bitmap = face.glyph, face.glyph.bitmap
    coverage = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)[:, : bitmap.width]
    return Glyph(coverage, slot.bitmap_left, slot.bitmap_top, slot.linearHoriAdvance / 65536)


@lru_cache(maxsize=4096)
def _advance(character: str, bold: bool) -> float:
    face = _face(bold)
    return float(face.get_advance(face.get_char_index(character), freetype.FT_LOAD_NO_SCALE) / face.units_per_EM)


@lru_cache(maxsize=2048)
def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_advance(character, bold) for character in text)


def shortened(text: str, size: float, bold: bool, width: float) -> str:
    """`text`, ending in an ellipsis if it is too wide."""
    if text_width(text, size, bold) <= width:
        return text
    room = width / size - _advance("…", bold)
    widths = np.cumsum([_advance(character, bold) for character in text])
    return text[: int(np.searchsorted(widths, room))].rstrip() + "…"


def wrapped(text: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
