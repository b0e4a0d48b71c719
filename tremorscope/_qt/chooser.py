"""The side panel in which sensors and pairs are chosen."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDockWidget,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from acquire.events import Adjust
from realtime.display.model.frame import Frame
from tremorscope.viewer.monitor_view import MonitorView

Pair = tuple[str, str]
Entry = TypeVar("Entry")


class Chooser(QDockWidget):
    """Ticks decide what is shown. A pair that is added is also analysed from then on."""

    def __init__(self, view: MonitorView) -> None:
        super().__init__("Sensors and pairs")
        self.setObjectName("chooser")
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self._view = view
        self._followed: Frame | None = None

        self._sensors = _Checklist[str]("shown_sensors", label=str, on_change=self._show_sensors)
        self._pairs = _Checklist[Pair]("shown_pairs", label=" – ".join, on_change=self._show_pairs)
        self._first_sensor = QComboBox()
        self._first_sensor.setObjectName("first_sensor")
        self._second_sensor = QComboBox()
        self._second_sensor.setObjectName("second_sensor")
        add_button = QPushButton("Add this pair")
        add_button.setObjectName("add_pair")
        add_button.clicked.connect(self._add_pair)

        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        for widget in (
            QLabel("Sensors shown"),
            self._sensors.widget,
            QLabel("Pairs shown"),
            self._pairs.widget,
            self._first_sensor,
            self._second_sensor,
            add_button,
        ):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or it would swallow the main window's keys
            layout.addWidget(widget)

    def follow(self) -> None:
        """Bring the lists up to date, if they are visible and there is a new frame."""
        frame = self._view.frame
        if frame is None or frame is self._followed or not self.isVisible():
            return
        self._followed = frame
        sensors = list(frame.result.sensors)
        if sensors != self._sensors.entries:
            _offer(self._first_sensor, sensors, preferred_index=0)
            _offer(self._second_sensor, sensors, preferred_index=1)
        self._sensors.fill(sensors, ticked=self._shown_sensors(frame))
        self._pairs.fill([(pair.a, pair.b) for pair in frame.result.pairs], ticked=self._shown_pairs(frame))

    def _shown_sensors(self, frame: Frame) -> tuple[str, ...]:
        """The user's choice, which the frame may not have caught up with; without one, the frame's own."""
        chosen = self._view.selection.sensors
        return tuple(shown.sensor.name for shown in frame.sensors) if chosen is None else chosen

    def _shown_pairs(self, frame: Frame) -> tuple[Pair, ...]:
        chosen = self._view.selection.pairs
        return tuple((shown.result.a, shown.result.b) for shown in frame.pairs) if chosen is None else chosen

    def _show_sensors(self, sensors: tuple[str, ...]) -> None:
        self._view.select(replace(self._view.selection, sensors=sensors))

    def _show_pairs(self, pairs: tuple[Pair, ...]) -> None:
        self._view.select(replace(self._view.selection, pairs=pairs))

    def _add_pair(self) -> None:
        view = self._view
        first = self._first_sensor.currentText()
        second = self._second_sensor.currentText()
        if view.frame is None or first == second:
            return
        pair = (first, second)
        view.selection = replace(view.selection, pairs=(*self._shown_pairs(view.frame), pair))
        analysed_pairs = list(dict.fromkeys([*self._pairs.entries, pair]))
        view.session.send(Adjust({"pairs": analysed_pairs}))


def _offer(box: QComboBox, sensors: list[str], *, preferred_index: int) -> None:
    box.clear()
    box.addItems(sensors)
    box.setCurrentIndex(min(preferred_index, len(sensors) - 1))


class _Checklist(Generic[Entry]):
    """A list in which a click anywhere on a row toggles its tick. `on_change` then gets all the ticked entries."""

    def __init__(
        self, name: str, *, label: Callable[[Entry], str], on_change: Callable[[tuple[Entry, ...]], None]
    ) -> None:
        self.entries: list[Entry] = []
        self._label = label
        self._on_change = on_change
        self.widget = QListWidget()
        self.widget.setObjectName(name)
        self.widget.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.widget.itemClicked.connect(self._toggle)

    def fill(self, entries: Sequence[Entry], ticked: Collection[Entry]) -> None:
        """Show these entries. The rows are made anew only if the entries have changed, so that scrolling is kept."""
        with QSignalBlocker(self.widget):
            if list(entries) != self.entries:
                self._make_rows(entries)
            for row, entry in enumerate(entries):
                _set_ticked(self.widget.item(row), entry in ticked)

    def _make_rows(self, entries: Sequence[Entry]) -> None:
        self.entries = list(entries)
        self.widget.clear()
        for entry in entries:
            item = QListWidgetItem(self._label(entry), self.widget)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)  # not checkable by Qt, or a click on the box would toggle twice

    def _toggle(self, item: QListWidgetItem) -> None:
        _set_ticked(item, not _is_ticked(item))
        ticked = [entry for row, entry in enumerate(self.entries) if _is_ticked(self.widget.item(row))]
        self._on_change(tuple(ticked))


def _is_ticked(item: QListWidgetItem) -> bool:
    return item.checkState() == Qt.CheckState.Checked


def _set_ticked(item: QListWidgetItem, ticked: bool) -> None:
    item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
