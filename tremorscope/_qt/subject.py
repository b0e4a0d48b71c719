"""The subject's own window, on the second screen if there is one."""

from PySide6.QtWidgets import QApplication, QMainWindow

from tremorscope._qt.surface import Surface
from tremorscope.viewer.monitor_view import MonitorView


class SubjectWindow(QMainWindow):
    """The monitor's keys keep working while it is in front."""

    def __init__(self, view: MonitorView, monitor: QMainWindow) -> None:
        super().__init__()
        self.setWindowTitle("Feedback")
        self.surface = Surface(self, view.subject_sketches)
        self._monitor = monitor

    def present(self, shown: bool) -> None:
        if shown:
            others = [screen for screen in QApplication.screens() if screen is not self._monitor.screen()]
            self.setGeometry((others or [self._monitor.screen()])[0].geometry())
            self.showFullScreen()
        else:
            self.hide()
