"""A vispy canvas that fills a Qt window with sketches, and repaints only when they change."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtWidgets import QMainWindow
from vispy import app

from realtime.display._vispy.canvas import Painter
from realtime.display.model.shapes import Sketch
from realtime.display.screen import scale_for


class Surface:
    def __init__(self, window: QMainWindow, sketches: Callable[[tuple[int, int]], list[Sketch]]) -> None:
        self.on_click: Callable[[float, float], None] = lambda x, y: None
        """Gets the place in design units."""
        self._canvas = app.Canvas(app=app.use_app("pyside6"), parent=window, vsync=False)
        self._canvas.events.draw.connect(self._paint)
        self._canvas.events.mouse_press.connect(self._click)
        window.setCentralWidget(self._canvas.native)
        self._sketches, self._painter = sketches, Painter()
        self._painted: list[Sketch] = []

    @property
    def size_px(self) -> tuple[int, int]:
        width, height = self._canvas.physical_size
        return width, height

    def refresh(self) -> None:
        sketches = self._sketches(self.size_px)
        if list(map(id, sketches)) != list(map(id, self._painted)):
            self._painted = sketches
            self._canvas.update()

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        self._canvas.set_current()
        return self._painter.render(sketches, size_px, scale)

    def _paint(self, event: Any) -> None:
        self._painter.paint(self._painted, self.size_px, scale_for(self.size_px))

    def _click(self, event: Any) -> None:
        self.on_click(*(event.pos * self.size_px[0] / self._canvas.size[0] / scale_for(self.size_px)))
