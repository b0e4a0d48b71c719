"""The panes that are open, of which one is shown, and the rail of buttons that leads to each."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QLabel, QSizePolicy, QStackedWidget, QToolBar, QWidget

from realtime.text.wording import clock_text
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.style import named

_ORDER = ("start", "connect", "monitor", "review")
_RAIL_WIDTH = 78


class PaneStack(QStackedWidget):
    """Holds at most one pane of each name. A button on the rail calls `on_choice` with its pane's name."""

    def __init__(self, on_choice: Callable[[str], None]) -> None:
        super().__init__()
        # Qt makes a window anew when it first gets an OpenGL widget, which flickers. So it has one from the start.
        QOpenGLWidget(self).hide()
        self._panes: dict[str, Pane] = {}
        self.rail = named("rail", QToolBar(movable=False))
        self._buttons = {name: QAction(name.capitalize(), self) for name in _ORDER}
        for name, action in self._buttons.items():
            action.setObjectName(f"to_{name}")
            action.setCheckable(True)
            action.setVisible(False)
            action.triggered.connect(lambda checked, name=name: on_choice(name))
            self.rail.addAction(action)
            self.rail.widgetForAction(action).setFixedWidth(_RAIL_WIDTH)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.rail.addWidget(spacer)
        self._recording = named("rail_recording", QLabel(alignment=Qt.AlignmentFlag.AlignCenter, margin=6))
        self._recording.setProperty("role", "alarm")
        self.rail.addWidget(self._recording)

    @property
    def shown(self) -> Pane | None:
        pane = self.currentWidget()
        return pane if isinstance(pane, Pane) else None

    def add(self, pane: Pane) -> None:
        """Hold it under its object name, in place of any other of that name."""
        name = pane.objectName()
        self.remove(name)
        self._panes[name] = pane
        self.addWidget(pane)
        self._buttons[name].setVisible(True)

    def remove(self, name: str) -> None:
        """Delete the pane of this name, if there is one."""
        if pane := self._panes.pop(name, None):
            pane.hide()
            self.removeWidget(pane)
            pane.deleteLater()
        self._buttons[name].setVisible(False)

    def has(self, name: str) -> bool:
        """Whether there is a pane of this name."""
        return name in self._panes

    def show_pane(self, name: str) -> None:
        """Bring the pane of this name to the front."""
        self.setCurrentWidget(self._panes[name])
        for other, action in self._buttons.items():
            action.setChecked(other == name)

    def offer(self, name: str, text: str) -> None:
        """Show the button of a pane that is yet to be made, with this text."""
        self._buttons[name].setVisible(True)
        self._buttons[name].setText(text)

    def show_recording(self, recorded_s: float | None) -> None:
        """So that a recording is not forgotten behind another pane."""
        self._recording.setText("" if recorded_s is None else f"REC\n{clock_text(recorded_s)}")
