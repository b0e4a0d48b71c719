"""Paints sketches with matplotlib, for where there is no OpenGL."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from realtime.display.model.font import font_path
from realtime.display.model.shapes import Line, Quads, Sketch, Text
from realtime.display.model.style import BACKGROUND


def paint(axes: Axes, sketches: list[Sketch], size: tuple[float, float]) -> None:
    """Fill `axes` with sketches that are `size` design units large."""
    points = 72 * axes.bbox.width / axes.figure.dpi / size[0]
    for order, shape in enumerate(shape for sketch in sketches for shape in sketch.shapes):
        if isinstance(shape, Line):
            axes.plot(*shape.points.T, color=shape.colour, linewidth=shape.width * points, zorder=order)
        elif isinstance(shape, Quads):
            axes.add_collection(
                PolyCollection(
                    list(shape.corners),
                    facecolors=[shape.colour],
                    linewidths=0,
                    antialiased=False,
                    zorder=order,
                )
            )
        elif isinstance(shape, Text):
            font = FontProperties(fname=font_path(shape.bold), size=shape.size * points)
            axes.text(
                shape.x,
                shape.y,
                shape.text,
                color=shape.colour,
                fontproperties=font,
                parse_math=False,
                zorder=order,
            )
        else:
            box = shape.box
            axes.imshow(
                shape.pixels,
                extent=(box.left, box.right, box.bottom, box.top),
                aspect="auto",
                interpolation="bilinear",
                zorder=order,
            )
    axes.set(xlim=(0, size[0]), ylim=(size[1], 0), xticks=[], yticks=[], facecolor=BACKGROUND)


def render(sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
    """The picture as RGB bytes."""
    figure = Figure(figsize=(size_px[0] / 100, size_px[1] / 100), dpi=100)
    paint(figure.add_axes((0, 0, 1, 1)), sketches, (size_px[0] / scale, size_px[1] / scale))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]
