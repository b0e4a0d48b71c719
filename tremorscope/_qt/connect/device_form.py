"""The form in which a serial device and its options are chosen."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from drivers.device_forms import FORMS, Answer, Question, spec_of
from tremorscope._qt.widgets.style import named

_FIXED_ROWS = 2
"""The device and the port."""
_CHANNELS_PER_ROW = 4


class DeviceForm(QWidget):
    """The options follow the device that is chosen."""

    def __init__(self) -> None:
        super().__init__()
        self._device = named("device", QComboBox(placeholderText="Which device is it?"))
        for scheme, form in FORMS.items():
            self._device.addItem(form.title, scheme)
        self._port = named("port", QLineEdit(placeholderText="such as COM3"))
        self._answers: dict[str, Callable[[], str]] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(3)
        self._form.addRow("Device", self._device)
        self._form.addRow("Port", self._port)
        self._device.currentIndexChanged.connect(self._ask_for_options)

    @property
    def has_device(self) -> bool:
        return self._device.currentIndex() >= 0

    def offer(self, port: str, scheme: str | None) -> None:
        """Fill in a port, and the device on it if that is known."""
        self._port.setText(port)
        self._device.setCurrentIndex(self._device.findData(scheme))

    def spec(self) -> str:
        """The source that the form describes."""
        answers = {key: answer() for key, answer in self._answers.items()}
        return spec_of(self._device.currentData(), self._port.text(), answers)

    def _ask_for_options(self) -> None:
        while self._form.rowCount() > _FIXED_ROWS:
            self._form.removeRow(_FIXED_ROWS)
        self._answers = {}
        for question in FORMS[self._device.currentData()].questions if self.has_device else ():
            field, self._answers[question.key] = _FIELDS[question.answer](question)
            field.setObjectName(f"option {question.key}")
            self._form.addRow(question.label, field)


_Field = tuple[QWidget, Callable[[], str]]
"""A widget, and what reads its answer."""


def _text_field(question: Question) -> _Field:
    line = QLineEdit(placeholderText=question.hint)
    if not question.choices:
        return line, line.text
    box = QComboBox(editable=True)
    box.addItems(["", *map(str, question.choices)])
    box.setLineEdit(line)
    return box, box.currentText


def _choice_field(question: Question) -> _Field:
    box = QComboBox()
    box.addItem(f"usual ({question.hint})", "")
    for choice in map(str, question.choices):
        box.addItem(choice, choice)
    return box, box.currentData


def _switch_field(question: Question) -> _Field:
    box = QCheckBox()
    return box, lambda: "yes" if box.isChecked() else ""


def _channels_field(question: Question) -> _Field:
    field = QWidget()
    grid = QGridLayout(field)
    grid.setContentsMargins(0, 0, 0, 0)
    boxes = [named(f"option {question.key} {choice}", QCheckBox(str(choice))) for choice in question.choices]
    for index, box in enumerate(boxes):
        grid.addWidget(box, *divmod(index, _CHANNELS_PER_ROW))
    return field, lambda: "+".join(box.text() for box in boxes if box.isChecked())


_FIELDS = {
    Answer.TEXT: _text_field,
    Answer.CHOICE: _choice_field,
    Answer.SWITCH: _switch_field,
    Answer.CHANNELS: _channels_field,
}
