"""The form for what the user types into a report."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from tremorscope._qt.widgets.form import Form
from tremorscope._qt.widgets.style import label, named

_LINES = {"pseudonym": "a code, never a name", "date": "", "examiner": "", "medication": "drug, dose, last taken"}
"""The fields of one line, each with its hint."""


class ReportForm(Form):
    """`take` gets the texts by their names. If it refuses them, the form says why and stays open."""

    def __init__(
        self,
        parent: QWidget,
        texts: Mapping[str, str],
        recorded: Mapping[str, str],
        take: Callable[[dict[str, str]], object],
        *,
        button: str,
    ) -> None:
        """What is `recorded` stands in an empty field, as it will in the report."""
        super().__init__(parent, "For the report", 560)
        self._take = take
        self._lines = {
            name: named(name, QLineEdit(texts[name], placeholderText=recorded.get(name) or hint))
            for name, hint in _LINES.items()
        }
        self._conclusion = named("conclusion", QPlainTextEdit(texts["conclusion"], tabChangesFocus=True))

        self.rows.addRow(label("All of these may stay empty. They are kept with the recording's edits.", "muted"))
        for name, line in self._lines.items():
            self.rows.addRow(name.capitalize(), line)
        self.rows.addRow("Conclusion", self._conclusion)
        self.end_with_buttons(button, "keep_texts", self._keep)

    def _keep(self) -> None:
        texts = {name: line.text() for name, line in self._lines.items()}
        self._take(texts | {"conclusion": self._conclusion.toPlainText()})
