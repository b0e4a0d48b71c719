"""Starts Qt, and runs a session behind the main window.

PySide6 is imported only once it is needed, so that a missing library gets a message with the remedy.
"""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from acquire.errors import TremorscopeError
from realtime.display._vispy.canvas import NO_OPENGL
from tremorscope.config.options import Setup
from tremorscope.viewer.monitor_view import MonitorView

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_NO_QT = (
    "Qt could not open a window ({}). Check DISPLAY; on Debian and Ubuntu, apt install libegl1 libgl1 "
    "libxcb-cursor0 libxkbcommon-x11-0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0. Or pass --headless."
)
_BUTTON_COLOUR = "#252c37"
_BACKGROUND_COLOUR = "#181d25"
_PATIENCE_S = 15.0
"""How long the analysis may take to end, once it has been told to."""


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
    application.setStyle("Fusion")
    application.setPalette(QtGui.QPalette(QtGui.QColor(_BUTTON_COLOUR), QtGui.QColor(_BACKGROUND_COLOUR)))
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


class Monitor:
    """The main window on this thread, with the session's loop on another.

    `setup` and `files` are what the session was opened with. A replay that `stays_open` waits at its end, so that the
    user can go back in it. The last frame is saved to `screenshot`, if there is one.
    """

    def __init__(
        self, view: MonitorView, setup: Setup, files: Sequence[Path], *, screenshot: Path | None, stays_open: bool
    ) -> None:
        self._application = start_qt()
        from tremorscope._qt.main_window import MainWindow

        if view.player:
            view.player.lingers = stays_open
        self._view = view
        self._screenshot = screenshot
        self._main_window = MainWindow(view, setup, files)

    def run(self, loop: Callable[[], None]) -> None:
        """Show the main window until it or `loop` ends. What `loop` raises is raised here."""
        analysis = _AnalysisThread(loop)
        self._main_window.session_is_running = analysis.is_alive
        analysis.start()
        self._main_window.show()
        if self._view.for_subject:
            self._main_window.subject_screen.set_shown(True)
        try:
            self._application.exec()
        finally:
            self._view.session.stop()
            analysis.join(_PATIENCE_S)
        if analysis.failure is not None:
            raise analysis.failure
        if self._screenshot:
            self._main_window.save_picture(self._screenshot)
        self._application.closeAllWindows()


class _AnalysisThread(Thread):
    """Runs the session's loop, and keeps any exception for the thread that waits for it."""

    def __init__(self, loop: Callable[[], None]) -> None:
        super().__init__(name="analysis", daemon=True)
        self._loop = loop
        self.failure: BaseException | None = None

    def run(self) -> None:
        try:
            self._loop()
        except BaseException as error:
            self.failure = error
