"""The controls of a live session's recording and markers."""

from functools import partial
from itertools import count

from PySide6.QtWidgets import QToolBar

from tremorscope._qt.widgets.menus import RECORD
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.questions import ask_for_text
from tremorscope._qt.widgets.saving import dated_path
from tremorscope.viewer.monitor_view import MonitorView


class RecordingControls:
    """Adds the Record menu, and its buttons to the toolbar."""

    def __init__(self, view: MonitorView, pane: Pane, toolbar: QToolBar) -> None:
        self._session = view.session
        self._control = view.recording_control
        self._view = view
        self._pane = pane
        menus = self._menus = pane.menus
        self._mark_numbers = count(1)

        toolbar.addSeparator()
        self._switch = menus.add_switch(RECORD, "record", "Record", "Ctrl+R", self._set_recording, toolbar=toolbar)
        menus.add_action(RECORD, "mark", "Mark", "M", self._add_numbered_mark, toolbar=toolbar)
        menus.add_action(RECORD, "note", "Note…", "N", self._ask_for_note, toolbar=toolbar)
        for digit in "123456789":
            menus.add_action(RECORD, f"marker_{digit}", f"Marker {digit}", digit, partial(self._mark, digit))
        self.follow()

    def follow(self) -> None:
        """Show whether anything is recorded. An examination records all the while."""
        self._switch.setChecked(self._is_recording)
        self._switch.setEnabled(self._view.exam is None)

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
        path = dated_path(self._pane.shell.folder, ".xdf")
        self._control.start(path)
        self._pane.shell.memory.add_recording([path])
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

        def take(text: str) -> None:
            self._mark(text.strip() or "note", asked_at_s)

        ask_for_text(self._pane, "note_dialog", "Note for this moment:", take)
