"""The main window on Qt's offscreen platform, around a session that has run to its end. It has no OpenGL canvas."""

import sys
from contextlib import ExitStack, closing
from math import inf

import numpy as np
import pytest

pytest.importorskip("PySide6.QtWidgets", reason="Qt's system libraries are not installed", exc_type=ImportError)

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from acquire.events import Adjust, Marker
from acquire.recordings.player import Player
from drivers.arrays import from_arrays
from tests.support import until
from tests.tremorscope.made_up import hand_signals
from tremorscope import Feedback, Settings
from tremorscope._qt.main_window import MainWindow
from tremorscope._qt.widgets.pane import Pane
from tremorscope.config.options import Setup
from tremorscope.live.listeners import Stage
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session
from tremorscope.viewer.monitor_view import MonitorView
from tremorscope.viewer.run import Run


class BlankSurface:
    """Stands in for the canvas."""

    size_px = (800, 600)

    def __init__(self, parent, sketches, on_pointer=None):
        pass

    def refresh(self):
        pass

    def render(self, sketches, size_px, scale):
        return np.zeros((600, 800, 3), np.uint8)


class Monitor:
    """A main window, whose actions and widgets are looked up by their object names."""

    def __init__(self, view, main_window):
        self.view = view
        self.main_window = main_window
        self._events = []
        if view:
            view.session.listeners.on_event(Stage.DISPLAY, self._events.append)

    def find(self, name):
        """In the pane that is shown, or else anywhere."""
        shown = [pane for pane in self.main_window.findChildren(Pane) if pane.isVisible()]
        return next(filter(None, (each.findChild(QObject, name) for each in (*shown, self.main_window))), None)

    def trigger(self, *names):
        for name in names:
            self.find(name).trigger()

    def tick(self):
        self.find("tick").timeout.emit()

    @property
    def status(self):
        return self.find("status_bar").currentMessage()

    @property
    def warning(self):
        return self.find("message").text() if self.find("message_strip").isVisible() else ""

    def tick_until(self, condition):
        return until(lambda: self.tick() or condition())

    @property
    def adjustments(self):
        return [event for event in self._events if isinstance(event, Adjust)]

    @property
    def markers(self):
        return [event for event in self._events if isinstance(event, Marker)]


@pytest.fixture
def qt(monkeypatch, tmp_path):
    """The application, in a new folder. Qt would only print what a slot raises, so that fails the test here."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("TREMORSCOPE_HOME", str(tmp_path / "memory"))
    for module in ("monitor.pane", "monitor.subject", "review.pane"):
        monkeypatch.setattr(f"tremorscope._qt.{module}.Surface", BlankSurface)
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, traceback: raised.append(error))
    application = QApplication.instance() or QApplication(["tests", "-platform", "offscreen"])
    yield application
    for widget in application.topLevelWidgets():
        widget.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert raised == []


@pytest.fixture
def open_monitor(qt, monkeypatch):
    """Opens a monitor on 6 s of the sensors `acc`, `force` and `gyro`: a replay with `files`, and else a live one."""
    monkeypatch.setattr(Run, "is_running", True)

    def open_monitor(*, files=(), setup=None, exam=None, **settings):
        signals = hand_signals(6)
        signals["gyro"] = signals["acc_g"][::-1]
        player = Player(from_arrays(signals, 100), speed=inf)
        settings = Settings(**{"hop_s": 2, "pairs": [("force", "acc"), ("gyro", "acc")], **settings})
        session = Session([player], settings, file="a.csv" if files else None)
        runner = stack.enter_context(closing(Runner(session, Feedback())))
        view = MonitorView(runner, every_hop=False, exam=exam)
        list(runner.results())
        main_window = MainWindow(Run(view, setup or Setup(), files))
        stack.callback(main_window.end_all)
        main_window.show()
        return Monitor(view, main_window)

    with ExitStack() as stack:
        yield open_monitor


@pytest.fixture
def application(qt, monkeypatch):
    """The application's window at its start. Documents that it would open are noted in `opened`."""
    main_window = MainWindow()
    main_window.show()
    window = Monitor(None, main_window)
    window.opened = []
    monkeypatch.setattr(
        "tremorscope._qt.widgets.questions.QDesktopServices.openUrl",
        lambda url: not window.opened.append(url.toLocalFile()),
    )
    yield window
    main_window.end_all()
