"""What is to be drawn, as plain shapes in design units with y running down."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from realtime.display.model.font import shortened, text_width, wrapped
from realtime.display.model.style import MUTED, TEXT, Colour


class Box(NamedTuple):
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

    def inset(self, left: float, top: float, right: float, bottom: float) -> "Box":
        return Box(
            self.left + left,
            self.top + top,
            max(1.0, self.width - left - right),
            max(1.0, self.height - top - bottom),
        )

    def columns(self, *shares: float, gap: float = 8) -> list["Box"]:
        widths = np.array(shares) / sum(shares) * (self.width - gap * (len(shares) - 1))
        lefts = self.left + np.cumsum(widths + gap) - widths - gap
        return [
            Box(left, self.top, width, self.height) for left, width in zip(lefts.tolist(), widths.tolist(), strict=True)
        ]

    def rows(self, *shares: float, gap: float = 8) -> list["Box"]:
        turned = Box(self.top, self.left, self.height, self.width).columns(*shares, gap=gap)
        return [Box(box.top, box.left, box.height, box.width) for box in turned]

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


class Line(NamedTuple):
    """Broken wherever a point is NaN."""

    points: np.ndarray
    colour: Colour
    width: float


class Quads(NamedTuple):
    """Filled quadrilaterals, shape (quads, 4, 2)."""

    corners: np.ndarray
    colour: Colour


class Text(NamedTuple):
    """`x` is its left edge and `y` its baseline."""

    text: str
    x: float
    y: float
    size: float
    colour: Colour
    bold: bool


class Picture(NamedTuple):
    """RGBA bytes, stretched over a box."""

    pixels: np.ndarray
    box: Box


Shape = Line | Quads | Text | Picture


@dataclass
class Sketch:
    """Shapes, painted in order."""

    shapes: list[Shape] = field(default_factory=list)

    def line(self, x: ArrayLike, y: ArrayLike, colour: Colour, width: float = 2.0) -> None:
        self.shapes.append(Line(np.column_stack(np.broadcast_arrays(x, y)).astype(float), colour, width))

    def rectangles(self, left: ArrayLike, top: ArrayLike, right: ArrayLike, bottom: ArrayLike, colour: Colour) -> None:
        corners = np.stack(np.broadcast_arrays(left, top, right, top, right, bottom, left, bottom), axis=-1)
        self.shapes.append(Quads(corners.reshape(-1, 4, 2).astype(float), colour))

    def box(self, box: Box, colour: Colour) -> None:
        self.rectangles(box.left, box.top, box.right, box.bottom, colour)

    def dots(self, x: ArrayLike, y: ArrayLike, radius: float, colour: Colour) -> None:
        turns = np.exp(1j * np.pi / 8 * (2 * np.arange(8)[:, None] + np.arange(3)))
        fans = np.pad(radius * turns, ((0, 0), (1, 0))) + np.reshape(np.add(x, 1j * np.asarray(y)), (-1, 1, 1))
        self.shapes.append(Quads(np.stack([fans.real, fans.imag], axis=-1).reshape(-1, 4, 2), colour))

    def picture(self, pixels: np.ndarray, box: Box) -> None:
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
        align: float = 0.0,
        room: float = np.inf,
    ) -> float:
        """`align` is 0 for left, 0.5 for centred and 1 for right. Returns the x at which the text ends."""
        text = shortened(" ".join(text.splitlines()), size, bold, room)
        width = text_width(text, size, bold)
        self.shapes.append(Text(text, x - align * width, y, size, colour, bold))
        return x + (1 - align) * width

    def message(self, text: str, box: Box) -> None:
        """A few sentences in the middle of an otherwise empty box."""
        for row, line in enumerate(wrapped(text, 21, 0.8 * box.width)):
            self.text(
                line,
                box.left + box.width / 2,
                box.top + box.height / 2 + 30 * row,
                21,
                MUTED,
                align=0.5,
                room=box.width,
            )
