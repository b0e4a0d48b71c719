"""Shapes to textured triangles, so that a whole sketch goes to the graphics card in one buffer."""

import numpy as np

from realtime.display.model.font import glyph
from realtime.display.model.shapes import Line, Picture, Quads, Shape, Text

ATLAS_PX = 2048
_RAMP = np.array([0, 255, 255, 0], np.uint8)
_SOLID = (2.0, 1.0)
_TRIANGLES = [0, 1, 2, 0, 2, 3]
VERTEX = np.dtype([("position", np.float32, 2), ("texel", np.float32, 2), ("colour", np.float32, 4)])


class Atlas:
    """One coverage texture: a ramp that smooths the edges of lines, and every glyph used so far."""

    def __init__(self) -> None:
        self.coverage = np.zeros((ATLAS_PX, ATLAS_PX), np.uint8)
        self.generation = 0
        """Goes up when the atlas was full and started again, which spoils older meshes."""
        self.changed_rows = 0
        self._clear()

    def _clear(self) -> None:
        self.coverage[:] = 0
        self.coverage[:2, :4] = _RAMP
        self._x, self._y, self._row_height = 6, 0, 3
        self._glyphs: dict[tuple[str, float, bool], tuple[float, ...]] = {}
        self._runs: dict[tuple[str, float, bool], np.ndarray] = {}
        self.changed_rows = max(self.changed_rows, 3)

    def _place(self, key: tuple[str, float, bool]) -> tuple[float, ...]:
        coverage, left, top, advance = glyph(*key)
        height, width = coverage.shape
        if self._x + width >= ATLAS_PX:
            self._x, self._y, self._row_height = 0, self._y + self._row_height + 1, 0
        if self._y + height >= ATLAS_PX:
            self._clear()
            self.generation += 1
        x, y = self._x, self._y
        self.coverage[y : y + height, x : x + width] = coverage
        self._x, self._row_height = x + width + 1, max(self._row_height, height)
        self.changed_rows = max(self.changed_rows, y + height + 1)
        self._glyphs[key] = (left, -top, x, y, width, height, advance)
        return self._glyphs[key]

    def run(self, text: str, size_px: float, bold: bool) -> np.ndarray:
        """(glyphs, 4 corners, position and texel) for a text that starts at the origin."""
        if (text, size_px, bold) not in self._runs:
            keys = [(character, size_px, bold) for character in text]
            table = np.array([self._glyphs.get(key) or self._place(key) for key in keys]).reshape(-1, 7)
            table[:, 0] += np.round(np.cumsum(table[:, 6]) - table[:, 6])
            corners = table[:, None, 4:6] * [[0, 0], [1, 0], [1, 1], [0, 1]]
            if len(self._runs) > 2000:
                self._runs.clear()
            self._runs[text, size_px, bold] = np.tile(corners, 2) + table[:, None, :4]
        return self._runs[text, size_px, bold]


def _quads(shape: Shape, scale: float, atlas: Atlas) -> np.ndarray:
    """(quads, 4 corners, position in pixels and texel)."""
    if isinstance(shape, Text):
        origin = (round(shape.x * scale), round(shape.y * scale), 0, 0)
        return atlas.run(shape.text, shape.size * scale, shape.bold) + origin
    if isinstance(shape, Picture):
        box, unit = shape.box, np.array([[[0, 0], [1, 0], [1, 1], [0, 1]]])
        return np.concatenate(
            [(unit * (box.width, box.height) + (box.left, box.top)) * scale, unit * ATLAS_PX], axis=-1
        )
    if isinstance(shape, Quads):
        corners = shape.corners[np.isfinite(shape.corners).all(axis=(1, 2))]
        return np.concatenate([corners * scale, np.broadcast_to(_SOLID, corners.shape)], axis=-1)
    return _line_quads(shape, scale)


def _line_quads(line: Line, scale: float) -> np.ndarray:
    points = (line.points @ [1, 1j]) * scale
    step = np.diff(points)
    drawn = np.abs(step) > 0
    start, step = points[:-1][drawn], step[drawn]
    along = step / np.abs(step)
    across = 1j * along * (line.width * scale + 1) / 2
    first, last = start - 0.3 * along, start + step + 0.3 * along
    corners = np.stack([first - across, last - across, last + across, first + across], axis=-1)
    quads = np.empty((len(corners), 4, 4))
    quads[..., 0], quads[..., 1], quads[..., 2], quads[..., 3] = (
        corners.real,
        corners.imag,
        (0.5, 0.5, 3.5, 3.5),
        1.0,
    )
    return quads


def tessellate(shapes: list[Shape], scale: float, atlas: Atlas) -> np.ndarray:
    """The vertices of the shapes' triangles."""
    parts = [_quads(shape, scale, atlas) for shape in shapes]
    colours = [(1.0, 1.0, 1.0, 1.0) if isinstance(shape, Picture) else shape.colour for shape in shapes]
    quads = np.concatenate(parts, dtype=np.float32)
    vertices = np.empty((len(quads), 6, 8), np.float32)
    vertices[..., :4] = quads[:, _TRIANGLES]
    vertices[..., 4:] = np.repeat(np.array(colours, np.float32), [len(part) for part in parts], axis=0)[:, None]
    return vertices.reshape(-1, 8).view(VERTEX).ravel()
