"""The form that begins an examination."""

import os
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from acquire.errors import TremorscopeError
from acquire.safe_files import make_folder
from tremorscope._qt.widgets.form import Form
from tremorscope._qt.widgets.questions import ask_for_files
from tremorscope._qt.widgets.style import label, named
from tremorscope.config.memory import Memory
from tremorscope.config.protocol import checked_pseudonym, load_protocol, shipped_protocols
from tremorscope.exam.examination import Examination
from tremorscope.viewer.monitor_view import MonitorView

_SIDES = {"not stated": None, "left": "left", "right": "right"}
_MOST_NAMED_CONDITIONS = 8


class ExaminationForm(Form):
    """The protocol and the folder are those of last time. The pseudonym and the side never are."""

    def __init__(self, parent: QWidget, memory: Memory, view: MonitorView) -> None:
        super().__init__(parent, "Examine", 600)
        self._memory = memory
        self._view = view
        self._conditions = label(role="muted")
        self._protocol = named("protocol", QComboBox())
        self._protocol.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._protocol.addItems(list(shipped_protocols()))
        self._protocol.currentTextChanged.connect(self._describe_protocol)
        self._offer_protocol(memory.protocol)
        self._pseudonym = named("pseudonym", QLineEdit(checked_pseudonym(None), placeholderText="a code, never a name"))
        self._side = named("affected_side", QComboBox())
        self._side.addItems(list(_SIDES))
        self._folder = named("folder", QLineEdit(str(memory.folder)))

        self.rows.addRow("Protocol", self._with_button(self._protocol, "choose_protocol", "From a file…"))
        self.rows.addRow("", self._conditions)
        self.rows.addRow("Pseudonym", self._pseudonym)
        self.rows.addRow("More affected side", self._side)
        self.rows.addRow("Folder", self._with_button(self._folder, "choose_folder", "Choose…"))
        if view.recording_control.recorder:
            self.rows.addRow(label("The present recording is saved, and the examination gets a new one.", "muted"))
        self.end_with_buttons("Begin", "begin_examination", self._begin)

    def _with_button(self, field: QWidget, name: str, text: str) -> QHBoxLayout:
        button = named(name, QPushButton(text, autoDefault=False))
        button.clicked.connect(self._choose_protocol if field is self._protocol else self._choose_folder)
        row = QHBoxLayout()
        row.addWidget(field, stretch=1)
        row.addWidget(button)
        return row

    def _choose_protocol(self) -> None:
        def take(paths: list[Path]) -> None:
            self._offer_protocol(str(paths[0]))

        ask_for_files(self, "Choose a protocol", self._memory.folder, take, kinds="Protocols (*.toml)")

    def _choose_folder(self) -> None:
        def take(paths: list[Path]) -> None:
            self._folder.setText(str(paths[0]))

        ask_for_files(self, "Choose a folder", Path(self._folder.text()), take, mode=QFileDialog.FileMode.Directory)

    def _offer_protocol(self, name: str) -> None:
        if self._protocol.findText(name) < 0:
            self._protocol.addItem(name)
        self._protocol.setCurrentText(name)
        self._describe_protocol()

    def _describe_protocol(self) -> None:
        try:
            steps = load_protocol(self._protocol.currentText()).condition
        except TremorscopeError as error:
            self._conditions.clear()
            self.problem.setText(str(error))
            return
        named = [f"{step.name} ({step.duration_s:g} s)" for step in steps[:_MOST_NAMED_CONDITIONS]]
        self._conditions.setText(", ".join(named) + (", …" if len(steps) > len(named) else ""))
        self.problem.clear()

    def _begin(self) -> None:
        protocol = self._protocol.currentText()
        folder = self._chosen_folder()
        side = _SIDES[self._side.currentText()]
        exam = Examination(
            protocol, self._pseudonym.text(), None, None, announce=lambda text: None, affected_side=side, folder=folder
        )
        self._view.begin_examination(exam)
        self._memory.keep_answers(protocol, folder)
        self._memory.add_recording([exam.recording_path])

    def _chosen_folder(self) -> Path:
        if not self._folder.text().strip():
            raise TremorscopeError("Choose a folder for the recording and its report.")
        folder = Path(os.path.expanduser(self._folder.text().strip())).absolute()  # noqa: PTH111 (this one never raises)
        make_folder(folder)
        return folder
