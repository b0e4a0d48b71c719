"""The buttons and keys that begin an examination, lead through it, and open its report."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolBar

from acquire.errors import TremorscopeError
from tremorscope._qt.widgets.menus import EXAMINATION
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.questions import confirm, open_dialog, show_document
from tremorscope._qt.widgets.report_form import ReportForm
from tremorscope.exam.phase import Phase
from tremorscope.viewer.monitor_view import MonitorView

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination  # it needs pydantic, which is slow to import


class ExaminationControls:
    """Adds the Examination menu, and a bar of buttons that is there only during an examination."""

    def __init__(self, view: MonitorView, pane: Pane, toolbar: QToolBar) -> None:
        self._view = view
        self._pane = pane
        self._shown_report: Path | None = None
        self._bar = pane.new_toolbar("examination_bar", Qt.ToolBarArea.BottomToolBarArea)
        self._begin = pane.menus.add_action(EXAMINATION, "examine", "Examine…", "Ctrl+E", self.offer, toolbar=toolbar)
        self._start = self._add("start_condition", "Start", "Space", lambda exam: exam.guide.start())
        self._repeat = self._add("repeat_condition", "Repeat", "Backspace", _repeat)
        self._skip = self._add("skip_condition", "Skip", "X", lambda exam: exam.guide.skip())
        self._add_one = self._add("add_condition", "Add a condition…", "+", self._offer_condition)
        self._texts = self._add("report_texts", "Conclusion…", "", self._offer_texts)
        self._finish = self._add("write_report", "Finish", "Return", self._ask_to_finish)
        self._finish.setShortcuts([QKeySequence("Return"), QKeySequence("Enter")])  # Enter is the number pad's
        self._report = self._add("open_report", "Open the report", "", _show_report)
        self._review = self._add("review_exam", "Review", "", lambda exam: pane.shell.review([exam.recording_path]))
        self._next = self._add("next_exam", "Next patient…", "", lambda exam: self.offer())
        self._leave = self._add("leave_exam", "Close", "", lambda exam: view.end_examination())
        self.follow()

    def _add(self, name: str, text: str, key: str, act: Callable[["Examination"], object]) -> QAction:
        def act_on_exam() -> None:
            if self._view.exam:
                act(self._view.exam)
                self.follow()

        return self._pane.menus.add_action(EXAMINATION, name, text, key, act_on_exam, toolbar=self._bar)

    def offer(self) -> None:
        """Show the form that begins an examination."""
        from tremorscope._qt.monitor.examination_form import ExaminationForm

        view = self._view
        if view.exam and not view.exam.is_over:
            raise TremorscopeError("An examination is under way. Finish it first.")
        if view.runner.feedback.pulser:
            raise TremorscopeError("The pulses of a trigger need their recording. Start again with `tremorscope exam`.")
        if not any(stream.channels and view.session.state_of(stream) == "live" for stream in view.session.streams):
            raise TremorscopeError("No sensor delivers samples. See the devices under Connect.")
        open_dialog(ExaminationForm(self._pane, self._pane.shell.memory, view), "examination_form")

    def follow(self) -> None:
        """Let the guide's time pass, offer what can be done now, and open a report as soon as it is written."""
        exam = self._view.exam
        is_under_way = exam is not None and not exam.is_over
        is_filed = exam is not None and exam.is_over and not exam.is_writing
        phase = exam.guide.phase if exam and is_under_way else None
        self._bar.setVisible(exam is not None)
        self._begin.setEnabled(exam is None or is_filed)
        for action in (self._start, self._skip, self._add_one, self._texts, self._finish):
            action.setVisible(exam is not None and not is_filed)
        for action in (self._report, self._review, self._next, self._leave):
            action.setVisible(is_filed)
        self._start.setIconText("The signals are good" if phase is Phase.CHECK else "Start")
        self._start.setEnabled(phase in (Phase.CHECK, Phase.READY))
        self._repeat.setEnabled(exam is not None and phase is not Phase.CHECK)
        self._add_one.setEnabled(phase in (Phase.READY, Phase.DONE))
        self._texts.setEnabled(is_under_way)
        self._skip.setEnabled(phase not in (None, Phase.CHECK, Phase.DONE))
        self._finish.setEnabled(is_under_way)
        if exam is None:
            return
        self._report.setEnabled(exam.written_report is not None)
        exam.guide.advance()
        if exam.written_report != self._shown_report:
            self._shown_report = exam.written_report
            self._pane.menus.attempt(lambda: _show_report(exam))

    def _offer_condition(self, exam: "Examination") -> None:
        from tremorscope._qt.monitor.condition_form import ConditionForm

        if not exam.guide.schedule.possible_baselines():
            raise TremorscopeError("Record a condition first: an added one is shown against that baseline.")
        open_dialog(ConditionForm(self._pane, exam.guide), "condition_form")

    def _offer_texts(self, exam: "Examination") -> None:
        def take(typed: dict[str, str]) -> None:
            exam.texts = exam.texts.changed(typed)

        form = ReportForm(self._pane, exam.texts.model_dump(), {"pseudonym": exam.pseudonym}, take, button="Keep")
        open_dialog(form, "report_form")

    def _ask_to_finish(self, exam: "Examination") -> None:
        if exam.guide.phase is not Phase.DONE:
            question = "Not all conditions are done. Finish now? Only those that are done are reported."
            confirm(self._pane, question, "Finish", exam.finish)
        elif offers := exam.guide.offers_to_repeat():
            question = f"{' '.join(offers)} None can be repeated once the report is written. Finish now?"
            confirm(self._pane, question, "Finish", exam.finish)
        else:
            exam.finish()


def _repeat(exam: "Examination") -> None:
    if exam.is_over:
        raise TremorscopeError(
            "This examination is filed, so nothing can be repeated in it. Begin another with Next patient, or leave "
            "a stretch out in Review."
        )
    exam.guide.repeat()


def _show_report(exam: "Examination") -> None:
    if exam.written_report:
        show_document(exam.written_report)
