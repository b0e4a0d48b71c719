"""What all panes have in common, and what they may ask of the window around them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QPushButton, QToolBar

from realtime.display.model.frame import Frame
from tremorscope._qt.widgets.menus import FILE, VIEW, Menus
from tremorscope._qt.widgets.questions import show_sentences
from tremorscope.config.options import Setup

if TYPE_CHECKING:
    from tremorscope.config.memory import Memory


class Shell(Protocol):
    """The main window, as its panes see it."""

    @property
    def memory(self) -> "Memory":
        """What is remembered from one start to the next."""

    @property
    def folder(self) -> Path:
        """Where files go for which the user names no place."""

    def warn(self, text: str) -> None:
        """Show an error with its remedy."""

    def choose_files(self) -> None:
        """Ask for a recording, and review it."""

    def review(self, files: Sequence[Path], setup: Setup | None = None) -> None:
        """Review the recording that these files make."""

    def run_setup(self, setup: Setup) -> None:
        """Begin a session with these sources, in place of any other."""

    def show_pane(self, name: str) -> None:
        """Bring up `connect` or `monitor`."""

    def examine(self) -> None:
        """Bring up the monitor with the form that begins an examination."""

    def ask_to_quit(self) -> None:
        """End the program, after asking if that would end a recording."""


class Pane(QMainWindow):
    """Fills the main window. It has its own menus and keys, which work only while it is shown."""

    def __init__(self, name: str, shell: Shell) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own would offer to hide the toolbar
        self.shell = shell
        self.menus = Menus(self, shell.warn)
        self.open_action = self.menus.add_action(FILE, "open", "Open a recording…", "Ctrl+O", shell.choose_files)
        self.menus.add_last(FILE, "quit", "Quit", "Ctrl+Q", shell.ask_to_quit)

    @property
    def title(self) -> str:
        """What the window is called after while it shows this pane."""
        return ""

    def follow(self) -> None:
        """Catch up with what it shows. Called many times a second while it is shown."""

    def new_toolbar(self, name: str, area: Qt.ToolBarArea = Qt.ToolBarArea.TopToolBarArea) -> QToolBar:
        """An empty toolbar in a row of its own."""
        toolbar = QToolBar(movable=False)
        toolbar.setObjectName(name)
        self.addToolBarBreak(area)
        self.addToolBar(area, toolbar)
        return toolbar

    def add_full_screen_switch(self) -> None:
        """Add it to the View menu."""

        def switch() -> None:
            self.window().setWindowState(self.window().windowState() ^ Qt.WindowState.WindowFullScreen)

        self.menus.add_action(VIEW, "full_screen", "Full screen", "F11", switch)

    def add_all_warnings(self, frame: Callable[[], Frame | None]) -> None:
        """Add an entry to the View menu for the warnings, of which the picture has room for only a few lines."""

        def show() -> None:
            shown = frame()
            show_sentences(self, "Warnings", shown.result.warnings if shown and shown.result.warnings else ["None."])

        self.menus.add_action(VIEW, "all_warnings", "All warnings…", "W", show)

    def button(self, name: str, text: str, act: Callable[[], object], *, is_main: bool = False) -> QPushButton:
        """A button whose errors are shown in the window."""
        button = QPushButton(text)
        button.setObjectName(name)
        button.setProperty("role", "main" if is_main else "")
        button.clicked.connect(lambda: self.menus.attempt(act))
        return button
