"""The monitor's main window: the canvas, with the controls that suit the session around it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel, QMainWindow

from acquire.events import Adjust
from tremorscope._qt.chooser import Chooser
from tremorscope._qt.examination import add_examination_actions
from tremorscope._qt.files import FileControls
from tremorscope._qt.menus import FILE, VIEW, Menus
from tremorscope._qt.number_box import NumberBox
from tremorscope._qt.pages import PageControls
from tremorscope._qt.recording import RecordingControls
from tremorscope._qt.subject import SubjectScreen
from tremorscope._qt.surface import Surface
from tremorscope._qt.transport import Transport
from tremorscope.config.options import Setup
from tremorscope.viewer.monitor_view import MonitorView

_TICK_MS = 30
"""How often the controls and the canvas catch up with the session."""
_FIRST_SIZE = QSize(1440, 900)
_USUAL_WINDOWS_S = (5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0)


class MainWindow(QMainWindow):
    """Shows a `MonitorView`. `setup` and `files` are what its session was opened with.

    The analysis thread never calls into Qt. Instead a timer has each control look at the view.
    """

    def __init__(self, view: MonitorView, setup: Setup, files: Sequence[Path] = ()) -> None:
        super().__init__()
        self.session_is_running: Callable[[], bool] = lambda: True
        """Asked at each tick. Qt's loop ends when it says no."""
        self._view = view
        self.setObjectName("main_window")
        self.setWindowTitle(f"tremorscope – {view.situation().title}")
        self.resize(self.screen().availableSize().boundedTo(_FIRST_SIZE))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own would offer to hide the toolbar
        self.setAcceptDrops(True)

        self._surface = Surface(self, view.sketches, on_click=view.click)
        self._toolbar = self.addToolBar("Monitor")
        self._toolbar.setObjectName("toolbar")
        self._toolbar.setMovable(False)
        self._chooser = Chooser(view)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self._chooser)
        self._chooser.hide()
        self._menus = Menus(self)
        self.subject_screen = SubjectScreen(view, self, self._menus)
        self._add_controls(setup, files)

        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.setObjectName("tick")
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _add_controls(self, setup: Setup, files: Sequence[Path]) -> None:
        """In the order that the menus and the toolbar show them."""
        view = self._view
        menus = self._menus
        self._add_analysis_actions()
        self._pages = PageControls(view, menus, self._toolbar, on_back=partial(self.subject_screen.set_shown, False))
        self._files = FileControls(view, self, menus, self._toolbar, setup, files, save_picture=self.save_picture)
        menus.add_action(FILE, "quit", "Quit", "Ctrl+Q", self.close)
        self._subject_switch = menus.add_switch(
            VIEW, "subject_screen", "The subject's screen", "V", self.subject_screen.set_shown
        )
        self._add_window_lengths()
        menus.add_switch(VIEW, "full_screen", "Full screen", "F11", self._set_full_screen)

        self._transport: Transport | None = None
        if view.player:
            self._transport = Transport(view.player, view.session, menus)
            self.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._transport)
        else:
            self._recording = RecordingControls(view, self, menus, self._toolbar)
        if view.exam:
            add_examination_actions(view.exam, menus)

    def _add_analysis_actions(self) -> None:
        menus = self._menus
        toolbar = self._toolbar
        self._freeze_switch = menus.add_switch(VIEW, "freeze", "Freeze", "F", self._view.freeze, toolbar=toolbar)
        menus.add_action(VIEW, "reset", "Reset", "R", self._empty_window, toolbar=toolbar)
        chooser_switch = menus.add_switch(
            VIEW, "sensors_and_pairs", "Sensors and pairs", "C", self._chooser.setVisible, toolbar=toolbar
        )
        self._chooser.visibilityChanged.connect(chooser_switch.setChecked)

    def _add_window_lengths(self) -> None:
        settings = self._view.session.settings
        lengths = NumberBox(
            "window_length",
            usual=[length_s for length_s in _USUAL_WINDOWS_S if length_s >= 2 * settings.segment_s],
            present=settings.window_s,
            label=lambda length_s: f"{length_s:g} s",
            on_change=self._set_window_length,
        )
        self._toolbar.addSeparator()
        self._toolbar.addWidget(QLabel(" Window "))
        self._toolbar.addWidget(lengths)
        self._menus.add_action(VIEW, "shorter_window", "Shorter window", "[", lengths.choose_smaller)
        self._menus.add_action(VIEW, "longer_window", "Longer window", "]", lengths.choose_larger)

    def _empty_window(self) -> None:
        self._view.session.send(Adjust({}, reset=True))

    def _set_window_length(self, length_s: float) -> None:
        self._view.session.send(Adjust({"window_s": length_s}))

    def _set_full_screen(self, full: bool) -> None:
        if full:
            self.showFullScreen()
        else:
            self.showNormal()

    def save_picture(self, path: Path) -> None:
        """Save what the canvas shows, at its present size, as a PNG file."""
        self._view.save_picture(path, self._surface.render, self._surface.size_px)

    def _tick(self) -> None:
        if not self.session_is_running():
            self._timer.stop()
            QApplication.exit()
            return
        self._freeze_switch.setChecked(self._view.frozen)
        self._chooser.setEnabled(not self._view.frozen)
        self._chooser.follow()
        if self._transport:
            self._transport.follow()
        if self._view.exam:
            self._view.exam.guide.advance()
        self._surface.refresh()
        self._subject_switch.setChecked(self.subject_screen.is_shown)
        self.subject_screen.refresh()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Let files be dropped, but not links or text."""
        if _dragged_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Offer to open the dropped files."""
        self._files.offer_to_open(_dragged_files(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        """The first request ends the session. The main window goes when that has ended in good order."""
        if self._timer.isActive():
            self._view.session.stop()
            event.ignore()


def _dragged_files(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
