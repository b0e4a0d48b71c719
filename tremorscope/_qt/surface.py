"""A vispy canvas that fills a `QMainWindow` with sketches, and repaints only when they change."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QMainWindow
from vispy import app

from realtime.display._vispy.canvas import Painter
from realtime.display.model.shapes import Sketch
from realtime.display.screen import scale_for


class Surface:
    """Becomes the central widget of its `parent`.

    `sketches` gives what is to be shown at a size in pixels, and the same objects for as long as nothing changes.
    `on_click` gets the x and y of a click, in the sketches' coordinates.
    """

    def __init__(
        self,
        parent: QMainWindow,
        sketches: Callable[[tuple[int, int]], list[Sketch]],
        *,
        on_click: Callable[[float, float], None] = lambda x, y: None,
    ) -> None:
        self._canvas = app.Canvas(app=app.use_app("pyside6"), parent=parent, vsync=False)
        self._canvas.native.setObjectName("canvas")
        self._canvas.events.draw.connect(self._paint)
        self._canvas.events.mouse_press.connect(self._click)
        parent.setCentralWidget(self._canvas.native)
        self._sketches = sketches
        self._on_click = on_click
        self._painter = Painter()
        self._shown: list[Sketch] = []

    @property
    def size_px(self) -> tuple[int, int]:
        """Width and height in the screen's own pixels, of which a dense screen has several to one of Qt's."""
        width, height = self._canvas.physical_size
        return width, height

    def refresh(self) -> None:
        """Fetch the sketches, and ask Qt to repaint if any is new."""
        sketches = self._sketches(self.size_px)
        if [id(sketch) for sketch in sketches] != [id(sketch) for sketch in self._shown]:
            self._shown = sketches
            self._canvas.update()

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        """The sketches as pixels of shape `(height, width, colours)`, without touching what is shown."""
        self._canvas.set_current()
        return self._painter.render(sketches, size_px, scale)

    def _paint(self, event: object) -> None:
        self._painter.paint(self._shown, self.size_px, scale_for(self.size_px))

    def _click(self, event: app.MouseEvent) -> None:
        width_px, _ = self.size_px
        width_in_qt, _ = self._canvas.size
        position_px = event.pos * width_px / width_in_qt
        x, y = position_px / scale_for(self.size_px)
        self._on_click(x, y)
