"""The one texture that all shapes but pictures are painted with. It says how much of each pixel is inked."""

from typing import NamedTuple

import numpy as np

from realtime.display.model.font import glyph

ATLAS_PX = 2048
UNIT_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
"""(4, 2): the corners of a quadrilateral, in the order that all meshes use."""

# The top left corner of the atlas holds a ramp, clear at both ends, that smooths the edges of polylines.
_RAMP = np.array([0, 255, 255, 0], np.uint8)
_RAMP_ROWS = 2
RAMP_ENDS_X = (0.5, 3.5)
RAMP_Y = 1.0
SOLID_TEXEL = (2.0, RAMP_Y)

_MOST_CACHED_TEXTS = 2000


class _Placed(NamedTuple):
    """A glyph in the atlas, in pixels."""

    left: float
    top: float
    """Of its rectangle, from the pen's position, with y running down."""
    texel_x: float
    texel_y: float
    width: float
    height: float
    advance: float


class Atlas:
    """Holds the ramp and every glyph used so far, packed in rows. When it is full, it starts again."""

    def __init__(self) -> None:
        self.coverage = np.zeros((ATLAS_PX, ATLAS_PX), np.uint8)
        self.generation = 0
        """Goes up when the atlas starts again, which spoils older meshes."""
        self.changed_rows = 0
        """So many rows from the top need sending to the graphics card. The painter sets it back to 0."""
        self._clear()

    def _clear(self) -> None:
        self.coverage[:] = 0
        self.coverage[:_RAMP_ROWS, : len(_RAMP)] = _RAMP
        self._free_x = len(_RAMP) + 2
        self._row_y = 0
        self._row_height = _RAMP_ROWS + 1
        self._glyphs: dict[tuple[str, float, bool], _Placed] = {}
        self._texts: dict[tuple[str, float, bool], np.ndarray] = {}
        self.changed_rows = max(self.changed_rows, self._row_height)

    def text_quads(self, text: str, size_px: float, bold: bool) -> np.ndarray:
        """(glyphs, 4 corners, 4): x, y, texel x and texel y, for a text whose pen starts at the origin."""
        key = (text, size_px, bold)
        if key not in self._texts:
            quads = self._lay_out(text, size_px, bold)
            if len(self._texts) > _MOST_CACHED_TEXTS:
                self._texts.clear()
            self._texts[key] = quads
        return self._texts[key]

    def _lay_out(self, text: str, size_px: float, bold: bool) -> np.ndarray:
        placed = [self._placed(character, size_px, bold) for character in text]
        left, top, texel_x, texel_y, width, height, advance = np.array(placed).reshape(-1, len(_Placed._fields)).T
        pen_x = np.round(np.cumsum(advance) - advance)  # on whole pixels, so that glyphs stay sharp
        first_corners = np.column_stack([left + pen_x, top, texel_x, texel_y])  # (glyphs, 4)
        offsets = np.column_stack([width, height])[:, None] * UNIT_SQUARE  # (glyphs, 4 corners, 2)
        return np.asarray(np.tile(offsets, 2) + first_corners[:, None])

    def _placed(self, character: str, size_px: float, bold: bool) -> _Placed:
        key = (character, size_px, bold)
        if key not in self._glyphs:
            rendered = glyph(character, size_px, bold)
            height, width = rendered.coverage.shape
            x, y = self._make_room(width, height)
            self.coverage[y : y + height, x : x + width] = rendered.coverage
            self._glyphs[key] = _Placed(rendered.left, -rendered.top, x, y, width, height, rendered.advance)
        return self._glyphs[key]

    def _make_room(self, width: int, height: int) -> tuple[int, int]:
        """The top left corner of a free rectangle. A clear pixel is left between neighbours."""
        if self._free_x + width >= ATLAS_PX:
            self._row_y += self._row_height + 1
            self._free_x = 0
            self._row_height = 0
        if self._row_y + height >= ATLAS_PX:
            self._clear()
            self.generation += 1
        corner = (self._free_x, self._row_y)
        self._free_x += width + 1
        self._row_height = max(self._row_height, height)
        self.changed_rows = max(self.changed_rows, self._row_y + height + 1)
        return corner
