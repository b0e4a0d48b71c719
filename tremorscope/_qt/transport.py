"""The controls of a replay: pause, seek and speed."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QComboBox, QLabel, QSlider, QToolBar

from realtime.readout.wording import clock_text
from tremorscope.viewer.monitor_view import MonitorView

if TYPE_CHECKING:
    from tremorscope._qt.main_window import MonitorWindow

_SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, math.inf)
_JUMP_S = 10.0
_STEPS = 10_000


def step(choices: QComboBox, by: int) -> None:
    choices.setCurrentIndex(min(max(choices.currentIndex() + by, 0), choices.count() - 1))


class _Slider(QSlider):
    """Goes to where it is clicked."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setValue(round(self.maximum() * event.position().x() / self.width()))
        super().mousePressEvent(event)
        self.setSliderDown(True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.setSliderDown(False)


class Transport(QToolBar):
    def __init__(self, view: MonitorView, window: "MonitorWindow") -> None:
        super().__init__("Replay")
        assert view.player
        self._player, self._session = view.player, view.session
        player = self._player
        self.setMovable(False)
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self)
        window.add_action(
            "&Replay",
            "Pause",
            "Space",
            lambda on: setattr(player, "paused", on),
            checkable=True,
            toolbar=self,
        )
        window.add_action("&Replay", "Back 10 s", "Left", lambda: self._seek(player.position_s - _JUMP_S), toolbar=self)
        window.add_action("&Replay", "On 10 s", "Right", lambda: self._seek(player.position_s + _JUMP_S), toolbar=self)
        window.add_action("&Replay", "To the start", "Home", lambda: self._seek(0.0))
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_STEPS)
        self.slider.sliderReleased.connect(
            lambda: self._seek(self.slider.value() / _STEPS * player.recording.duration_s)
        )
        self._position = QLabel()
        self._speeds = QComboBox()
        for speed in sorted({player.speed, *_SPEEDS}):
            self._speeds.addItem("max speed" if math.isinf(speed) else f"{speed:g}× speed", speed)
        self._speeds.setCurrentIndex(sorted({player.speed, *_SPEEDS}).index(player.speed))
        self._speeds.currentIndexChanged.connect(lambda: setattr(player, "speed", self._speeds.currentData()))
        window.add_action("&Replay", "Slower", "Down", lambda: step(self._speeds, -1))
        window.add_action("&Replay", "Faster", "Up", lambda: step(self._speeds, 1))
        for widget in (self.slider, self._position, self._speeds):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.addWidget(widget)

    def _seek(self, time_s: float) -> None:
        """The window before the new position is rushed through, so that the readouts are there at once."""
        self._player.seek(time_s, lead_in_s=self._session.settings.window_s + 2)

    def follow(self) -> None:
        position_s, duration_s = self._player.position_s, self._player.recording.duration_s
        self._position.setText(f"  {clock_text(position_s)} of {clock_text(duration_s)}  ")
        if not self.slider.isSliderDown():
            self.slider.setValue(round(_STEPS * position_s / duration_s))
