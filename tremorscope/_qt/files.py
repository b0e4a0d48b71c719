"""The File menu: opening recordings, and saving a picture or the setup."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QToolBar, QWidget

from acquire.safe_files import free_name
from tremorscope._qt.menus import FILE, Menus
from tremorscope.config.options import Setup
from tremorscope.viewer.monitor_view import MonitorView


def dated_path(suffix: str) -> Path:
    """A new name in the working folder, so that nothing has to be typed at the bedside."""
    name = time.strftime(f"tremorscope-%Y%m%d-%H%M%S{suffix}")
    return free_name(Path(name).resolve())


class FileControls:
    """Adds its actions to the menus. `setup` and `files` are what the session was opened with.

    Whatever needs pydantic is imported when it is first used, so that the main window opens sooner.
    """

    def __init__(
        self,
        view: MonitorView,
        main_window: QWidget,
        menus: Menus,
        toolbar: QToolBar,
        setup: Setup,
        files: Sequence[Path],
        *,
        save_picture: Callable[[Path], None],
    ) -> None:
        self._session = view.session
        self._main_window = main_window
        self._menus = menus
        self._setup = setup
        self._files = files
        self._save_picture_to = save_picture
        menus.add_action(FILE, "open", "Open…", "Ctrl+O", self._choose_files)
        if files:
            menus.add_action(FILE, "channel_roles", "Channel roles…", "Ctrl+L", self._correct_roles)
        menus.add_action(FILE, "save_picture", "Save picture", "S", self._save_picture, toolbar=toolbar)
        menus.add_action(FILE, "save_setup", "Save setup", "Ctrl+S", self._save_setup)

    def offer_to_open(self, files: Sequence[Path]) -> None:
        """Show the files' channels, from where they can be replayed in a main window of their own."""
        self._show_open_dialog(files, Setup())

    def _choose_files(self) -> None:
        dialog = QFileDialog(self._main_window, "Open a recording")
        dialog.setObjectName("file_dialog")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: self.offer_to_open([Path(name) for name in names]))
        dialog.open()

    def _correct_roles(self) -> None:
        """The files being replayed are opened again, and the new main window takes the place of this one."""
        dialog = self._show_open_dialog(self._files, self._setup)
        dialog.accepted.connect(self._main_window.close)

    def _show_open_dialog(self, files: Sequence[Path], setup: Setup) -> QDialog:
        from tremorscope._qt.open_dialog import OpenDialog

        dialog = OpenDialog(self._main_window, files, setup)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def _save_picture(self) -> None:
        path = dated_path(".png")
        self._save_picture_to(path)
        self._menus.tell(f"Saved {path}")

    def _save_setup(self) -> None:
        from tremorscope.config.setup_file import write_setup

        path = dated_path(".toml")
        write_setup(path, self._setup, self._session.settings, self._session.roles())
        self._menus.tell(f"Saved {path}. Use it with --setup.")
