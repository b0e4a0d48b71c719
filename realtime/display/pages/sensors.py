"""Every sensor's newest signal and its state, for the signal check."""

import math
from typing import NamedTuple

import numpy as np

from realtime.display.model.frame import Frame
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import ALARM, FIRST, GOOD, PANEL, SECOND, TEXT, WARNING, Colour
from realtime.display.model.trace_buffer import less_mean
from realtime.display.pages.base import Page
from realtime.results import Result, SensorResult
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.withholding import FILLING
from realtime.text.sensor_text import troubles_text
from realtime.text.wording import number_text, unit_text

_SHOWN_S = 4.0
_TILE_SHAPE = 4.0
"""A tile is about this many times as wide as it is high."""
_ROOMY_WIDTH = 230


class _Tile(NamedTuple):
    name: str
    sensor: SensorResult
    signal: np.ndarray
    """(samples,): conditioned and less its mean, NaN where missing."""


class SensorsPage(Page):
    """A tile for each sensor, however many there are."""

    def __init__(self) -> None:
        self._tiles: tuple[_Tile, ...] = ()

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        tiles = []
        for name, view in window.views.items():
            signal = window.signal(view)[-round(_SHOWN_S * ANALYSIS_HZ) :]
            tiles.append(_Tile(name, result.sensors[name], less_mean(signal)))
        self._tiles = tuple(tiles)

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        tiles = self._tiles
        if not tiles:
            return
        row_count = max(1, round(math.sqrt(len(tiles) * _TILE_SHAPE * box.height / box.width)))
        column_count = math.ceil(len(tiles) / row_count)
        rows = box.rows(*[1] * math.ceil(len(tiles) / column_count), gap=4)
        cells = [cell for row in rows for cell in row.columns(*[1] * column_count, gap=4)]
        for tile, cell in zip(tiles, cells, strict=False):
            _draw_tile(sketch, cell, tile)


def _draw_tile(sketch: Sketch, box: Box, tile: _Tile) -> None:
    """The name and the state, over the signal at a scale of its own."""
    sketch.ground(box, PANEL)
    size = 15 if box.width > _ROOMY_WIDTH else 11
    baseline = box.top + size + 3
    state, colour = _state_of(tile.sensor)
    name_end = sketch.text(tile.name, box.left + 5, baseline, size, TEXT, bold=True, room=0.55 * box.width)
    sketch.text(state, box.right - 5, baseline, size, colour, align=RIGHT, room=box.right - name_end - 12)

    reach = float(np.nanmax(np.abs(tile.signal))) if np.isfinite(tile.signal).any() else 0.0
    area = box.inset(5, size + 8, 5, 4)
    if box.width > _ROOMY_WIDTH and reach:
        form = ", envelope" if tile.sensor.kind == "emg" else ""
        sketch.text(f"± {number_text(reach)} {unit_text(tile.sensor.unit)}{form}", area.left, area.bottom, 12, TEXT)
        area = area.inset(0, 0, 0, 14)
    ages = np.arange(len(tile.signal))[::-1] / (_SHOWN_S * ANALYSIS_HZ)
    heights = area.centre_y - area.height / 2 * tile.signal / (reach or 1.0)
    sketch.polyline(area.right - area.width * ages, heights, SECOND if tile.sensor.side == "right" else FIRST, 1.0)


def _state_of(sensor: SensorResult) -> tuple[str, Colour]:
    if sensor.quality in ("stalled", "flat"):
        return troubles_text(sensor), ALARM
    if sensor.withheld not in (None, FILLING):
        return sensor.withheld or "", ALARM
    troubles = troubles_text(sensor)
    return (troubles, WARNING) if troubles else ("ok", GOOD)
