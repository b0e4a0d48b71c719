"""The monitor's window."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QMainWindow, QMenu, QToolBar
from vispy import app

from acquire.errors import TremorscopeError
from acquire.events import Adjust
from realtime.display.canvas import Painter
from realtime.display.screen import scale_for
from realtime.display.sketch import Sketch
from tremorscope.monitor_view import MonitorView
from tremorscope.window.chooser import Chooser
from tremorscope.window.pages import PageControls
from tremorscope.window.recording import RecordingControls, dated
from tremorscope.window.transport import Transport, step

_TICK_MS = 30
_WINDOWS_S = (5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0)


class MonitorWindow(QMainWindow):
    def __init__(self, view: MonitorView, save_setup: Callable[[Path], None]) -> None:
        super().__init__()
        self.view = view
        self.keeps_running: Callable[[], bool] = lambda: True
        self.setWindowTitle(f"tremorscope – {view.situation().title}")
        self.resize(self.screen().availableSize().boundedTo(QSize(1440, 900)))
        self.canvas = app.Canvas(app=app.use_app("pyside6"), parent=self, vsync=False)
        self.canvas.events.draw.connect(self._paint)
        self.canvas.events.mouse_press.connect(self._click)
        self.setCentralWidget(self.canvas.native)
        self._painter = Painter()
        self._painted: list[Sketch] = []
        self.toolbar = self.addToolBar("Monitor")
        self.toolbar.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.chooser = Chooser(view)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.chooser)
        self.chooser.hide()
        self._menus = {name: self.menuBar().addMenu(name) for name in ("&File", "&View")}
        self._add_controls()
        self.recording = RecordingControls(self, save_setup)
        self.add_action("&File", "Quit", "Ctrl+Q", self.close)
        self.transport = Transport(view, self) if view.player else None
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().messageChanged.connect(lambda text: self.statusBar().setVisible(bool(text)))
        self.statusBar().hide()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def add_action(
        self,
        menu: str,
        text: str,
        key: str,
        act: Callable[..., Any],
        *,
        checkable: bool = False,
        toolbar: QToolBar | None = None,
    ) -> QAction:
        """A menu entry with its key, and a button if `toolbar` is given. A checkable one passes its state."""
        action = QAction(text, self, checkable=checkable)
        action.setShortcut(QKeySequence(key))
        action.setIconText(f"{text.rstrip('…')} ({key})")
        action.triggered.connect(lambda checked=False: self._guarded(act, *[action.isChecked()] * checkable))
        self.menu(menu).addAction(action)
        if toolbar:
            toolbar.addAction(action)
        return action

    def menu(self, name: str) -> QMenu:
        if name not in self._menus:
            self._menus[name] = self.menuBar().addMenu(name)
        return self._menus[name]

    def tell(self, text: str) -> None:
        self.statusBar().showMessage(text, 8000)

    def _guarded(self, act: Callable[..., Any], *arguments: Any) -> None:
        try:
            act(*arguments)
        except TremorscopeError as error:
            self.tell(str(error))

    def _add_controls(self) -> None:
        bar, session = self.toolbar, self.view.session
        self._freeze = self.add_action("&View", "Freeze", "F", self.view.freeze, checkable=True, toolbar=bar)
        self.add_action("&View", "Reset", "R", lambda: session.send(Adjust({}, reset=True)), toolbar=bar)
        chooser = self.add_action(
            "&View", "Sensors and pairs", "C", self.chooser.setVisible, checkable=True, toolbar=bar
        )
        self.chooser.visibilityChanged.connect(chooser.setChecked)
        self.pages = PageControls(self)
        self.add_action("&File", "Save picture", "S", self._save_new_picture, toolbar=bar)
        bar.addSeparator()
        bar.addWidget(QLabel(" Window "))
        self.lengths = QComboBox()
        self.lengths.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for length_s in sorted(
            {session.settings.window_s, *(s for s in _WINDOWS_S if s >= 2 * session.settings.segment_s)}
        ):
            self.lengths.addItem(f"{length_s:g} s", length_s)
        self.lengths.setCurrentIndex(self.lengths.findData(session.settings.window_s))
        self.lengths.currentIndexChanged.connect(lambda: session.send(Adjust({"window_s": self.lengths.currentData()})))
        bar.addWidget(self.lengths)
        self.add_action("&View", "Shorter window", "[", lambda: step(self.lengths, -1))
        self.add_action("&View", "Longer window", "]", lambda: step(self.lengths, 1))
        self.add_action(
            "&View",
            "Full screen",
            "F11",
            lambda on: self.showFullScreen() if on else self.showNormal(),
            checkable=True,
        )

    def _save_new_picture(self) -> None:
        path = dated(".png")
        self.save_picture(path)
        self.tell(f"Saved {path}")

    def save_picture(self, path: Path) -> None:
        self.canvas.set_current()
        self.view.save_picture(path, self._painter.render, self.canvas.physical_size)

    def _tick(self) -> None:
        if not self.keeps_running():
            self._timer.stop()
            QApplication.exit()
            return
        self._freeze.setChecked(self.view.frozen)
        self.chooser.setEnabled(not self.view.frozen)
        self.chooser.follow()
        if self.transport:
            self.transport.follow()
        sketches = self.view.sketches(self.canvas.physical_size)
        if list(map(id, sketches)) != list(map(id, self._painted)):
            self._painted = sketches
            self.canvas.update()

    def _click(self, event: Any) -> None:
        x, y = event.pos * self.canvas.physical_size[0] / self.canvas.size[0]
        self.view.click(x, y, self.canvas.physical_size)

    def _paint(self, event: Any) -> None:
        size_px = self.canvas.physical_size
        self._painter.paint(self._painted, size_px, scale_for(size_px))

    def closeEvent(self, event: QCloseEvent) -> None:
        """The first request ends the session; the window goes when that has ended in good order."""
        if self._timer.isActive():
            self.view.session.stop()
            event.ignore()
