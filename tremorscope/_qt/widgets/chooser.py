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
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from tremorscope._qt.widgets.menus import VIEW
from tremorscope._qt.widgets.pane import Pane
from tremorscope.viewer.choices import Choices, Choosing, Pair

Entry = TypeVar("Entry")


class Chooser(QDockWidget):
    """Ticks decide what is shown. A pair that is added is also analysed from then on.

    It docks itself to the pane, hidden, with a switch in the View menu and the toolbar.
    """

    def __init__(self, view: Choosing, pane: Pane, toolbar: QToolBar) -> None:
        super().__init__("Sensors and pairs")
        self.setObjectName("chooser")
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self._view = view
        self._followed: Choices | None = None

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

        pane.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)
        self.hide()
        switch = pane.menus.add_switch(
            VIEW, "sensors_and_pairs", "Sensors and pairs", "C", self.setVisible, toolbar=toolbar
        )
        self.visibilityChanged.connect(switch.setChecked)

    def follow(self) -> None:
        """Bring the lists up to date, if they are visible."""
        choices = self._view.choices() if self.isVisible() else None
        if choices is None or choices == self._followed:
            return
        self._followed = choices
        sensors = list(choices.sensors)
        if sensors != self._sensors.entries:
            _offer(self._first_sensor, sensors, preferred_index=0)
            _offer(self._second_sensor, sensors, preferred_index=1)
        self._sensors.fill(sensors, ticked=choices.shown_sensors)
        self._pairs.fill(choices.pairs, ticked=choices.shown_pairs)

    def _show_sensors(self, sensors: tuple[str, ...]) -> None:
        self._view.select(replace(self._view.selection, sensors=sensors))

    def _show_pairs(self, pairs: tuple[Pair, ...]) -> None:
        self._view.select(replace(self._view.selection, pairs=pairs))

    def _add_pair(self) -> None:
        view = self._view
        first = self._first_sensor.currentText()
        second = self._second_sensor.currentText()
        if first == second:
            return
        pair = (first, second)
        choices = view.choices()
        view.analyse_pairs(list(dict.fromkeys([*choices.pairs, pair])))
        view.select(replace(view.selection, pairs=(*choices.shown_pairs, pair)))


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
