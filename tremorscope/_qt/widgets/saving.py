"""Saving a picture or the setup, under a name that nobody has to type."""

import time
from collections.abc import Callable
from pathlib import Path

from acquire.safe_files import free_name, make_folder
from tremorscope._qt.widgets.menus import FILE
from tremorscope._qt.widgets.pane import Pane
from tremorscope.viewer.connections import Connections


def dated_path(folder: Path, suffix: str) -> Path:
    """A new name in the folder, which is made if it is not there."""
    make_folder(folder)
    return free_name((folder / time.strftime(f"tremorscope-%Y%m%d-%H%M%S{suffix}")).resolve())


def add_save_picture(pane: Pane, save_to: Callable[[Path], None]) -> None:
    """Add the action to the File menu."""

    def save() -> None:
        path = dated_path(pane.shell.folder, ".png")
        save_to(path)
        pane.menus.tell(f"Saved {path}")

    pane.menus.add_action(FILE, "save_picture", "Save picture", "S", save)


def add_save_setup(pane: Pane, connections: Connections) -> None:
    """Add the action to the File menu. The file joins the recent setups."""

    def save() -> None:
        from tremorscope.config.setup_file import write_setup

        session = connections.view.session
        path = dated_path(pane.shell.folder, ".toml")
        write_setup(path, connections.setup, session.settings, session.roles())
        if connections.setup.sources:
            pane.shell.memory.add_setup(path)
        pane.menus.tell(f"Saved {path}. Use it with --setup.")

    pane.menus.add_action(FILE, "save_setup", "Save setup", "Ctrl+S", save)
