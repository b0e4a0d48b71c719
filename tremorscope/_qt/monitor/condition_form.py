"""The form that adds a condition to a running examination."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from acquire.errors import TremorscopeError
from tremorscope._qt.widgets.style import label, named
from tremorscope.config.edits import LONGEST_NAME
from tremorscope.exam.guide import Guide


class ConditionForm(QDialog):
    """The new condition has the task and the length of its baseline."""

    def __init__(self, parent: QWidget, guide: Guide) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a condition")
        self.setMinimumWidth(520)
        self._guide = guide
        self._name = named("condition_name", QLineEdit(placeholderText="such as 2.5 mA, or 45 min after the dose"))
        self._name.setMaxLength(LONGEST_NAME)
        self._baseline = named("baseline", QComboBox())
        self._baseline.addItems(guide.schedule.possible_baselines())
        self._problem = label(role="alarm", name="form_problem")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        add = buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        add.setObjectName("add_button")
        add.setDefault(True)
        buttons.accepted.connect(self._add)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.addRow("Name", self._name)
        form.addRow("Baseline", self._baseline)
        form.addRow(label("It has the baseline's task and length, and its size is shown against that.", "muted"))
        form.addRow(self._problem)
        form.addRow(buttons)

    def _add(self) -> None:
        try:
            self._guide.add(self._name.text(), self._baseline.currentText())
        except TremorscopeError as error:
            self._problem.setText(str(error))
        else:
            self.accept()
