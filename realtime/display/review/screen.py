"""Lays the review out.

title                           and what is being done in the background
timeline
caption
cards                           of the selected stretch; the EMG takes their place
spectra   coherency   phase
warnings
"""

from realtime.display.model.frame import Frame
from realtime.display.model.layers import Layers
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import GOOD, MUTED, PANEL, RULE, TEXT, VEIL
from realtime.display.panels import spectral, strips
from realtime.display.panels.cards import cards_height, draw_cards
from realtime.display.panels.cursors import Cursors
from realtime.display.review.navigation import Navigation
from realtime.display.review.scene import Scene, Timeline
from realtime.display.review.timeline import TimelinePanel
from realtime.display.screen import whole_box

_TITLE_HEIGHT = 30
_BELOW_TITLE = 34
_CAPTION_HEIGHT = 24
_GAP = 6
_TIMELINE_SHARE = 0.47
_EMG_TIMELINE_SHARE = 0.92
_BAR_WIDTH = 120
_HINT = "drag: select · wheel: zoom · right button: pan"


class ReviewScreen:
    """Makes the review's sketches, and passes the mouse on to what it is over."""

    def __init__(self) -> None:
        self.panel = TimelinePanel()
        self._cursors = Cursors()
        self._layers = Layers()
        self._plots: list[Sketch] = []

    def point(self, pointer: Pointer, navigation: Navigation, timeline: Timeline) -> None:
        """Zoom, pan, select, set a gain or move the cursors."""
        self._cursors.follow(pointer)
        places = self.panel.places
        if places is None or (pointer.gesture is Gesture.PRESS and self.panel.press(pointer.x, pointer.y)):
            return
        is_on_lanes = places.lanes.holds(pointer.x, pointer.y)
        if not is_on_lanes:
            self.panel.rows.turn_wheel(pointer)
        has_clicked = navigation.point(pointer, places, timeline.conditions)
        if has_clicked or (pointer.gesture is Gesture.PRESS and not is_on_lanes):
            self._cursors.toggle_pin(self._plots)

    def sketches(self, scene: Scene, navigation: Navigation | None, size_px: tuple[int, int]) -> list[Sketch]:
        """What to paint, in order."""
        area = whole_box(size_px).inset(8, 4, 8, 8)
        timeline = scene.timeline
        if timeline is None or navigation is None:
            return [self._layers.get("opening", (scene, area), lambda sketch: _draw_opening(sketch, area, scene))]

        body = area.inset(0, _BELOW_TITLE, 0, 0)
        share = _EMG_TIMELINE_SHARE if scene.shows_emg else _TIMELINE_SHARE
        timeline_box = body._replace(height=share * body.height)
        below = body.inset(0, timeline_box.height, 0, 0)
        readings_box = below.inset(0, _CAPTION_HEIGHT, 0, 0)
        panel = self.panel
        view = navigation.view

        layer = self._layers.get
        lanes = layer(
            "lanes",
            (timeline, view, scene.frame, timeline_box, panel.rows.gains.state, panel.spectrogram_turns),
            lambda sketch: panel.draw(sketch, timeline_box, timeline, view, scene.frame),
        )
        selection = layer(
            "selection",
            (lanes, navigation.selection, navigation.dragged, navigation.position_s),
            lambda sketch: panel.draw_selection(sketch, navigation),
        )
        readings = layer(
            "readings",
            (scene.frame, scene.message, scene.shows_emg, readings_box),
            lambda sketch: _draw_readings(sketch, readings_box, scene),
        )
        words = layer(
            "words",
            (scene.situation, scene.caption, scene.work, scene.work_share, below),
            lambda sketch: _draw_words(sketch, area, below.top + 17, scene),
        )
        plots = self._plots = [lanes, readings]
        cursors = layer("cursors", (plots, self._cursors.state), lambda sketch: self._cursors.draw(sketch, area, plots))
        return [lanes, selection, readings, words, cursors]


def _draw_opening(sketch: Sketch, area: Box, scene: Scene) -> None:
    strips.draw_title(sketch, area._replace(height=_TITLE_HEIGHT), scene.situation)
    sketch.message(scene.message, area)


def _draw_words(sketch: Sketch, area: Box, baseline: float, scene: Scene) -> None:
    """The title; and under the timeline the caption, with the work in progress or else a hint."""
    strips.draw_title(sketch, area._replace(height=_TITLE_HEIGHT), scene.situation)
    sketch.text(scene.caption, area.left + 2, baseline, 14, TEXT, bold=True, room=0.62 * area.width)
    if not scene.work:
        sketch.text(_HINT, area.right, baseline, 13, MUTED, align=RIGHT)
        return
    bar = Box(area.right - _BAR_WIDTH, baseline - 8, _BAR_WIDTH, 6)
    sketch.box(bar, RULE)
    sketch.box(bar._replace(width=_BAR_WIDTH * scene.work_share), GOOD)
    sketch.text(f"{scene.work} {scene.work_share:.0%}", bar.left - 8, baseline, 13, MUTED, align=RIGHT)


def _draw_readings(sketch: Sketch, box: Box, scene: Scene) -> None:
    frame = scene.frame
    if scene.shows_emg:
        warnings = [scene.message] if scene.message or not frame else frame.result.warnings
        strips.draw_warnings(sketch, box, box.bottom - 2, warnings, most_lines=2)
    elif frame:
        _draw_frame(sketch, box, frame)
        if scene.message:
            sketch.box(box, VEIL)
    else:
        sketch.ground(box, PANEL)
        sketch.message(scene.message, box)


def _draw_frame(sketch: Sketch, box: Box, frame: Frame) -> None:
    warnings_height = strips.draw_warnings(sketch, box, box.bottom, frame.result.warnings, most_lines=2)
    cards_box = box._replace(height=cards_height(frame))
    draw_cards(sketch, cards_box, frame, stale=False)
    panels = [spectral.draw_spectra, *([spectral.draw_coherency, spectral.draw_phase] if frame.pairs else [])]
    plots_box = box.inset(0, cards_box.height + _GAP, 0, warnings_height)
    for draw, panel_box in zip(panels, plots_box.columns(*[1] * len(panels)), strict=True):
        draw(sketch, panel_box, frame)
