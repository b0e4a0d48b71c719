"""The controls of a replay: pause, seek and speed."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLabel, QSlider

from realtime.text.wording import clock_text
from tremorscope._qt.widgets.menus import REPLAY
from tremorscope._qt.widgets.number_box import NumberBox
from tremorscope._qt.widgets.pane import Pane
from tremorscope.viewer.monitor_view import MonitorView

_USUAL_SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, math.inf)
_JUMP_S = 10.0
_SLIDER_STEPS = 10_000


class Transport:
    """A toolbar with the position in the recording. It also adds the Replay menu."""

    def __init__(self, view: MonitorView, pane: Pane) -> None:
        assert view.player
        player = self._player = view.player
        self._seek = view.seek
        menus = pane.menus
        self.toolbar = pane.new_toolbar("transport", Qt.ToolBarArea.BottomToolBarArea)

        self._slider = _JumpingSlider(Qt.Orientation.Horizontal)
        self._slider.setObjectName("position_slider")
        self._slider.setMaximum(_SLIDER_STEPS)
        self._slider.sliderReleased.connect(self._seek_to_slider)
        self._position = QLabel()
        self._position.setObjectName("position_text")
        speeds = NumberBox(
            "speed", usual=_USUAL_SPEEDS, present=player.speed, label=_speed_label, on_change=self._set_speed
        )

        menus.add_switch(REPLAY, "pause", "Pause", "Space", self._set_paused, toolbar=self.toolbar)
        menus.add_action(REPLAY, "jump_back", "Back 10 s", "Left", lambda: self._jump(-_JUMP_S), toolbar=self.toolbar)
        menus.add_action(REPLAY, "jump_on", "On 10 s", "Right", lambda: self._jump(_JUMP_S), toolbar=self.toolbar)
        menus.add_action(REPLAY, "to_start", "To the start", "Home", lambda: self._seek(0.0))
        menus.add_action(REPLAY, "slower", "Slower", "Down", speeds.choose_smaller)
        menus.add_action(REPLAY, "faster", "Faster", "Up", speeds.choose_larger)
        for widget in (self._slider, self._position, speeds):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or it would swallow the arrow keys
            self.toolbar.addWidget(widget)

    def follow(self) -> None:
        """Show the player's position. The slider is left alone while the user holds it."""
        position_s = self._player.position_s
        duration_s = self._player.recording.duration_s
        self._position.setText(f"  {clock_text(position_s)} of {clock_text(duration_s)}  ")
        if not self._slider.isSliderDown():
            self._slider.setValue(round(_SLIDER_STEPS * position_s / duration_s))

    def _set_paused(self, paused: bool) -> None:
        self._player.paused = paused

    def _set_speed(self, speed: float) -> None:
        self._player.speed = speed

    def _jump(self, by_s: float) -> None:
        self._seek(self._player.position_s + by_s)

    def _seek_to_slider(self) -> None:
        share = self._slider.value() / _SLIDER_STEPS
        self._seek(share * self._player.recording.duration_s)


def _speed_label(speed: float) -> str:
    return "max speed" if math.isinf(speed) else f"{speed:g}× speed"


class _JumpingSlider(QSlider):
    """Goes to where it is clicked, where Qt's own would move a step that way."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setValue(round(self.maximum() * event.position().x() / self.width()))
        super().mousePressEvent(event)
        self.setSliderDown(True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.setSliderDown(False)
