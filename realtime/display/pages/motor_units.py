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
from realtime.results import Result, SensorResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.text.wording import harmonics_text
from tremormath.rhythm.harmonics import CUT_OFF_TEXT

_TITLE = "Motor units"


class MotorUnitsPage(Page):
    """Shows how the calibration is getting on, and then the discharges as they come."""

    def __init__(self, drive: LiveDrive) -> None:
        self._drive = drive
        self._discharges = np.empty((0, 2))
        """(discharges, 2): the time, with the newest sample at 0 s, and the motor unit's index."""

    @property
    def state(self) -> object:
        return self._drive.status

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        newest_s = self._drive.newest_s
        recent = [(time_s - newest_s, index) for time_s, index in self._drive.raster if time_s > newest_s - RASTER_S]
        self._discharges = np.array(recent).reshape(-1, 2)

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        left, right = box.columns(1.7, 1)
        if frame.pairs:
            spectra_box, coherency_box = right.rows(1, 1)
            draw_spectra(sketch, spectra_box, frame)
            draw_coherency(sketch, coherency_box, frame)
        else:
            draw_spectra(sketch, right, frame)

        drive = frame.result.sensors.get("drive")
        count = len(self._drive.pnr_db)
        if drive is None or count == 0:
            panel(sketch, left, _TITLE)
            sketch.message(self._drive.status, left)
            return
        raster_box, harmonics_box = left.rows(4, 1)
        self._draw_raster(sketch, raster_box, count)
        _draw_harmonics(sketch, harmonics_box, drive)

    def _draw_raster(self, sketch: Sketch, box: Box, count: int) -> None:
        """A tick for each discharge, in rows that are numbered from 1."""
        note = f"{self._drive.status}; clearest first"
        plot = Plot.titled(sketch, box, _TITLE, note, (-RASTER_S, 0), (0.4, count + 0.6), x_unit="s")
        times_s, indices = self._discharges.T
        plot.bars(times_s, indices + 0.65, indices + 1.35, FIRST, 1.5)


def _draw_harmonics(sketch: Sketch, box: Box, drive: SensorResult) -> None:
    left = box.left + 10
    room = box.width - 20
    ratio = harmonics_text(drive) or "no H2/H1 without a tremor"
    sketch.ground(box, PANEL)
    sketch.text(f"Neural drive: {ratio}", left, box.top + 30, 22, bold=True, room=room)
    if drive.h2_h1_cut_off:
        for row, line in enumerate(wrapped(CUT_OFF_TEXT, 13, room)):
            sketch.text(line, left, box.top + 54 + 17 * row, 13, MUTED)
