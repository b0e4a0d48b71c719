"""A dialog whose answers may be refused."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from acquire.errors import TremorscopeError
from tremorscope._qt.widgets.style import label


class Form(QDialog):
    """A subclass adds its `rows`, and then calls `end_with_buttons`."""

    def __init__(self, parent: QWidget, title: str, least_width: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(least_width)
        self.rows = QFormLayout(self)
        self.problem = label(role="alarm", name="form_problem")

    def end_with_buttons(self, text: str, name: str, submit: Callable[[], object]) -> None:
        """Add Cancel, and the default button. If `submit` raises `TremorscopeError`, the form says why and stays."""

        def try_to_submit() -> None:
            try:
                submit()
            except TremorscopeError as error:
                self.problem.setText(str(error))
            else:
                self.accept()

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        default = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
        default.setObjectName(name)
        default.setDefault(True)
        buttons.accepted.connect(try_to_submit)
        buttons.rejected.connect(self.reject)
        self.rows.addRow(self.problem)
        self.rows.addRow(buttons)
