"""A vispy canvas that fills a `QMainWindow` with sketches, and repaints only when they change."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent, QSinglePointEvent, QWheelEvent
from PySide6.QtWidgets import QMainWindow
from vispy import app

from realtime.display._vispy.canvas import Painter
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Sketch
from realtime.display.screen import scale_for

_GESTURES = {
    QEvent.Type.MouseMove: Gesture.MOVE,
    QEvent.Type.MouseButtonPress: Gesture.PRESS,
    QEvent.Type.MouseButtonDblClick: Gesture.PRESS,
    QEvent.Type.MouseButtonRelease: Gesture.RELEASE,
}
_EIGHTHS_OF_DEGREE_PER_NOTCH = 120


class Surface(QObject):
    """Becomes the central widget of its `parent`.

    `sketches` gives what is to be shown at a size in pixels, and the same objects for as long as nothing changes.
    `on_pointer` gets what the mouse does, in the sketches' coordinates.
    """

    def __init__(
        self,
        parent: QMainWindow,
        sketches: Callable[[tuple[int, int]], list[Sketch]],
        *,
        on_pointer: Callable[[Pointer], None] = lambda pointer: None,
    ) -> None:
        super().__init__(parent)
        self._canvas = app.Canvas(app=app.use_app("pyside6"), parent=parent, vsync=False, autoswap=False)  # Qt swaps
        self._canvas.native.setObjectName("canvas")
        self._canvas.native.installEventFilter(self)
        self._canvas.events.draw.connect(self._paint)
        parent.setCentralWidget(self._canvas.native)
        self._sketches = sketches
        self._on_pointer = on_pointer
        self._painter = Painter()
        self.shown: list[Sketch] = []

    @property
    def size_px(self) -> tuple[int, int]:
        """Width and height in the screen's own pixels, of which a dense screen has several to one of Qt's."""
        width, height = self._canvas.physical_size
        return width, height

    def refresh(self) -> None:
        """Fetch the sketches, and ask Qt to repaint if any is new."""
        sketches = self._sketches(self.size_px)
        if sketches != self.shown:
            self.shown = sketches
            self._canvas.update()

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        """The sketches as pixels of shape `(height, width, colours)`, without touching what is shown."""
        self._canvas.set_current()
        return self._painter.render(sketches, size_px, scale)

    def _paint(self, event: object) -> None:
        self._painter.paint(self.shown, self.size_px, scale_for(self.size_px))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take the mouse's events from the canvas."""
        if isinstance(event, QWheelEvent):
            turned = event.angleDelta()
            along, across = turned.y() / _EIGHTHS_OF_DEGREE_PER_NOTCH, turned.x() / _EIGHTHS_OF_DEGREE_PER_NOTCH
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                along, across = 0.0, along + across
            self._on_pointer(Pointer(Gesture.WHEEL, *self._place_of(event), notches=along, sideways_notches=across))
        elif isinstance(event, QMouseEvent) and event.type() in _GESTURES:
            is_main = event.button() == Qt.MouseButton.LeftButton
            self._on_pointer(Pointer(_GESTURES[event.type()], *self._place_of(event), is_main_button=is_main))
        elif event.type() == QEvent.Type.Leave:
            self._on_pointer(Pointer(Gesture.LEAVE, 0, 0))
        else:
            return False
        return True

    def _place_of(self, event: QSinglePointEvent) -> tuple[float, float]:
        factor = self._canvas.native.devicePixelRatioF() / scale_for(self.size_px)
        return factor * event.position().x(), factor * event.position().y()
