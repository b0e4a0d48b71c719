"""Lays the panels out. They follow the sensors and pairs that are present, so none is empty.

    title                                       a strip; an examination's banner goes under it
    cards
    traces   spectra       coherency            the body, or a `Page` or the EMG in its place
    trend    spectrogram   phase
    warnings
    status                                      a strip

A panel is a function that draws a part of a `Frame` into a box. To add one, write it in `panels/`, put what it
needs into the frame, and give it a place in `_panel_rows`.
"""

from collections.abc import Callable

from realtime.display.model.frame import Frame
from realtime.display.model.layers import Layers
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import VEIL
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.pages.base import Page
from realtime.display.panels import spectral, strips
from realtime.display.panels.cards import cards_height, draw_cards
from realtime.display.panels.cursors import Cursors
from realtime.display.panels.strips import BANNER_HEIGHT, Situation
from realtime.display.panels.subject import draw_force
from realtime.display.panels.traces import Traces
from realtime.display.panels.trend import draw_trend, trend_sensors

PICTURE_PX = (1440, 900)
"""The size of a picture that is saved without a window."""

_DESIGN_WIDTH = 1220.0
_DESIGN_HEIGHT = 800.0
_SCALE_STEPS = 16
_LEAST_SCALE = 0.25
_STRIP_HEIGHT = 30
_BELOW_TITLE = 34
_BANNER_STATUS_HEIGHT = 27
_ABOVE_STATUS = 38
_GAP = 8
_ROW_SHARES = (1.2, 1)

Panel = Callable[[Sketch, Box, Frame], None]


def scale_for(size_px: tuple[int, int]) -> float:
    """Pixels per design unit, in coarse steps so that resizing does not make ever new glyphs."""
    width_px, height_px = size_px
    fitting = min(width_px / _DESIGN_WIDTH, height_px / _DESIGN_HEIGHT)
    return max(_LEAST_SCALE, int(_SCALE_STEPS * fitting) / _SCALE_STEPS)


def whole_box(size_px: tuple[int, int]) -> Box:
    """A screen of this size, in design units."""
    width_px, height_px = size_px
    scale = scale_for(size_px)
    return Box(0, 0, width_px / scale, height_px / scale)


def _panel_rows(frame: Frame) -> list[list[Panel]]:
    """The two rows of panels to the right of the traces."""
    upper: list[Panel] = [spectral.draw_spectra]
    lower: list[Panel] = [spectral.draw_spectrogram] if frame.spectrogram else []
    if frame.pairs:
        upper.append(spectral.draw_coherency)
        lower.append(spectral.draw_phase)
    return [upper, lower]


class Screen:
    """Makes the monitor's sketches: panels, traces, strips and cursors."""

    def __init__(self, buffer: TraceBuffer) -> None:
        self.buffer = buffer
        self.page: Page | None = None
        self.traces = Traces()
        self._cursors = Cursors()
        self._trace_box = Box(0, 0, 1, 1)
        self._layers = Layers()
        self._plots: list[Sketch] = []

    def point(self, pointer: Pointer) -> None:
        """Move the cursors, or set a trace's gain."""
        self._cursors.follow(pointer)
        rows = None if self.page else self.traces.rows
        if pointer.gesture is Gesture.PRESS and not (rows and rows.press(pointer.x, pointer.y)):
            self._cursors.toggle_pin(self._plots)
        elif rows:
            rows.turn_wheel(pointer)

    def sketches(self, frame: Frame | None, situation: Situation, size_px: tuple[int, int]) -> list[Sketch]:
        """What to paint, in order. Without a frame there is only the title, and a word on what is awaited."""
        area = whole_box(size_px).inset(8, 4, 8, 8)
        strip_layer = self._layers.get(
            "strips", (frame, situation, area), lambda sketch: _draw_strips(sketch, area, frame, situation)
        )
        if frame is None:
            return [strip_layer]
        below_banner = area.inset(0, BANNER_HEIGHT + _BANNER_STATUS_HEIGHT + 6, 0, 0) if situation.banner else area
        plots = self._plots = self._plot_layers(frame, situation.stale, below_banner)
        cursor_layer = self._layers.get(
            "cursors", (plots, self._cursors.state), lambda sketch: self._cursors.draw(sketch, area, plots)
        )
        return [*plots, strip_layer, cursor_layer]

    def _plot_layers(self, frame: Frame, stale: bool, area: Box) -> list[Sketch]:
        page_state = self.page.state if self.page else None
        panel_layer = self._layers.get(
            "panels",
            (frame, stale, area, self.page, page_state, self.traces.sweep_s),
            lambda sketch: self._draw_panels(sketch, area, frame, stale),
        )
        if self.page:
            return [panel_layer]
        trace_inputs = (panel_layer, self.buffer.newest_s, self.traces.rows.gains.state)
        return [panel_layer, self._layers.get("traces", trace_inputs, lambda sketch: self._draw_traces(sketch, frame))]

    def _draw_panels(self, sketch: Sketch, area: Box, frame: Frame, stale: bool) -> None:
        warnings_height = strips.draw_warnings(sketch, area, area.bottom - _ABOVE_STATUS, frame.result.warnings)
        cards_box = Box(area.left, area.top + _BELOW_TITLE, area.width, cards_height(frame))
        draw_cards(sketch, cards_box, frame, stale)

        body = area.inset(0, _BELOW_TITLE + cards_box.height + _GAP, 0, _ABOVE_STATUS + warnings_height)
        if self.page:
            self.page.draw(sketch, body, frame)
            plots_box = body
        elif frame.shows_emg:
            self._trace_box = body
            self.traces.draw_background(sketch, body, frame)
            return
        else:
            self._trace_box, plots_box = body.columns(1, 2 if frame.pairs else 1)
            upper_box, trend_box = self._trace_box.rows(*_ROW_SHARES)
            if trend_sensors(frame) and Traces.fit_in(upper_box, len(frame.sensors)):
                self._trace_box = upper_box
                draw_trend(sketch, trend_box, frame)
                if stale:
                    sketch.box(trend_box, VEIL)
            if not frame.settings.target_force:
                self.traces.draw_background(sketch, self._trace_box, frame)
            _draw_plots(sketch, plots_box, frame)
        if stale:
            sketch.box(plots_box, VEIL)

    def _draw_traces(self, sketch: Sketch, frame: Frame) -> None:
        target = frame.settings.target_force
        if target and not frame.shows_emg:
            draw_force(sketch, self._trace_box, self.buffer, frame.sensors, target)
        else:
            self.traces.draw(sketch, self._trace_box, frame, self.buffer)


def _draw_strips(sketch: Sketch, area: Box, frame: Frame | None, situation: Situation) -> None:
    strips.draw_title(sketch, area._replace(height=_STRIP_HEIGHT), situation)
    if situation.banner:
        banner_box = Box(area.left, area.top + _BELOW_TITLE, area.width, BANNER_HEIGHT)
        strips.draw_banner(sketch, banner_box, situation.banner)
        under_banner = Box(area.left, banner_box.bottom, area.width, _BANNER_STATUS_HEIGHT)
        strips.draw_banner_status(sketch, under_banner, situation.banner)
    if frame:
        status_box = Box(area.left, area.bottom - _STRIP_HEIGHT, area.width, _STRIP_HEIGHT)
        strips.draw_status(sketch, status_box, frame, situation)
    else:
        sketch.message(situation.waiting, area)


def _draw_plots(sketch: Sketch, box: Box, frame: Frame) -> None:
    for panels, row_box in zip(_panel_rows(frame), box.rows(*_ROW_SHARES), strict=True):
        if not panels:
            continue
        equal_shares = [1] * len(panels)
        for draw, panel_box in zip(panels, row_box.columns(*equal_shares), strict=True):
            draw(sketch, panel_box, frame)
