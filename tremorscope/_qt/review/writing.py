"""The controls that write the report, an export, and the numbers of the selected stretch."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QToolBar

from acquire.errors import TremorscopeError
from acquire.safe_files import free_name
from tremorscope._qt.widgets.menus import FILE
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.questions import ask_for_new_file, open_dialog, show_document
from tremorscope._qt.widgets.report_form import ReportForm
from tremorscope.viewer.review import outputs
from tremorscope.viewer.review.review import Review

_EXPORTS = {".edf": "EDF+", ".bdf": "BDF+", ".xdf": "XDF", ".csv": "A table"}


class WritingControls:
    """Adds its actions to the File menu and the toolbar. Each offers a free name beside the recording."""

    def __init__(self, review: Review, pane: Pane, toolbar: QToolBar) -> None:
        self._review = review
        self._pane = pane
        self._is_awaited = False
        self._to_show: Path | None = None
        add = pane.menus.add_action
        add(FILE, "report", "Report…", "Ctrl+P", self._ask_for_texts, toolbar=toolbar)
        add(FILE, "export", "Export…", "Ctrl+E", self._ask_for_export, toolbar=toolbar)
        add(FILE, "save_numbers", "Numbers…", "Ctrl+T", self._ask_for_numbers, toolbar=toolbar)

    def follow(self) -> None:
        """Say what came of the writing once it has ended, and open a report."""
        writing = self._review.writing
        if not self._is_awaited or writing.is_busy:
            return
        self._is_awaited = False
        if writing.error:
            self._pane.shell.warn(writing.error)
            return
        self._pane.menus.tell(writing.outcome or "")
        if self._to_show:
            self._pane.menus.attempt(partial(show_document, self._to_show))

    def _ask(self, question: str, ending: str, kinds: dict[str, str], write: Callable[[Path], None]) -> None:
        first = self._review.files[0].absolute()
        offered = free_name(first.with_name(first.stem + ending))
        ask_for_new_file(
            self._pane, question, offered, kinds, lambda path: self._pane.menus.attempt(lambda: write(path))
        )

    def _ask_for_texts(self) -> None:
        editor = self._review.editor
        about = self._review.opened.recording.about
        recorded = {"pseudonym": about.get("pseudonym", ""), "date": about.get("started", "")[: len("YYYY-MM-DD")]}
        form = ReportForm(
            self._pane, editor.edits.report.model_dump(), recorded, editor.type_for_report, button="Write…"
        )
        form.accepted.connect(self._ask_for_report)
        open_dialog(form, "report_form")

    def _ask_for_report(self) -> None:
        def write(path: Path) -> None:
            self._review.write(partial(outputs.save_report, self._review.opened, path))
            self._is_awaited, self._to_show = True, path

        self._ask("Write the report", ".pdf", {".pdf": "A report"}, write)

    def _ask_for_export(self) -> None:
        def write(path: Path) -> None:
            opened, edits = self._review.opened, self._review.editor.edits
            self._review.write(partial(outputs.save_recording, opened, edits, path))
            self._is_awaited, self._to_show = True, None

        self._ask("Export the recording", "-export.edf", _EXPORTS, write)

    def _ask_for_numbers(self) -> None:
        frame = self._review.frame
        if frame is None:
            raise TremorscopeError("There are no numbers yet. Select a stretch, and wait for its cards.")
        result = replace(frame.result, condition=self._review.condition_name())

        def write(path: Path) -> None:
            self._pane.menus.tell(outputs.save_numbers([result], path))

        self._ask("Save the numbers of the selected stretch", "-numbers.csv", {".csv": "A table"}, write)
