"""The form that adds a condition to a running examination."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from tremorscope._qt.widgets.form import Form
from tremorscope._qt.widgets.style import label, named
from tremorscope.config.edits import LONGEST_NAME
from tremorscope.exam.guide import Guide


class ConditionForm(Form):
    """The new condition has the task and the length of its baseline."""

    def __init__(self, parent: QWidget, guide: Guide) -> None:
        super().__init__(parent, "Add a condition", 520)
        self._guide = guide
        self._name = named("condition_name", QLineEdit(placeholderText="such as 2.5 mA, or 45 min after the dose"))
        self._name.setMaxLength(LONGEST_NAME)
        self._baseline = named("baseline", QComboBox())
        self._baseline.addItems(guide.schedule.possible_baselines())

        self.rows.addRow("Name", self._name)
        self.rows.addRow("Baseline", self._baseline)
        self.rows.addRow(label("It has the baseline's task and length, and its size is shown against that.", "muted"))
        self.end_with_buttons("Add", "add_button", self._add)

    def _add(self) -> None:
        self._guide.add(self._name.text(), self._baseline.currentText())
