"""The subject's own screen, which shows the feedback."""

from PySide6.QtWidgets import QApplication, QMainWindow

from tremorscope._qt.widgets.menus import Menus
from tremorscope._qt.widgets.surface import Surface
from tremorscope.viewer.monitor_view import MonitorView


class SubjectScreen:
    """Fills the second screen if there is one, and else the main window's. Its canvas is made when first needed."""

    def __init__(self, view: MonitorView, main_window: QMainWindow, menus: Menus) -> None:
        self._view = view
        self._main_window = main_window
        self._menus = menus
        self._widget: _SubjectWidget | None = None

    @property
    def is_shown(self) -> bool:
        """False also once the user has closed it."""
        return self._widget is not None and self._widget.isVisible()

    def set_shown(self, shown: bool) -> None:
        """Show it on the full screen, or hide it."""
        if shown:
            self._show()
        elif self._widget:
            self._widget.hide()

    def refresh(self) -> None:
        """Repaint it, if it is shown and its picture has changed."""
        if self._widget and self._widget.isVisible():
            self._widget.surface.refresh()

    def _show(self) -> None:
        if self._widget is None:
            self._widget = _SubjectWidget(self._view)
            self._widget.addActions(self._menus.actions())  # so the main window's keys work while it is in front
        main_screen = self._main_window.screen()
        other_screens = [screen for screen in QApplication.screens() if screen is not main_screen]
        screen = other_screens[0] if other_screens else main_screen
        self._widget.setGeometry(screen.geometry())
        self._widget.showFullScreen()


class _SubjectWidget(QMainWindow):
    """A top-level widget with nothing but the subject's canvas."""

    def __init__(self, view: MonitorView) -> None:
        super().__init__()
        self.setObjectName("subject_widget")
        self.setWindowTitle("Feedback")
        self.surface = Surface(self, view.subject_sketches)
