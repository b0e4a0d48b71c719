"""What is to be drawn, as plain shapes. Lengths are in design units, and y runs down.

A design unit is a pixel on a screen of 1220 × 800; `screen.scale_for` gives the factor for other sizes.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from realtime.display.model.font import shortened, text_width, wrapped
from realtime.display.model.style import MUTED, TEXT, Colour

LEFT = 0.0
CENTRE = 0.5
RIGHT = 1.0
"""Alignments of text: the share of its width that lies to the left of its x."""

_DOT_QUADS = 8
"""A dot is a fan of this many quadrilaterals, each with one corner at the centre and three on the rim."""
_MESSAGE_SIZE = 21
_MESSAGE_LINE_HEIGHT = 30


class Box(NamedTuple):
    """An upright rectangle."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre_x(self) -> float:
        return self.left + self.width / 2

    @property
    def centre_y(self) -> float:
        return self.top + self.height / 2

    def inset(self, left: float, top: float, right: float, bottom: float) -> "Box":
        """This box less a margin on each side, but at least one unit wide and high."""
        width = max(1.0, self.width - left - right)
        height = max(1.0, self.height - top - bottom)
        return Box(self.left + left, self.top + top, width, height)

    def columns(self, *shares: float, gap: float = 8) -> list["Box"]:
        """Boxes side by side that fill this one, with widths in the proportion of `shares`."""
        parts = _divide(self.left, self.width, shares, gap)
        return [Box(left, self.top, width, self.height) for left, width in parts]

    def rows(self, *shares: float, gap: float = 8) -> list["Box"]:
        """Boxes one above the other that fill this one, with heights in the proportion of `shares`."""
        parts = _divide(self.top, self.height, shares, gap)
        return [Box(self.left, top, self.width, height) for top, height in parts]

    def holds(self, x: float, y: float) -> bool:
        """Whether the point lies inside or on the edge."""
        return self.left <= x <= self.right and self.top <= y <= self.bottom


def _divide(start: float, length: float, shares: tuple[float, ...], gap: float) -> list[tuple[float, float]]:
    """The start and the length of each part."""
    usable = length - gap * (len(shares) - 1)
    lengths = np.array(shares) / sum(shares) * usable
    starts = start + np.cumsum(lengths + gap) - lengths - gap
    return list(zip(starts.tolist(), lengths.tolist(), strict=True))


class Polyline(NamedTuple):
    """Straight strokes through `points`, shape (points, 2), broken wherever a point is NaN."""

    points: np.ndarray
    colour: Colour
    width: float


class Quads(NamedTuple):
    """Filled quadrilaterals. `corners` has the shape (quads, 4, 2)."""

    corners: np.ndarray
    colour: Colour
    are_upright: bool = False
    """Whether they are rectangles, with their corners clockwise from the top left."""
    is_ground: bool = False
    """Whether it is one opaque rectangle under all else in its sketch, which a painter can fill far more quickly."""


class Text(NamedTuple):
    """One line of text. `x` is its left edge and `y` its baseline."""

    text: str
    x: float
    y: float
    size: float
    colour: Colour
    bold: bool


class Picture(NamedTuple):
    """RGBA bytes of the shape (rows, columns, 4), stretched over a box."""

    pixels: np.ndarray
    box: Box


Shape = Polyline | Quads | Text | Picture


class Curve(NamedTuple):
    """The data behind a curve, as two arrays of (points,)."""

    x: np.ndarray
    y: np.ndarray
    colour: Colour
    name: str = ""
    unit: str = ""
    """If it is not the plot's."""


@dataclass
class Readable:
    """What a cursor can read in one plot."""

    area: Box
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    x_unit: str
    y_unit: str
    curves: list[Curve] = field(default_factory=list)
    depth_at: Callable[[float, float], str] | None = None
    """For a picture: its value at an x and a y, in words."""

    def x_at(self, x: float) -> float:
        """The value at this place in design units."""
        return float(np.interp(x, (self.area.left, self.area.right), self.x_range))

    def y_at(self, y: float) -> float:
        """The value at this height in design units."""
        return float(np.interp(y, (self.area.top, self.area.bottom), self.y_range[::-1]))


@dataclass(eq=False)
class Sketch:
    """A list of shapes, to be painted in order. Each method adds to it; coordinates broadcast as in NumPy."""

    shapes: list[Shape] = field(default_factory=list)
    readables: list[Readable] = field(default_factory=list)
    """Its plots, for the cursors."""

    def polyline(self, x: ArrayLike, y: ArrayLike, colour: Colour, width: float = 2.0) -> None:
        """Strokes from point to point."""
        points = np.column_stack(np.broadcast_arrays(x, y)).astype(float)
        self.shapes.append(Polyline(points, colour, width))

    def rectangles(self, left: ArrayLike, top: ArrayLike, right: ArrayLike, bottom: ArrayLike, colour: Colour) -> None:
        """Any number of filled rectangles, by their edges."""
        clockwise = np.broadcast_arrays(left, top, right, top, right, bottom, left, bottom)
        corners = np.stack(clockwise, axis=-1).reshape(-1, 4, 2)
        self.shapes.append(Quads(corners.astype(float), colour, are_upright=True))

    def box(self, box: Box, colour: Colour) -> None:
        """One filled rectangle."""
        self.rectangles(box.left, box.top, box.right, box.bottom, colour)

    def ground(self, box: Box, colour: Colour) -> None:
        """An opaque rectangle that covers nothing else in this sketch, such as a panel's background."""
        corners = [[box.left, box.top], [box.right, box.top], [box.right, box.bottom], [box.left, box.bottom]]
        self.shapes.append(Quads(np.array([corners], float), colour, are_upright=True, is_ground=True))

    def dots(self, x: ArrayLike, y: ArrayLike, radius: float, colour: Colour) -> None:
        """Any number of filled circles, by their centres."""
        # Points are complex numbers, x + iy.
        rim_steps = 2 * np.arange(_DOT_QUADS)[:, None] + np.arange(3)  # (quads, 3)
        rim = radius * np.exp(1j * np.pi / _DOT_QUADS * rim_steps)
        fan = np.pad(rim, ((0, 0), (1, 0)))  # (quads, 4), the centre first
        centres = np.reshape(np.add(x, 1j * np.asarray(y)), (-1, 1, 1))
        fans = fan + centres  # (dots, quads, 4)
        corners = np.stack([fans.real, fans.imag], axis=-1).reshape(-1, 4, 2)
        self.shapes.append(Quads(corners, colour))

    def picture(self, pixels: np.ndarray, box: Box) -> None:
        """RGBA bytes of the shape (rows, columns, 4), stretched over the box."""
        self.shapes.append(Picture(pixels, box))

    def text(
        self,
        text: str,
        x: float,
        y: float,
        size: float = 14,
        colour: Colour = TEXT,
        *,
        bold: bool = False,
        align: float = LEFT,
        room: float = np.inf,
    ) -> float:
        """One line on the baseline `y`, cut with an ellipsis if it is wider than `room`. Returns its right edge."""
        one_line = " ".join(text.splitlines())
        shown = shortened(one_line, size, bold, room)
        width = text_width(shown, size, bold)
        self.shapes.append(Text(shown, x - align * width, y, size, colour, bold))
        return x + (1 - align) * width

    def message(self, text: str, box: Box) -> None:
        """A few sentences in the middle of an otherwise empty box."""
        for row, line in enumerate(wrapped(text, _MESSAGE_SIZE, 0.8 * box.width)):
            baseline = box.centre_y + _MESSAGE_LINE_HEIGHT * row
            self.text(line, box.centre_x, baseline, _MESSAGE_SIZE, MUTED, align=CENTRE, room=box.width)
