"""Paints sketches with matplotlib: for the report, and for where there is no OpenGL."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from realtime.display.model.font import font_path
from realtime.display.model.shapes import Polyline, Quads, Shape, Sketch, Text
from realtime.display.model.style import BACKGROUND

_POINTS_PER_INCH = 72
_DPI = 100


def paint(axes: Axes, sketches: list[Sketch], size: tuple[float, float]) -> None:
    """Fill `axes` with sketches whose width and height are `size`, in design units."""
    width, height = size
    points_per_unit = _POINTS_PER_INCH * axes.bbox.width / axes.figure.dpi / width
    shapes = [shape for sketch in sketches for shape in sketch.shapes]
    for order, shape in enumerate(shapes):
        _paint_shape(axes, shape, order, points_per_unit)
    axes.set(xlim=(0, width), ylim=(height, 0), xticks=[], yticks=[], facecolor=BACKGROUND)


def _paint_shape(axes: Axes, shape: Shape, order: int, points_per_unit: float) -> None:
    if isinstance(shape, Polyline):
        x, y = shape.points.T
        axes.plot(x, y, color=shape.colour, linewidth=shape.width * points_per_unit, zorder=order)
    elif isinstance(shape, Quads):
        corners = list(shape.corners)
        quads = PolyCollection(corners, facecolors=[shape.colour], linewidths=0, antialiased=False, zorder=order)
        axes.add_collection(quads)
    elif isinstance(shape, Text):
        font = FontProperties(fname=font_path(shape.bold), size=shape.size * points_per_unit)
        axes.text(shape.x, shape.y, shape.text, color=shape.colour, fontproperties=font, parse_math=False, zorder=order)
    else:
        extent = (shape.box.left, shape.box.right, shape.box.bottom, shape.box.top)
        axes.imshow(shape.pixels, extent=extent, aspect="auto", interpolation="bilinear", zorder=order)


def render(sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
    """The picture as (rows, columns, 3) bytes. `scale` is pixels per design unit."""
    width_px, height_px = size_px
    figure = Figure(figsize=(width_px / _DPI, height_px / _DPI), dpi=_DPI)
    paint(figure.add_axes((0, 0, 1, 1)), sketches, (width_px / scale, height_px / scale))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]
