"""The dialog that opens files, with a chance to correct what each channel is."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
from acquire.recordings.base import Recording
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.opening import open_recording
from tremorscope.config.options import ChosenSettings, Reading, Setup
from tremorscope.config.setup_file import role_rule

_KINDS = (*KINDS, IGNORED)
_UNITS = ("", "m/s^2", "g", "deg/s", "rad/s", "uV", "mV", "V", "N")
_SIDES = ("", "left", "right")
_HEADINGS = ("Channel", "Kind", "Unit", "Side")
_HIGHEST_RATE_HZ = 200_000
_MOST_WARNINGS = 3


@dataclass(frozen=True)
class _Row:
    """A channel as it was read, and the boxes in which its role can be corrected."""

    stream: Stream
    channel: Channel
    kind: QComboBox
    unit: QComboBox
    side: QComboBox

    def corrected_channel(self) -> Channel:
        return replace(
            self.channel,
            kind=self.kind.currentText(),
            unit=self.unit.currentText() or None,
            side=self.side.currentText() or None,
        )


class OpenDialog(QDialog):
    """The files are replayed by a process of their own, so a running recording is never disturbed.

    Of `setup`, the way of reading, the channel rules and the setup file are handed on to that process.
    """

    def __init__(self, parent: QWidget | None, files: Sequence[Path], setup: Setup) -> None:
        super().__init__(parent)
        self._files = files
        self._setup = setup
        self._rows: list[_Row] = []
        self.setObjectName("open_dialog")
        self.setWindowTitle(f"Channels of {', '.join(file.name for file in files)}")
        self.resize(720, 520)

        self._message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._message.setObjectName("message")
        self._rate = _make_rate_box(setup.reading.rate_hz)
        self._rate.valueChanged.connect(self._read_files)
        self._table = _make_table()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self._start_replay)
        buttons.rejected.connect(self.reject)
        self._open_button = buttons.addButton(QDialogButtonBox.StandardButton.Open)
        self._open_button.setObjectName("open_button")

        rate_form = QFormLayout()
        rate_form.addRow("Sampling rate of a table:", self._rate)
        layout = QVBoxLayout(self)
        layout.addWidget(self._message)
        layout.addWidget(self._table)
        layout.addLayout(rate_form)
        layout.addWidget(buttons)
        self._read_files()

    def replay_arguments(self) -> list[str]:
        """The command line that replays the files as the dialog shows them."""
        reading = self._reading()
        arguments = ["replay"]
        if reading.rate_hz:
            arguments.append(f"--rate={reading.rate_hz}")
        if reading.time_unit:
            arguments.append(f"--time-unit={reading.time_unit}")
        if reading.encoding:
            arguments.append(f"--encoding={reading.encoding}")
        if self._setup.file:
            arguments.append(f"--setup={self._setup.file}")
        rules = [*self._setup.settings.channel_rules, *self._corrections()]
        arguments += [f"--channel={rule}" for rule in rules]
        arguments += [str(file.resolve()) for file in self._files]
        return arguments

    def _reading(self) -> Reading:
        return replace(self._setup.reading, rate_hz=self._rate.value() or None)

    def _corrections(self) -> list[str]:
        """A rule for each channel whose role the user has changed."""
        rules = []
        for row in self._rows:
            corrected = row.corrected_channel()
            if corrected != row.channel:
                rules.append(role_rule(row.stream, corrected, name_stream=True))
        return rules

    def _read_files(self) -> None:
        """List the files' channels, or else say what keeps them from opening."""
        rules_only = ChosenSettings.among({"channels": self._setup.settings.channel_rules})
        roles: list[tuple[Stream, Channel]] = []
        try:
            recording, settings = open_recording(self._files, Setup(reading=self._reading(), settings=rules_only))
            check_recording(recording, settings)
        except TremorscopeError as error:
            self._message.setText(str(error).replace("Pass it with --rate HZ.", "Enter it below."))
        else:
            self._message.setText(_summary(recording))
            for stream in recording.streams:
                roles += [(stream, channel) for channel in apply_rules(stream, settings.rules)]
        self._open_button.setEnabled(bool(roles))
        self._open_button.setDefault(True)
        self._table.setRowCount(len(roles))
        self._rows = [self._fill_row(index, stream, channel) for index, (stream, channel) in enumerate(roles)]

    def _fill_row(self, index: int, stream: Stream, channel: Channel) -> _Row:
        name = QTableWidgetItem(channel.name)
        name.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self._table.setItem(index, 0, name)
        kind = _make_box(f"kind of {channel.name}", _KINDS, channel.kind)
        unit = _make_box(f"unit of {channel.name}", _UNITS, channel.unit or "")
        side = _make_box(f"side of {channel.name}", _SIDES, channel.side or "")
        for column, box in enumerate((kind, unit, side), start=1):
            self._table.setCellWidget(index, column, box)
        return _Row(stream, channel, kind, unit, side)

    def _start_replay(self) -> None:
        started, _process_id = QProcess.startDetached(sys.executable, ["-m", "tremorscope", *self.replay_arguments()])
        if started:
            self.accept()
        else:
            self._message.setText("A new window could not be started.")


def _make_rate_box(rate_hz: float | None) -> QDoubleSpinBox:
    box = QDoubleSpinBox(maximum=_HIGHEST_RATE_HZ, decimals=3, suffix=" Hz")
    box.setObjectName("rate")
    box.setKeyboardTracking(False)  # the files are read again when the typing ends, not at each digit
    box.setSpecialValueText("as the file says")  # in place of 0 Hz
    box.setValue(rate_hz or 0)
    return box


def _make_table() -> QTableWidget:
    table = QTableWidget(0, len(_HEADINGS))
    table.setObjectName("channels")
    table.setHorizontalHeaderLabels(list(_HEADINGS))
    table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return table


def _make_box(name: str, usual: Sequence[str], present: str) -> QComboBox:
    box = QComboBox()
    box.setObjectName(name)
    box.addItems(list(dict.fromkeys([*usual, present])))
    box.setCurrentText(present)
    return box


def _summary(recording: Recording) -> str:
    rates = [f"{stream.rate_hz:g}" for stream in recording.streams if stream.channels]
    distinct_rates = ", ".join(dict.fromkeys(rates))
    first_line = f"{recording.duration_s:.1f} s at {distinct_rates} Hz. Correct whatever was misread."
    return "\n".join([first_line, *recording.warnings[:_MOST_WARNINGS]])
