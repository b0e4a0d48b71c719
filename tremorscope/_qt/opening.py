"""Opening files from the menu or by drag and drop, with a chance to correct what each channel is."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QProcess, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from acquire.channels.rules import IGNORED, apply_rules
from acquire.errors import TremorscopeError
from acquire.events import KINDS, Channel, Stream
from tremorscope.analysis.recording import check_recording
from tremorscope.config.options import Given, open_given
from tremorscope.config.setup_file import role_rule

_CHOICES = ((*KINDS, IGNORED), ("", "m/s^2", "g", "deg/s", "rad/s", "uV", "mV", "V", "N"), ("", "left", "right"))


class OpenDialog(QDialog):
    """The files are replayed in a window of their own, so a running recording is never disturbed.

    `given` holds the options under which they are open already, if they are.
    """

    def __init__(self, parent: QWidget | None, files: Sequence[Path], given: Given | None = None) -> None:
        super().__init__(parent)
        self._files = files
        self._given = {key: (given or {}).get(key) for key in ("rate_hz", "time_unit", "channels", "setup")}
        self._roles: list[tuple[Stream, Channel]] = []
        self.setWindowTitle(f"Channels of {', '.join(file.name for file in files)}")
        self.resize(720, 520)
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.rate = QDoubleSpinBox(maximum=200_000, decimals=3, suffix=" Hz")
        self.rate.setKeyboardTracking(False)
        self.rate.setSpecialValueText("as the file says")
        self.rate.setValue(self._given["rate_hz"] or 0)
        self.rate.valueChanged.connect(self._read)
        self.table = QTableWidget(0, 4)
        self.table.setHorizontalHeaderLabels(["Channel", "Kind", "Unit", "Side"])
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(QDialogButtonBox.StandardButton.Open)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        layout, form = QVBoxLayout(self), QFormLayout()
        form.addRow("Sampling rate of a table:", self.rate)
        layout.addWidget(self.message)
        layout.addWidget(self.table)
        layout.addLayout(form)
        layout.addWidget(buttons)
        self._read()

    def _read(self) -> None:
        self._given["rate_hz"], self._roles = self.rate.value() or None, []
        try:
            recording, settings = open_given(self._files, self._given)
            check_recording(recording, settings)
            self._roles = [(s, channel) for s in recording.streams for channel in apply_rules(s, settings.rules)]
            rates = ", ".join(dict.fromkeys(f"{s.rate_hz:g}" for s in recording.streams if s.channels))
            lines = [
                f"{recording.duration_s:.1f} s at {rates} Hz. Correct whatever was misread.",
                *recording.warnings[:3],
            ]
            self.message.setText("\n".join(lines))
        except TremorscopeError as error:
            self.message.setText(str(error).replace("Pass it with --rate HZ.", "Enter it below."))
        self.go.setEnabled(bool(self._roles))
        self.go.setDefault(True)
        self.table.setRowCount(len(self._roles))
        for row, (_, channel) in enumerate(self._roles):
            name = QTableWidgetItem(channel.name)
            name.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.table.setItem(row, 0, name)
            for column, present in enumerate((channel.kind, channel.unit or "", channel.side or "")):
                box = QComboBox()
                box.addItems(list(dict.fromkeys([*_CHOICES[column], present])))
                box.setCurrentText(present)
                self.table.setCellWidget(row, column + 1, box)

    def box(self, row: int, column: int) -> QComboBox:
        box = self.table.cellWidget(row, column)
        assert isinstance(box, QComboBox)
        return box

    def arguments(self) -> list[str]:
        """The command that replays the files as the dialog shows them."""
        rules = list(self._given["channels"] or ())
        for row, (stream, channel) in enumerate(self._roles):
            kind, unit, side = (self.box(row, column).currentText() for column in (1, 2, 3))
            if (chosen := replace(channel, kind=kind, unit=unit or None, side=side or None)) != channel:
                rules.append(role_rule(stream, chosen, name_stream=True))
        flags = {"rate_hz": "--rate", "time_unit": "--time-unit", "setup": "--setup"}
        options = [f"{flag}={self._given[key]}" for key, flag in flags.items() if self._given[key]]
        return ["replay", *options, *(f"--channel={rule}" for rule in rules), *(str(f.resolve()) for f in self._files)]

    def _start(self) -> None:
        if QProcess.startDetached(sys.executable, ["-m", "tremorscope", *self.arguments()])[0]:
            self.accept()
        else:
            self.message.setText("A new window could not be started.")
