"""The table in which each channel's name, kind, unit and side are corrected."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from acquire.channels.rules import IGNORED
from acquire.errors import TremorscopeError
from acquire.events import KINDS, Channel
from tremorscope.viewer.channel_rows import ChannelRow, Correction, corrections_for

_MUSCLES = ("extensor", "flexor", "biceps", "triceps", "tibialis", "gastrocnemius")
_OFFERED = {
    "name": tuple(f"{side}_{muscle}" for side in ("right", "left") for muscle in _MUSCLES),
    "kind": (*KINDS, IGNORED),
    "unit": ("", "m/s^2", "g", "deg/s", "rad/s", "uV", "mV", "V", "N"),
    "side": ("", "left", "right"),
}
"""For each field of a channel that can be changed, in the order of the columns."""
_TYPED_FIELDS = ("name", "unit")
_WIDTHS = (170, 160, 96, 84, 72)
_ROW_HEIGHT = 32


class _Box(QComboBox):
    """Leaves the wheel to the table, or scrolling would change roles."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def show_text(self, text: str) -> None:
        if self.findText(text) < 0:
            self.insertItem(0, text)
        self.setCurrentIndex(self.findText(text))
        self.setEditText(text)


class ChannelTable(QTableWidget):
    """`correct` gets rows with new roles. If it raises `TremorscopeError`, `warn` gets that, and the rows go back.

    The columns of `more_headings` are left for a subclass to fill.
    """

    def __init__(
        self,
        correct: Callable[[list[Correction]], None],
        warn: Callable[[str], None],
        more_headings: Sequence[str] = (),
    ) -> None:
        headings = ["Channel", *(field.capitalize() for field in _OFFERED), *more_headings]
        super().__init__(0, len(headings))
        self.setObjectName("channels")
        self.setHorizontalHeaderLabels(headings)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        for column, width in enumerate(_WIDTHS):
            self.setColumnWidth(column, width)
        self.horizontalHeader().setSectionResizeMode(
            len(_WIDTHS) if more_headings else 0, QHeaderView.ResizeMode.Stretch
        )
        self.rows: list[ChannelRow] = []
        self._correct = correct
        self._warn = warn
        self._boxes: list[dict[str, _Box]] = []
        self._asked: list[Channel] = []
        """For each row the role that was last shown or asked for, which `rows` may not have caught up with."""

    def show_rows(self, rows: list[ChannelRow]) -> None:
        """Bring the table up to date. A row that has not changed is left alone, since the user may be typing in it."""
        if [(row.stream, row.column) for row in rows] != [(row.stream, row.column) for row in self.rows]:
            self._make_rows(rows)
        for index, row in enumerate(rows):
            if row != self.rows[index]:
                self.rows[index] = row
                self._show_role(index, row.channel)

    def _make_rows(self, rows: list[ChannelRow]) -> None:
        self.rows = list(rows)
        self._asked = [row.channel for row in rows]
        self._boxes = []
        self.setRowCount(0)
        self.setRowCount(len(rows))
        for index, row in enumerate(rows):
            origin = QTableWidgetItem(f"{row.stream.name} / {row.channel.label}")
            origin.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.setItem(index, 0, origin)
            boxes = {field: self._make_box(index, field) for field in _OFFERED}
            for column, box in enumerate(boxes.values(), start=1):
                self.setCellWidget(index, column, box)
            self._boxes.append(boxes)
            self._show_role(index, row.channel)

    def _make_box(self, index: int, field: str) -> _Box:
        box = _Box(editable=field in _TYPED_FIELDS)
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.setObjectName(f"{field} of {self.rows[index].channel.label}")
        box.addItems(list(_OFFERED[field]))
        box.setMaxVisibleItems(box.count() + 2)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        take = partial(self._take, box, index, field)
        box.activated.connect(lambda: take())
        if line := box.lineEdit():
            box.setCompleter(None)  # type: ignore[arg-type]  # or "right" would become "right_extensor"
            line.editingFinished.connect(take)
        return box

    def _show_role(self, index: int, channel: Channel) -> None:
        self._asked[index] = channel
        for field, box in self._boxes[index].items():
            box.show_text(getattr(channel, field) or "")

    def _take(self, box: _Box, index: int, field: str) -> None:
        if index >= len(self._boxes) or self._boxes[index][field] is not box:
            return  # a box that is being replaced has lost the focus
        text = box.currentText().strip()
        if text == (getattr(self._asked[index], field) or ""):
            return
        asked_rows = [row._replace(channel=asked) for row, asked in zip(self.rows, self._asked, strict=True)]
        try:
            corrections = corrections_for(asked_rows, index, field, text)
            self._correct(corrections)
        except TremorscopeError as error:
            self._warn(str(error))
            corrections = [(asked_rows[index], self._asked[index])]
        for row, corrected in corrections:
            self._show_role(asked_rows.index(row), corrected)
