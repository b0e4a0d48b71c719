"""Shapes to textured triangles, so that a whole sketch goes to the graphics card in one buffer.

Every shape first becomes quadrilaterals, as (quads, 4 corners, 4): x and y in pixels, then the texel's x and y.
"""

import numpy as np

from realtime.display._vispy.atlas import ATLAS_PX, RAMP_ENDS_X, RAMP_Y, SOLID_TEXEL, UNIT_SQUARE, Atlas
from realtime.display.model.shapes import Picture, Polyline, Quads, Shape, Text

VERTEX = np.dtype([("position", np.float32, 2), ("texel", np.float32, 2), ("colour", np.float32, 4)])

_CORNERS_OF_TWO_TRIANGLES = [0, 1, 2, 0, 2, 3]
_UNTINTED = (1.0, 1.0, 1.0, 1.0)
_OVERLAP_PX = 0.3
"""Each stroke of a polyline runs on this far at both ends, which closes the joints."""


def tessellate(shapes: list[Shape], scale: float, atlas: Atlas) -> np.ndarray:
    """The vertices of the shapes' triangles, as (vertices,) of `VERTEX`. `scale` is pixels per design unit."""
    quads_of_shapes = [_quads(shape, scale, atlas) for shape in shapes]
    quads = np.concatenate(quads_of_shapes, dtype=np.float32)
    colours = np.array([_UNTINTED if isinstance(shape, Picture) else shape.colour for shape in shapes], np.float32)
    colour_of_quad = np.repeat(colours, [len(own) for own in quads_of_shapes], axis=0)  # (quads, 4)

    vertices = np.empty((len(quads), 6, 8), np.float32)
    vertices[..., :4] = quads[:, _CORNERS_OF_TWO_TRIANGLES]
    vertices[..., 4:] = colour_of_quad[:, None]
    return vertices.reshape(-1, 8).view(VERTEX).ravel()


def _quads(shape: Shape, scale: float, atlas: Atlas) -> np.ndarray:
    if isinstance(shape, Text):
        origin = (round(shape.x * scale), round(shape.y * scale), 0, 0)
        return atlas.text_quads(shape.text, shape.size * scale, shape.bold) + origin
    if isinstance(shape, Picture):
        return _picture_quad(shape, scale)
    if isinstance(shape, Quads):
        corners = scale * shape.corners[np.isfinite(shape.corners).all(axis=(1, 2))]
        if shape.are_upright:
            _widen_to_a_pixel(corners)
        return np.concatenate([corners, np.broadcast_to(SOLID_TEXEL, corners.shape)], axis=-1)
    return _stroke_quads(shape, scale)


def _widen_to_a_pixel(corners: np.ndarray) -> None:
    """In place, for rectangles as (quads, 4, 2). A thinner one may miss the middle of every pixel, and vanish."""
    sizes = corners[:, 2] - corners[:, 0]  # (quads, 2)
    lacking = np.where((sizes > 0) & (sizes < 1), 1 - sizes, 0.0)
    corners += lacking[:, None] * (UNIT_SQUARE - 0.5)


def _picture_quad(picture: Picture, scale: float) -> np.ndarray:
    """It has a texture of its own, but the shader divides all texels by the atlas's size."""
    box = picture.box
    corners = UNIT_SQUARE * (box.width, box.height) + (box.left, box.top)
    return np.concatenate([corners * scale, UNIT_SQUARE * ATLAS_PX], axis=-1)[None]


def _stroke_quads(polyline: Polyline, scale: float) -> np.ndarray:
    """A rectangle for each stroke, with the atlas's ramp across it. Points are complex numbers, x + iy."""
    points = (polyline.points @ [1, 1j]) * scale
    steps = np.diff(points)
    is_drawn = np.abs(steps) > 0  # false at NaN too
    starts = points[:-1][is_drawn]
    steps = steps[is_drawn]

    along = steps / np.abs(steps)
    across = 1j * along * (polyline.width * scale + 1) / 2  # a pixel wider, for the ramp's soft edges
    first = starts - _OVERLAP_PX * along
    last = starts + steps + _OVERLAP_PX * along
    corners = np.stack([first - across, last - across, last + across, first + across], axis=-1)  # (strokes, 4)

    quads = np.empty((len(corners), 4, 4))
    quads[..., 0] = corners.real
    quads[..., 1] = corners.imag
    quads[..., 2] = np.repeat(RAMP_ENDS_X, 2)
    quads[..., 3] = RAMP_Y
    return quads
