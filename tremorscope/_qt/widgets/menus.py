"""The menus and the status bar of a pane, through which all controls offer their actions and answer."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from acquire.errors import TremorscopeError

# The menus' titles, with an ampersand before the letter that opens each with Alt.
FILE = "&File"
EDIT = "E&dit"
VIEW = "&View"
RECORD = "Re&cord"
EXAMINATION = "&Examination"
REPLAY = "&Replay"

_MESSAGE_MS = 8000


class Menus:
    """Menus appear with their first action, and actions in the order of adding.

    If an action raises `TremorscopeError`, `warn` gets its text, and all goes on.
    """

    def __init__(self, main_window: QMainWindow, warn: Callable[[str], None]) -> None:
        self._main_window = main_window
        self._warn = warn
        self._menus: dict[str, QMenu] = {}
        self._last: dict[str, QAction] = {}
        main_window.menuBar().setNativeMenuBar(False)  # macOS has one for the whole window, and each pane needs its own
        # The status bar takes room from the canvas only while it has something to say.
        self._status_bar = main_window.statusBar()
        self._status_bar.setObjectName("status_bar")
        self._status_bar.setSizeGripEnabled(False)
        self._status_bar.messageChanged.connect(lambda text: self._status_bar.setVisible(bool(text)))
        self._status_bar.hide()

    def add_action(
        self, menu: str, name: str, text: str, key: str, act: Callable[[], object], *, toolbar: QToolBar | None = None
    ) -> QAction:
        """A menu entry with its key, and a button if there is a `toolbar`. `name` is its object name."""
        action = QAction(text, self._main_window)
        action.setObjectName(name)
        action.setShortcut(QKeySequence(key))
        action.setIconText(text)  # what its button shows, from which Qt would drop the dots
        action.setToolTip(f"{text.rstrip('…')} ({key})" if key else text)
        action.triggered.connect(lambda: self.attempt(act))
        if menu in self._last:
            self._menu(menu).insertAction(self._last[menu], action)
        else:
            self._menu(menu).addAction(action)
        if toolbar:
            toolbar.addAction(action)
        return action

    def add_last(self, menu: str, name: str, text: str, key: str, act: Callable[[], object]) -> None:
        """An entry that stays below those that are added later."""
        self._last[menu] = self.add_action(menu, name, text, key, act)

    def add_switch(
        self,
        menu: str,
        name: str,
        text: str,
        key: str,
        switch: Callable[[bool], object],
        *,
        toolbar: QToolBar | None = None,
    ) -> QAction:
        """An action that is on or off. `switch` gets the new state when the user changes it, not when the code does."""
        action = self.add_action(menu, name, text, key, lambda: switch(action.isChecked()), toolbar=toolbar)
        action.setCheckable(True)
        return action

    def actions(self) -> list[QAction]:
        """The entries of all menus."""
        return [action for menu in self._menus.values() for action in menu.actions()]

    def tell(self, text: str) -> None:
        """Show a message in the status bar for a few seconds. An empty one clears it."""
        self._status_bar.showMessage(text, _MESSAGE_MS)

    def _menu(self, title: str) -> QMenu:
        if title not in self._menus:
            self._menus[title] = self._main_window.menuBar().addMenu(title)
        return self._menus[title]

    def attempt(self, act: Callable[[], object]) -> None:
        """Do it, and show any `TremorscopeError` in the window."""
        try:
            act()
        except TremorscopeError as error:
            self._warn(str(error))
