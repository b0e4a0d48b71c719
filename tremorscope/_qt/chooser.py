"""The side panel in which sensors and pairs are chosen."""

from collections.abc import Collection, Sequence
from typing import Any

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
from realtime.display.model.frame import Frame, Selection
from tremorscope.viewer.monitor_view import MonitorView


class _Checklist(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.keys: list[Any] = []
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)

    def fill(self, keys: Sequence[Any], ticked: Collection[Any]) -> None:
        with QSignalBlocker(self):
            if list(keys) != self.keys:
                self.keys = list(keys)
                self.clear()
                for key in keys:
                    item = QListWidgetItem(key if isinstance(key, str) else " – ".join(key), self)
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)  # a click anywhere on the row toggles it
            for row, key in enumerate(keys):
                self.item(row).setCheckState(Qt.CheckState.Checked if key in ticked else Qt.CheckState.Unchecked)

    def toggled(self, item: QListWidgetItem) -> tuple[Any, ...]:
        """Toggle an item, and return the keys that are ticked."""
        item.setCheckState(
            Qt.CheckState.Unchecked if item.checkState() == Qt.CheckState.Checked else Qt.CheckState.Checked
        )
        return tuple(key for row, key in enumerate(self.keys) if self.item(row).checkState() == Qt.CheckState.Checked)


class Chooser(QDockWidget):
    def __init__(self, view: MonitorView) -> None:
        super().__init__("Sensors and pairs")
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self._view = view
        self._followed: Frame | None = None
        self.sensors, self.pairs = _Checklist(), _Checklist()
        self.first, self.second, self.add = QComboBox(), QComboBox(), QPushButton("Add this pair")
        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        for widget in (
            QLabel("Sensors shown"),
            self.sensors,
            QLabel("Pairs shown"),
            self.pairs,
            self.first,
            self.second,
            self.add,
        ):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            layout.addWidget(widget)
        self.sensors.itemClicked.connect(
            lambda item: view.select(Selection(self.sensors.toggled(item), view.selection.pairs))
        )
        self.pairs.itemClicked.connect(
            lambda item: view.select(Selection(view.selection.sensors, self.pairs.toggled(item)))
        )
        self.add.clicked.connect(self._add_pair)

    def follow(self) -> None:
        frame, selection = self._view.frame, self._view.selection
        if frame is None or frame is self._followed or not self.isVisible():
            return
        self._followed = frame
        if list(frame.result.sensors) != self.sensors.keys:
            for position, choices in enumerate((self.first, self.second)):
                choices.clear()
                choices.addItems(list(frame.result.sensors))
                choices.setCurrentIndex(min(position, choices.count() - 1))
        shown = [shown.sensor.name for shown in frame.sensors]
        self.sensors.fill(list(frame.result.sensors), shown if selection.sensors is None else selection.sensors)
        self.pairs.fill([(pair.a, pair.b) for pair in frame.result.pairs], self._shown_pairs(frame))

    def _shown_pairs(self, frame: Frame) -> tuple[tuple[str, str], ...]:
        chosen = self._view.selection.pairs
        return tuple((shown.result.a, shown.result.b) for shown in frame.pairs) if chosen is None else chosen

    def _add_pair(self) -> None:
        pair, view = (self.first.currentText(), self.second.currentText()), self._view
        if view.frame is None or pair[0] == pair[1]:
            return
        view.selection = Selection(view.selection.sensors, (*self._shown_pairs(view.frame), pair))
        view.session.send(Adjust({"pairs": list(dict.fromkeys([*self.pairs.keys, pair]))}))
