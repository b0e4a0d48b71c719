"""The controls of a live session's recording and markers."""

from functools import partial
from itertools import count

from PySide6.QtWidgets import QInputDialog, QToolBar, QWidget

from tremorscope._qt.files import dated_path
from tremorscope._qt.menus import RECORD, Menus
from tremorscope.viewer.monitor_view import MonitorView


class RecordingControls:
    """Adds the Record menu, and its buttons to the toolbar."""

    def __init__(self, view: MonitorView, main_window: QWidget, menus: Menus, toolbar: QToolBar) -> None:
        self._session = view.session
        self._control = view.recording_control
        self._main_window = main_window
        self._menus = menus
        self._mark_numbers = count(1)

        toolbar.addSeparator()
        self._switch = menus.add_switch(RECORD, "record", "Record", "Ctrl+R", self._set_recording, toolbar=toolbar)
        self._switch.setChecked(self._is_recording)
        self._switch.setEnabled(view.exam is None)  # an examination records all the while
        menus.add_action(RECORD, "mark", "Mark", "M", self._add_numbered_mark, toolbar=toolbar)
        menus.add_action(RECORD, "note", "Note…", "N", self._ask_for_note, toolbar=toolbar)
        for digit in "123456789":
            menus.add_action(RECORD, f"marker_{digit}", f"Marker {digit}", digit, partial(self._mark, digit))

    @property
    def _is_recording(self) -> bool:
        return self._control.recorder is not None

    def _set_recording(self, wanted: bool) -> None:
        try:
            if wanted:
                self._start()
            else:
                self._stop()
        finally:
            self._switch.setChecked(self._is_recording)  # it must not claim a recording that failed to start

    def _start(self) -> None:
        path = dated_path(".xdf")
        self._control.start(path)
        self._menus.tell(f"Recording to {path}")

    def _stop(self) -> None:
        recorder = self._control.recorder
        if recorder:
            self._control.stop()
            self._menus.tell(f"Saved {recorder.path}")

    def _add_numbered_mark(self) -> None:
        self._mark(f"mark {next(self._mark_numbers)}")

    def _mark(self, text: str, at_s: float | None = None) -> None:
        self._control.mark(text, at_s)
        caveat = "" if self._is_recording else " (not saved, since nothing is being recorded)"
        self._menus.tell(f"Marked: {text}{caveat}")

    def _ask_for_note(self) -> None:
        """The note belongs to the moment of the key, not to when the typing ends."""
        asked_at_s = self._session.now_s
        dialog = QInputDialog(self._main_window)
        dialog.setObjectName("note_dialog")
        dialog.setWindowTitle("Note")
        dialog.setLabelText("Note for this moment:")
        dialog.textValueSelected.connect(lambda text: self._mark(text.strip() or "note", asked_at_s))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
