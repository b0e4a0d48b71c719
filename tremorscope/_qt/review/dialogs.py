"""The dialogs of a review: how a table is to be read, and what each channel is."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QVBoxLayout, QWidget

from drivers.files.read_options import TIME_UNITS
from tremorscope._qt.widgets.channel_table import ChannelTable
from tremorscope._qt.widgets.style import label, named
from tremorscope.config.options import Reading
from tremorscope.viewer.channel_rows import Correction, channel_rows, correction_rules
from tremorscope.viewer.review.review import Review

READING_FLAGS = ("--rate", "--time-unit", "--encoding")
"""An error that names one of these is mended in the `ReadingDialog`."""
_HIGHEST_RATE_HZ = 200_000
_FROM_FILE = "as the file says"
_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp932", "gbk", "utf-8")


class ReadingDialog(QDialog):
    """Asks for what a table does not say itself. `take` gets the answers."""

    def __init__(self, parent: QWidget, reading: Reading, reason: str, take: Callable[[Reading], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("How to read the table")
        self.setMinimumWidth(480)
        rate = named("rate", QDoubleSpinBox(maximum=_HIGHEST_RATE_HZ, decimals=3, suffix=" Hz"))
        rate.setSpecialValueText(_FROM_FILE)  # in place of 0 Hz
        rate.setValue(reading.rate_hz or 0)
        rate.selectAll()
        time_unit = _choice("time_unit", tuple(TIME_UNITS), reading.time_unit)
        encoding = _choice("encoding", _ENCODINGS, reading.encoding)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(QDialogButtonBox.StandardButton.Open).setObjectName("open_button")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.addRow(label(reason))
        form.addRow("Sampling rate (--rate)", rate)
        form.addRow("Unit of time (--time-unit)", time_unit)
        form.addRow("Encoding (--encoding)", encoding)
        form.addRow(buttons)

        def answer() -> None:
            rate.interpretText()
            answers = {"time_unit": time_unit.currentData(), "encoding": encoding.currentData()}
            take(replace(reading, rate_hz=rate.value() or None, **answers))

        self.accepted.connect(answer)


def _choice(name: str, usual: tuple[str, ...], present: str | None) -> QComboBox:
    box = named(name, QComboBox())
    for value in dict.fromkeys([None, *usual, present]):
        box.addItem(value or _FROM_FILE, value)
    box.setCurrentText(present or _FROM_FILE)
    return box


class ChannelsDialog(QDialog):
    """Each correction is an edit, which holds at once and can be undone."""

    def __init__(self, parent: QWidget, review: Review) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Channels of {review.opened.recording.name}")
        self.resize(720, 520)
        self._review = review
        self._message = label("Correct whatever was misread. The corrections are kept with the edits.", "muted")
        self._table = ChannelTable(self._correct, self._message.setText)
        buttons = QDialogButtonBox()
        done = buttons.addButton(QDialogButtonBox.StandardButton.Close)
        done.setObjectName("close_channels")
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self._message, self._table, buttons):
            layout.addWidget(widget)
        self._show_rows()

    def _correct(self, corrections: list[Correction]) -> None:
        self._review.correct_roles(correction_rules(corrections, self._review.opened.recording.streams))
        self._show_rows()

    def _show_rows(self) -> None:
        opened = self._review.opened
        self._table.show_rows(channel_rows(opened.recording.streams, opened.settings))
