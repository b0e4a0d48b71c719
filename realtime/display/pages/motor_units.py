"""The raster of the live motor units, with the drive's spectrum and its H2/H1."""

import numpy as np

from realtime.display.model.axes import Plot, panel
from realtime.display.model.font import wrapped
from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, MUTED, PANEL
from realtime.display.pages.base import Page
from realtime.display.panels.spectral import draw_coherency, draw_spectra
from realtime.motor_units.live import RASTER_S, LiveDrive
from realtime.readout.wording import harmonics_text
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.rhythm.harmonics import CUT_OFF_TEXT


class MotorUnitsPage(Page):
    def __init__(self, drive: LiveDrive) -> None:
        self._drive = drive
        self._raster = np.empty((0, 2))

    @property
    def state(self) -> object:
        return self._drive.status

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        first_s = self._drive.newest_s - RASTER_S
        recent = [entry for entry in self._drive.raster if entry[0] > first_s]
        self._raster = np.array(recent).reshape(-1, 2) - [self._drive.newest_s, 0]

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        left, right = box.columns(1.7, 1)
        for draw, cell in zip((draw_spectra, draw_coherency), right.rows(*[1] * (1 + bool(frame.pairs))), strict=False):
            draw(sketch, cell, frame)
        count, drive = len(self._drive.pnr_db), frame.result.sensors.get("drive")
        if not count or drive is None:
            panel(sketch, left, "Motor units")
            sketch.message(self._drive.status, left)
            return
        upper, lower = left.rows(4, 1)
        plot = Plot.titled(
            sketch,
            upper,
            "Motor units",
            f"{self._drive.status}; clearest first",
            (-RASTER_S, 0),
            (0.4, count + 0.6),
            x_unit="s",
        )
        times, units = self._raster.T
        plot.bars(times, units + 0.65, units + 1.35, FIRST, 1.5)
        sketch.box(lower, PANEL)
        sketch.text(
            f"Neural drive: {harmonics_text(drive) or 'no H2/H1 without a tremor'}",
            lower.left + 10,
            lower.top + 30,
            22,
            bold=True,
            room=lower.width - 20,
        )
        for row, line in enumerate(wrapped(CUT_OFF_TEXT, 13, lower.width - 20) if drive.h2_h1_cut_off else []):
            sketch.text(line, lower.left + 10, lower.top + 54 + 17 * row, 13, MUTED)
