"""The form for what the user types into a report."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from acquire.errors import TremorscopeError
from tremorscope._qt.widgets.style import label, named

_LINES = {"pseudonym": "a code, never a name", "date": "", "examiner": "", "medication": "drug, dose, last taken"}
"""The fields of one line, each with its hint."""


class ReportForm(QDialog):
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
        super().__init__(parent)
        self.setWindowTitle("For the report")
        self.setMinimumWidth(560)
        self._take = take
        self._lines = {
            name: named(name, QLineEdit(texts[name], placeholderText=recorded.get(name) or hint))
            for name, hint in _LINES.items()
        }
        self._conclusion = named("conclusion", QPlainTextEdit(texts["conclusion"], tabChangesFocus=True))
        self._problem = label(role="alarm", name="form_problem")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        keep = buttons.addButton(button, QDialogButtonBox.ButtonRole.AcceptRole)
        keep.setObjectName("keep_texts")
        keep.setDefault(True)
        buttons.accepted.connect(self._keep)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.addRow(label("All of these may stay empty. They are kept with the recording's edits.", "muted"))
        for name, line in self._lines.items():
            form.addRow(name.capitalize(), line)
        form.addRow("Conclusion", self._conclusion)
        form.addRow(self._problem)
        form.addRow(buttons)

    def _keep(self) -> None:
        texts = {name: line.text() for name, line in self._lines.items()}
        try:
            self._take(texts | {"conclusion": self._conclusion.toPlainText()})
        except TremorscopeError as error:
            self._problem.setText(str(error))
        else:
            self.accept()
