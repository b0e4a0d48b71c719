"""Which part of a recording is in view and which is selected, and how the mouse changes both."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from acquire.recordings.base import Condition
from acquire.recordings.spans import Span
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Box

_ZOOM_PER_NOTCH = 1.35
_PAN_PER_NOTCH = 0.15
"""As a share of the view."""
_LEAST_DRAG = 4
_EDGE_REACH = 5
"""In design units, as is `_LEAST_DRAG`."""
_COARSE_ABOVE_S = 5.0
"""In a longer view a selection is rounded to 10 ms, and otherwise to 1 ms."""


class Places(NamedTuple):
    """Where the parts of the timeline were last drawn. They all have the same left and right."""

    whole: Box
    """The bar that stands for the whole recording."""
    conditions: Box
    lanes: Box
    """All that shows the view, the conditions included."""


class _Drag(Enum):
    SELECT = auto()
    PAN = auto()
    MOVE_VIEW = auto()


class Navigation:
    """Times are in seconds from the first sample. The view is never shorter than `shortest_view_s`."""

    def __init__(self, duration_s: float, shortest_view_s: float) -> None:
        self.duration_s = duration_s
        self.view = Span(0.0, duration_s)
        self.position_s = 0.0
        """Where playing begins, and where a note goes."""
        self.selection: Span | None = None
        self.dragged: Span | None = None
        """What a drag that is under way would select."""
        self._earlier_selection: Span | None = None
        self._shortest_view_s = min(shortest_view_s, duration_s)
        self._drag: _Drag | None = None
        self._pressed_x = 0.0
        self._anchor_s = 0.0

    def show(self, start_s: float, length_s: float) -> None:
        """Bring as much of this into view as the recording has."""
        length_s = min(max(length_s, self._shortest_view_s), self.duration_s)
        start_s = min(max(start_s, 0.0), self.duration_s - length_s)
        self.view = Span(start_s, start_s + length_s)

    def show_around(self, time_s: float, length_s: float) -> None:
        """The same with this moment in the middle."""
        self.show(time_s - length_s / 2, length_s)

    def zoom(self, factor: float, about_s: float | None = None) -> None:
        """Magnify about a moment, which stays in its place: by default the position if in view, or else the middle."""
        view = self.view
        if about_s is None:
            about_s = self.position_s if view.start_s < self.position_s < view.stop_s else view.middle_s
        length_s = max(view.length_s / factor, self._shortest_view_s)
        self.show(about_s - (about_s - view.start_s) * length_s / view.length_s, length_s)

    def pan(self, share: float) -> None:
        """Move on by this share of the view."""
        self.show(self.view.start_s + share * self.view.length_s, self.view.length_s)

    def select(self, stretch: Span | None) -> None:
        """Select a stretch, and put the position at its start. None stands for the whole recording."""
        if stretch != self.selection:
            self._earlier_selection = self.selection
            self.selection = stretch
        if stretch:
            self.position_s = stretch.start_s

    def select_earlier(self) -> None:
        """Go back to the selection before this one. The position stays."""
        self.selection, self._earlier_selection = self._earlier_selection, self.selection

    def point(self, pointer: Pointer, places: Places, conditions: Sequence[Condition]) -> bool:
        """Follow the mouse. Returns whether this ended a click on the lanes."""
        time_s = self._time_at(pointer.x, places)
        if pointer.gesture is Gesture.WHEEL and places.lanes.holds(pointer.x, pointer.y):
            self.zoom(_ZOOM_PER_NOTCH**pointer.notches, time_s)
            self.pan(-_PAN_PER_NOTCH * pointer.sideways_notches)
        elif pointer.gesture is Gesture.PRESS:
            self._begin_drag(pointer, places)
            self._go_on_dragging(pointer, places)
        elif pointer.gesture is Gesture.MOVE:
            self._go_on_dragging(pointer, places)
        elif pointer.gesture is Gesture.RELEASE:
            self._go_on_dragging(pointer, places)
            is_click = self._drag is _Drag.SELECT and self.dragged is None
            if is_click:
                self._click(time_s, conditions if places.conditions.holds(pointer.x, pointer.y) else ())
            elif self.dragged and self.dragged.length_s > 0:
                self.select(self.dragged)
            self._drag = self.dragged = None
            return is_click
        return False

    def _time_at(self, x: float, places: Places) -> float:
        return float(np.interp(x, (places.lanes.left, places.lanes.right), self.view))

    def _begin_drag(self, pointer: Pointer, places: Places) -> None:
        self._pressed_x = pointer.x
        self._anchor_s = self._time_at(pointer.x, places)
        if places.whole.holds(pointer.x, pointer.y):
            self._drag = _Drag.MOVE_VIEW
        elif places.lanes.holds(pointer.x, pointer.y):
            self._drag = _Drag.SELECT if pointer.is_main_button else _Drag.PAN
        if self._drag is _Drag.SELECT and self.selection:  # an edge that is grasped moves, and the other stays
            reach_s = _EDGE_REACH * self.view.length_s / places.lanes.width
            for edge_s, other_edge_s in (self.selection, self.selection[::-1]):
                if abs(edge_s - self._time_at(pointer.x, places)) <= reach_s:
                    self._anchor_s = other_edge_s

    def _go_on_dragging(self, pointer: Pointer, places: Places) -> None:
        share = (pointer.x - places.lanes.left) / places.lanes.width
        if self._drag is _Drag.MOVE_VIEW:
            self.show_around(share * self.duration_s, self.view.length_s)
        elif self._drag is _Drag.PAN:
            self.show(self._anchor_s - share * self.view.length_s, self.view.length_s)
        elif self._drag is _Drag.SELECT and (self.dragged or abs(pointer.x - self._pressed_x) >= _LEAST_DRAG):
            ends_s = (self._anchor_s, self._time_at(pointer.x, places))
            self.dragged = Span(*sorted(self._rounded(end_s) for end_s in ends_s))

    def _rounded(self, time_s: float) -> float:
        return min(self.duration_s, round(time_s, 2 if self.view.length_s > _COARSE_ABOVE_S else 3))

    def _click(self, time_s: float, conditions: Sequence[Condition]) -> None:
        """A click on a condition selects it, and the shortest if they overlap."""
        stretches = [Span(each.start_s, each.stop_s) for each in conditions if each.start_s <= time_s < each.stop_s]
        if stretches:
            self.select(min(stretches, key=lambda stretch: stretch.length_s))
        else:
            self.position_s = round(time_s, 3)
