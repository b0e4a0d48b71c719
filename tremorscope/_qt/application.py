"""Starts Qt, and runs the main window: for the application, or for a command's session.

PySide6 is imported only once it is needed, so that a missing library gets a message with the remedy.
"""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from acquire.errors import TremorscopeError
from realtime.display._vispy.canvas import NO_OPENGL
from tremorscope.config.options import Setup
from tremorscope.viewer.monitor_view import MonitorView
from tremorscope.viewer.run import Run

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_NO_QT = (
    "Qt could not open a window ({}). Check DISPLAY; on Debian and Ubuntu, apt install libegl1 libgl1 "
    "libxcb-cursor0 libxkbcommon-x11-0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0. Or pass --headless."
)


def start_qt() -> "QApplication":
    """The application, once it is certain that there is a screen with OpenGL. If Qt finds none, the process ends."""
    try:
        from PySide6 import QtGui, QtWidgets
    except ImportError as error:
        raise TremorscopeError(_explain(failure=str(error), cause=str(error))) from None
    running = QtWidgets.QApplication.instance()
    if isinstance(running, QtWidgets.QApplication):
        return running

    with _explaining_aborts():
        application = QtWidgets.QApplication(["tremorscope"])
        has_opengl = QtGui.QOpenGLContext().create()
    if not has_opengl:
        raise TremorscopeError(NO_OPENGL)
    from tremorscope._qt.widgets.style import apply_style

    apply_style(application)
    return application


def _explain(failure: str, cause: str) -> str:
    return NO_OPENGL if "GL" in failure else _NO_QT.format(cause)


@contextmanager
def _explaining_aborts() -> Iterator[None]:
    """Hold Qt's messages back. A fatal one becomes our own, since Qt aborts right after it, past any exception."""
    from PySide6 import QtCore

    first_lines: list[str] = []

    def handle(kind: QtCore.QtMsgType, context: object, text: str) -> None:
        first_lines.append(text.splitlines()[0] if text else "")
        if kind == QtCore.QtMsgType.QtFatalMsg:
            # The fatal message is a general one. The very first names the cause.
            print(f"Error: {_explain(failure=text, cause=first_lines[0])}", file=sys.stderr, flush=True)
            os._exit(1)

    QtCore.qInstallMessageHandler(handle)
    try:
        yield
    finally:
        QtCore.qInstallMessageHandler(None)


def probe() -> None:
    """For the doctor, in a process of its own: start Qt, or exit with the reason why not."""
    try:
        start_qt()
    except TremorscopeError as error:
        sys.exit(str(error))


def show_error(text: str) -> None:
    """For a launcher without a console: show why the application cannot go on, if Qt can show anything."""
    from PySide6 import QtCore, QtWidgets

    if QtWidgets.QApplication.instance():
        box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Icon.Critical, "tremorscope", text)
        box.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        box.exec()


class Application:
    """The main window with its start pane. `network` lets LSL search beyond this computer."""

    def __init__(self, *, network: bool) -> None:
        self._application = start_qt()
        from tremorscope._qt.main_window import MainWindow

        self.main_window = MainWindow(network=network)

    def run(self) -> None:
        """Show the main window until the user quits. Any recording is finished, and any examination reported."""
        self.main_window.show()
        try:
            self._application.exec()
        finally:
            self.main_window.end_all()
        self._application.closeAllWindows()


class Monitor:
    """The main window of a command on this thread, with the session's loop on another.

    `setup` and `files` are what the session was opened with. A replay that `stays_open` waits at its end, so that the
    user can go back in it. The last frame is saved to `screenshot`, if there is one.
    """

    def __init__(
        self,
        view: MonitorView,
        setup: Setup,
        files: Sequence[Path],
        *,
        screenshot: Path | None,
        stays_open: bool,
        network: bool = False,
    ) -> None:
        self._application = start_qt()
        from tremorscope._qt.main_window import MainWindow

        if view.player:
            view.player.lingers = stays_open
        self._screenshot = screenshot
        self._run = Run(view, setup, files)
        self._main_window = MainWindow(self._run, network=network)

    def run(self, loop: Callable[[], None]) -> None:
        """Show the main window until it or `loop` ends. What `loop` raises is raised here."""
        monitor = self._main_window.monitor
        assert monitor
        self._run.start(loop)
        self._main_window.show()
        if self._run.view.for_subject:
            monitor.subject_screen.set_shown(True)
        try:
            self._application.exec()
        finally:
            self._run.stop()
            self._main_window.end_all()
        try:
            if self._run.failure is not None:
                raise self._run.failure
            if self._screenshot:
                monitor.save_picture(self._screenshot)
        finally:
            self._application.closeAllWindows()
            self._run.view.end_examination()
