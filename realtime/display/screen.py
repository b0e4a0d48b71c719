"""Lays the panels out. They follow the sensors and pairs that are present, so none is empty."""

from collections.abc import Callable

from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import BACKGROUND, WARNING, faded
from realtime.display.pages.base import Page
from realtime.display.panels import spectral
from realtime.display.panels.cards import draw_cards
from realtime.display.panels.strips import BANNER_HEIGHT, Situation, draw_banner, draw_status, draw_title, warning_lines
from realtime.display.panels.subject import draw_force
from realtime.display.panels.traces import TraceBuffer, Traces

PICTURE_PX = (1440, 900)
_DESIGN = (1220.0, 800.0)

Panel = Callable[[Sketch, Box, Frame], None]


def scale_for(size_px: tuple[int, int]) -> float:
    """Pixels per design unit, in coarse steps so that resizing does not make ever new glyphs."""
    return max(0.25, int(16 * min(size_px[0] / _DESIGN[0], size_px[1] / _DESIGN[1])) / 16)


class Screen:
    """Makes the sketches for a frame, and makes again only those that have changed."""

    def __init__(self, buffer: TraceBuffer) -> None:
        self.buffer, self._traces = buffer, Traces()
        self._made: dict[str, tuple[object, Sketch]] = {}
        self._trace_box = Box(0, 0, 1, 1)
        self.page: Page | None = None

    def sketches(self, frame: Frame | None, situation: Situation, size_px: tuple[int, int]) -> list[Sketch]:
        scale = scale_for(size_px)
        area = Box(0, 0, size_px[0] / scale, size_px[1] / scale).inset(8, 4, 8, 8)
        strips = self._once("strips", (frame, situation, area), lambda s: self._draw_strips(s, area, frame, situation))
        if frame is None:
            return [strips]
        if situation.banner:
            area = area.inset(0, BANNER_HEIGHT + 6, 0, 0)
        shown = (frame, situation.stale, area, self.page, self.page and self.page.state)
        panels = self._once("panels", shown, lambda s: self._draw_panels(s, area, frame, situation.stale))
        if self.page:
            return [panels, strips]
        key = (frame, self._trace_box, self.buffer.newest_s)
        return [panels, self._once("traces", key, lambda s: self._draw_traces(s, frame)), strips]

    def _draw_traces(self, sketch: Sketch, frame: Frame) -> None:
        if target := frame.settings.target_force:
            draw_force(sketch, self._trace_box, self.buffer, frame.sensors, target)
        else:
            self._traces.draw(sketch, self._trace_box, frame.sensors, self.buffer)

    def _once(self, name: str, key: object, draw: Callable[[Sketch], None]) -> Sketch:
        if name not in self._made or self._made[name][0] != key:
            self._made[name] = (key, Sketch())
            draw(self._made[name][1])
        return self._made[name][1]

    def _draw_strips(self, sketch: Sketch, area: Box, frame: Frame | None, situation: Situation) -> None:
        draw_title(sketch, area._replace(height=30), situation)
        if situation.banner:
            draw_banner(sketch, Box(area.left, area.top + 34, area.width, BANNER_HEIGHT), situation.banner)
        if frame:
            draw_status(sketch, Box(area.left, area.bottom - 30, area.width, 30), frame, situation)
        else:
            sketch.message(situation.waiting, area)

    def _draw_panels(self, sketch: Sketch, area: Box, frame: Frame, stale: bool) -> None:
        lines = warning_lines(frame, area.width - 8)
        for row, line in enumerate(reversed(lines)):
            sketch.text(line, area.left + 4, area.bottom - 38 - 17 * row, 13, WARNING, room=area.width - 4)
        tall = 182 if frame.pairs else 124
        draw_cards(sketch, Box(area.left, area.top + 34, area.width, tall), frame, stale)
        body = area.inset(0, 42 + tall, 0, 38 + 17 * len(lines))
        if self.page:
            self.page.draw(sketch, body, frame)
            if stale:
                sketch.box(body, faded(BACKGROUND, 0.55))
            return
        rows: list[list[Panel]] = [
            [spectral.draw_spectra],
            [spectral.draw_spectrogram] if frame.spectrogram else [],
        ]
        if frame.pairs:
            rows[0].append(spectral.draw_coherency)
            rows[1].append(spectral.draw_phase)
        self._trace_box, rest = body.columns(1, 2 if frame.pairs else 1)
        if not frame.settings.target_force:
            self._traces.draw_frame(sketch, self._trace_box)
        for panels, row_box in zip(rows, rest.rows(1.2, 1), strict=True):
            for draw, box in zip(panels, row_box.columns(*[1] * len(panels)) if panels else [], strict=True):
                draw(sketch, box, frame)
        if stale:
            sketch.box(rest, faded(BACKGROUND, 0.55))
