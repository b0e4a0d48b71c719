"""The controls that play, zoom, pan, and select a stretch by its times."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDoubleSpinBox, QLabel

from acquire.recordings.spans import Span
from tremorscope._qt.widgets.menus import REPLAY, VIEW
from tremorscope._qt.widgets.number_box import NumberBox
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.style import named
from tremorscope.viewer.review.review import Review

_SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
_ZOOM = 2.0
_PAN = 0.5
"""As a share of the view."""
_AROUND_SELECTION = 1.2


class MovingControls:
    """A toolbar under the picture, and its entries in the menus."""

    def __init__(self, review: Review, pane: Pane) -> None:
        self._review = review
        navigation = self._navigation = review.navigation
        self._shown_selection: Span | None = None
        menus = pane.menus
        bar = pane.new_toolbar("moving_bar", Qt.ToolBarArea.BottomToolBarArea)

        self._speeds = NumberBox(
            "speed", usual=_SPEEDS, present=1.0, label=lambda speed: f"{speed:g}× speed", on_change=self._set_speed
        )
        self._play = menus.add_switch(REPLAY, "play", "Play", "Space", self._set_playing, toolbar=bar)
        bar.addWidget(self._speeds)
        menus.add_action(REPLAY, "slower", "Slower", "Down", self._speeds.choose_smaller)
        menus.add_action(REPLAY, "faster", "Faster", "Up", self._speeds.choose_larger)
        bar.addSeparator()
        menus.add_action(VIEW, "zoom_in", "Zoom in", "+", lambda: navigation.zoom(_ZOOM), toolbar=bar)
        menus.add_action(VIEW, "zoom_out", "Zoom out", "-", lambda: navigation.zoom(1 / _ZOOM), toolbar=bar)
        menus.add_action(VIEW, "zoom_to_selection", "To the selection", "Z", self._show_selection, toolbar=bar)
        menus.add_action(
            VIEW, "show_all", "All", "Home", lambda: navigation.show(0, navigation.duration_s), toolbar=bar
        )
        menus.add_action(VIEW, "earlier", "Earlier", "Left", lambda: navigation.pan(-_PAN), toolbar=bar)
        menus.add_action(VIEW, "later", "Later", "Right", lambda: navigation.pan(_PAN), toolbar=bar)
        bar.addSeparator()
        self._ends = [self._time_box("selection_start", 0.0), self._time_box("selection_stop", navigation.duration_s)]
        for words, box in zip((" Selected from ", " to "), self._ends, strict=True):
            bar.addWidget(QLabel(words))
            bar.addWidget(box)
        menus.add_action(VIEW, "select_all", "The whole recording", "Esc", lambda: navigation.select(None), toolbar=bar)

    def _time_box(self, name: str, time_s: float) -> QDoubleSpinBox:
        box = named(name, QDoubleSpinBox(decimals=3, suffix=" s", maximum=self._navigation.duration_s))
        box.setValue(time_s)
        box.setKeyboardTracking(False)  # the stretch is analysed when the typing ends, not at each digit
        box.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        box.valueChanged.connect(self._select_typed)
        box.editingFinished.connect(box.clearFocus)  # or it would swallow the pane's keys
        return box

    def follow(self) -> None:
        """Show whether it plays, and the ends of the selection."""
        self._play.setChecked(self._review.playback is not None)
        selection = self._navigation.dragged or self._navigation.selection
        if selection != self._shown_selection:
            self._shown_selection = selection
            for box, time_s in zip(self._ends, selection or (0.0, self._navigation.duration_s), strict=True):
                with QSignalBlocker(box):
                    box.setValue(time_s)

    def _select_typed(self) -> None:
        """A start beyond the stop is taken for the first half of a change, and waits for the second."""
        typed = Span(*(box.value() for box in self._ends))
        if typed.length_s > 0:
            self._navigation.select(typed)

    def _show_selection(self) -> None:
        selected = self._review.selected()
        self._navigation.show_around(selected.middle_s, _AROUND_SELECTION * selected.length_s)

    def _set_playing(self, is_playing: bool) -> None:
        if is_playing:
            self._review.play(self._speeds.currentData())
        else:
            self._review.stop_playing()

    def _set_speed(self, speed: float) -> None:
        if self._review.playback:
            self._review.play(speed)
