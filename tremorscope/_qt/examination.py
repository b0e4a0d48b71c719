"""The keys that lead through an examination."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence

from tremorscope._qt.menus import EXAMINATION, Menus
from tremorscope.exam.examination import Examination


def add_examination_actions(exam: Examination, menus: Menus) -> None:
    """Add the Examination menu. Its actions do nothing once the examination is over."""

    def add(name: str, text: str, key: str, act: Callable[[], None]) -> QAction:
        def act_unless_over() -> None:
            if not exam.is_over:
                act()

        return menus.add_action(EXAMINATION, name, text, key, act_unless_over)

    add("start_condition", "Start", "Space", exam.guide.start)
    add("repeat_condition", "Repeat", "Backspace", exam.guide.repeat)
    add("skip_condition", "Skip", "X", exam.guide.skip)
    write_report = add("write_report", "Write the report", "Return", exam.request_report)
    write_report.setShortcuts([QKeySequence("Return"), QKeySequence("Enter")])  # Enter is the number pad's
