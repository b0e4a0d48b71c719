"""The monitor's window."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLabel, QMainWindow, QMenu, QToolBar

from acquire.errors import TremorscopeError
from acquire.events import Adjust
from tremorscope._qt.chooser import Chooser
from tremorscope._qt.pages import PageControls
from tremorscope._qt.recording import RecordingActions, dated
from tremorscope._qt.subject import SubjectWindow
from tremorscope._qt.surface import Surface
from tremorscope._qt.transport import Transport, step
from tremorscope.viewer.monitor_view import MonitorView

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination

_TICK_MS = 30
_WINDOWS_S = (5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0)


class MonitorWindow(QMainWindow):
    def __init__(self, view: MonitorView, save_setup: Callable[[Path], None], given: dict[str, Any]) -> None:
        super().__init__()
        self.view = view
        self.keeps_running: Callable[[], bool] = lambda: True
        self.setWindowTitle(f"tremorscope – {view.situation().title}")
        self.resize(self.screen().availableSize().boundedTo(QSize(1440, 900)))
        self._surface = Surface(self, view.sketches)
        self._surface.on_click = view.click
        self._subject: SubjectWindow | None = None
        self.toolbar = self.addToolBar("Monitor")
        self.toolbar.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.chooser = Chooser(view)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.chooser)
        self.chooser.hide()
        self._menus = {name: self.menuBar().addMenu(name) for name in ("&File", "&View")}
        self.setAcceptDrops(True)
        self.add_action("&File", "Open…", "Ctrl+O", self._choose_files)
        if given.get("files"):
            self.add_action("&File", "Channel roles…", "Ctrl+L", lambda: self._open(given["files"], given))
        self._add_controls()
        self.recording = RecordingActions(self, save_setup)
        self.add_action("&File", "Quit", "Ctrl+Q", self.close)
        if view.exam:
            self._add_exam_controls(view.exam)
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
        self._subject_action = self.add_action("&View", "The subject's screen", "V", self.show_subject, checkable=True)
        self.add_action("&View", "Shorter window", "[", lambda: step(self.lengths, -1))
        self.add_action("&View", "Longer window", "]", lambda: step(self.lengths, 1))
        self.add_action(
            "&View",
            "Full screen",
            "F11",
            lambda on: self.showFullScreen() if on else self.showNormal(),
            checkable=True,
        )

    def _choose_files(self) -> None:
        dialog = QFileDialog(self, "Open a recording")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: self._open(list(map(Path, names))))
        dialog.open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self._open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def _open(self, files: list[Path], given: dict[str, Any] | None = None) -> None:
        """With `given`, the files are this window's own, and the new window takes its place."""
        from tremorscope._qt.opening import OpenDialog

        dialog = OpenDialog(self, files, given)
        if given:
            dialog.accepted.connect(self.close)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _save_new_picture(self) -> None:
        path = dated(".png")
        self.save_picture(path)
        self.tell(f"Saved {path}")

    def save_picture(self, path: Path) -> None:
        self.view.save_picture(path, self._surface.render, self._surface.size_px)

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
        if self.view.exam:
            self.view.exam.guide.advance()
        self._surface.refresh()
        self._subject_action.setChecked(bool(self._subject and self._subject.isVisible()))
        if self._subject and self._subject.isVisible():
            self._subject.surface.refresh()

    def hide_subject(self) -> None:
        if self._subject:
            self._subject.hide()

    def show_subject(self, shown: bool) -> None:
        if self._subject is None:
            self._subject = SubjectWindow(self.view, self)
            self._subject.addActions([action for menu in self._menus.values() for action in menu.actions()])
        self._subject.present(shown)

    def _add_exam_controls(self, exam: "Examination") -> None:
        for text, key, act in (
            ("Start", "Space", exam.guide.start),
            ("Repeat", "Backspace", exam.guide.repeat),
            ("Skip", "X", exam.guide.skip),
            ("Write the report", "Return", exam.request_report),
        ):
            action = self.add_action("&Examination", text, key, lambda act=act: exam.is_over or act())
        action.setShortcuts([QKeySequence("Return"), QKeySequence("Enter")])

    def closeEvent(self, event: QCloseEvent) -> None:
        """The first request ends the session; the window goes when that has ended in good order."""
        if self._timer.isActive():
            self.view.session.stop()
            event.ignore()
