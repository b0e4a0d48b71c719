"""Starts Qt, and runs a session behind the window."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Any

from acquire.errors import TremorscopeError
from realtime.display._vispy.canvas import NO_OPENGL
from tremorscope.viewer.monitor_view import MonitorView

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_NO_QT = (
    "Qt could not open a window ({}). Check DISPLAY; on Debian and Ubuntu, apt install libegl1 libgl1 "
    "libxcb-cursor0 libxkbcommon-x11-0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0. Or pass --headless."
)
_JOIN_S = 15.0


def start_qt() -> "QApplication":
    """The application, once it is certain that there is a screen with OpenGL."""
    try:
        from PySide6 import QtCore, QtGui, QtWidgets
    except ImportError as error:
        raise TremorscopeError(NO_OPENGL if "GL" in str(error) else _NO_QT.format(error)) from None
    running = QtWidgets.QApplication.instance()
    if isinstance(running, QtWidgets.QApplication):
        return running
    heard: list[str] = []

    def listen(kind: QtCore.QtMsgType, context: Any, text: str) -> None:
        heard.append(text.splitlines()[0] if text else "")
        if kind == QtCore.QtMsgType.QtFatalMsg:  # Qt would abort next, so this is the last chance to explain
            message = NO_OPENGL if "GL" in text else _NO_QT.format(heard[0])
            print(f"Error: {message}", file=sys.stderr, flush=True)
            os._exit(1)

    QtCore.qInstallMessageHandler(listen)
    application = QtWidgets.QApplication(["tremorscope"])
    has_opengl = QtGui.QOpenGLContext().create()
    QtCore.qInstallMessageHandler(None)
    if not has_opengl:
        raise TremorscopeError(NO_OPENGL)
    application.setStyle("Fusion")
    application.setPalette(QtGui.QPalette(QtGui.QColor("#252c37"), QtGui.QColor("#181d25")))
    return application


def probe() -> None:
    try:
        start_qt()
    except TremorscopeError as error:
        sys.exit(str(error))


def open_window(
    view: MonitorView, save_setup: Callable[[Path], None], given: dict[str, Any], *, stays_open: bool
) -> Callable[[Callable[[], None]], None]:
    """Opens the monitor. The function returned runs `work`, the session's loop, behind it until either ends."""
    application = start_qt()
    from tremorscope._qt.main_window import MonitorWindow

    if view.player:
        view.player.lingers = stays_open
    window = MonitorWindow(view, save_setup, given)

    def show(work: Callable[[], None]) -> None:
        failures: list[BaseException] = []

        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                failures.append(error)

        worker = Thread(target=guarded, name="analysis", daemon=True)
        window.keeps_running = worker.is_alive
        worker.start()
        window.show()
        if view.for_subject:
            window.show_subject(True)
        try:
            application.exec()
        finally:
            view.session.stop()
            worker.join(_JOIN_S)
        if failures:
            raise failures[0]
        if given["screenshot"]:
            window.save_picture(given["screenshot"])
        application.closeAllWindows()

    return show
