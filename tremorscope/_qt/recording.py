"""The window's controls for recording, markers and the setup file."""

import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QInputDialog

from acquire.safe_files import free_name

if TYPE_CHECKING:
    from tremorscope._qt.main_window import MonitorWindow


def dated(suffix: str) -> Path:
    """A new name in the working folder, so that nothing has to be typed at the bedside."""
    return free_name(Path(time.strftime(f"tremorscope-%Y%m%d-%H%M%S{suffix}")).resolve())


class RecordingActions:
    def __init__(self, window: "MonitorWindow", save_setup: Callable[[Path], None]) -> None:
        self._window, self._recording_control, self._save_setup = window, window.view.recording_control, save_setup
        self._marks = count(1)
        window.add_action("&File", "Save setup", "Ctrl+S", self._save)
        if window.view.player:
            return
        bar = window.toolbar
        bar.addSeparator()
        self._record = window.add_action(
            "Re&cord", "Record", "Ctrl+R", self._set_recording, checkable=True, toolbar=bar
        )
        self._record.setChecked(self._recording_control.recorder is not None)
        self._record.setEnabled(window.view.exam is None)  # an examination records all the while
        window.add_action("Re&cord", "Mark", "M", lambda: self._mark(f"mark {next(self._marks)}"), toolbar=bar)
        window.add_action("Re&cord", "Note…", "N", self._ask_note, toolbar=bar)
        for digit in "123456789":
            window.add_action("Re&cord", f"Marker {digit}", digit, partial(self._mark, digit))

    def _set_recording(self, on: bool) -> None:
        try:
            if on:
                self._recording_control.start(path := dated(".xdf"))
                self._window.tell(f"Recording to {path}")
            elif recorder := self._recording_control.recorder:
                self._recording_control.stop()
                self._window.tell(f"Saved {recorder.path}")
        finally:
            self._record.setChecked(self._recording_control.recorder is not None)

    def _mark(self, text: str, at_s: float | None = None) -> None:
        self._recording_control.mark(text, at_s)
        self._window.tell(
            f"Marked: {text}"
            + ("" if self._recording_control.recorder else " (not saved, since nothing is being recorded)")
        )

    def _ask_note(self) -> None:
        """The note belongs to the moment of the key, not to when the typing ends."""
        at_s, dialog = self._window.view.session.now_s, QInputDialog(self._window)
        dialog.setWindowTitle("Note")
        dialog.setLabelText("Note for this moment:")
        dialog.textValueSelected.connect(lambda text: self._mark(text.strip() or "note", at_s))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _save(self) -> None:
        self._save_setup(path := dated(".toml"))
        self._window.tell(f"Saved {path}. Use it with --setup.")
