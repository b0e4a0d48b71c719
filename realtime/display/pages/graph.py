"""The matrix of spectra and partial coherencies (Timmer and others, 2000, figure 8), beside the graph."""

from dataclasses import dataclass

import numpy as np

from realtime.display.model.axes import Plot, Range, Ticks, panel
from realtime.display.model.frame import Frame, top_hz_for
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import FIRST, MUTED, SECOND, STALE, TEXT
from realtime.display.pages.base import Page
from realtime.display.panels.couplings import draw_graph
from realtime.display.panels.spectral import SPECTRUM_RANGE_DB, draw_spectrum
from realtime.readout.coupling import Coupling
from realtime.readout.pairs import pair_curves
from realtime.results import GraphResult, Result
from realtime.spectra.analysis_window import AnalysisWindow

_NO_GRAPH = "A graph needs three sensors or more. Choose them under Sensors and pairs, or with --graph A,B,C."
_KEY = (
    ("spectrum, 40 dB", FIRST),
    ("ordinary coherency", STALE),
    ("partial, given the others", SECOND),
    ("dashed: chance, for the partial", MUTED),
)


@dataclass(frozen=True, eq=False)
class _Shown:
    """A spectrum for each of the graph's sensors, and curves for each of its pairs; None where withheld."""

    graph: GraphResult
    spectra: list[np.ndarray]
    ordinary: list[Coupling | None]
    partial: list[Coupling | None]


class GraphPage(Page):
    """Shows the graph that the settings name."""

    def __init__(self) -> None:
        self._shown: _Shown | None = None

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        graph = result.graph
        if graph is None:
            self._shown = None
            return
        top_hz = top_hz_for(window.settings)
        self._shown = _Shown(
            graph=graph,
            spectra=[window.views[name].spectrum for name in graph.sensors],
            ordinary=[pair_curves(window, pair, top_hz) for pair in graph.ordinary],
            partial=[pair_curves(window, pair, top_hz) for pair in graph.partial],
        )

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        shown = self._shown
        if shown is None:
            panel(sketch, box, "Couplings")
            sketch.message(_NO_GRAPH, box)
            return
        matrix_box, graph_box = box.columns(2.1, 1)
        _draw_matrix(sketch, matrix_box, frame, shown)
        draw_graph(sketch, graph_box, shown.graph)


class _Matrix:
    """A square of small plots over frequency, of which only the bottom row has labels along x."""

    def __init__(self, sketch: Sketch, box: Box, size: int, top_hz: float) -> None:
        equal_shares = [1] * size
        self._sketch = sketch
        self._cells = [row.columns(*equal_shares, gap=22) for row in box.rows(*equal_shares, gap=4)]
        self._last = size - 1
        self._top_hz = top_hz

    def plot(self, row: int, column: int, title: str, y_range: Range, y_ticks: Ticks) -> Plot:
        cell = self._cells[row][column]
        self._sketch.text(title, cell.left, cell.top + 12, 12, TEXT, room=cell.width)
        plot = Plot(self._sketch, cell.inset(0, 17, 0, 0), (0.0, self._top_hz), y_range, units=("Hz", ""))
        x_unit = "Hz" if column == self._last else ""
        plot.axes(x_unit if row == self._last else None, y_ticks)
        return plot


def _draw_matrix(sketch: Sketch, box: Box, frame: Frame, shown: _Shown) -> None:
    """Spectra on the diagonal, and coherencies below it."""
    names = shown.graph.sensors
    panel(sketch, box, "Spectra and coherency")
    for row, (text, colour) in enumerate(_KEY):
        sketch.text(text, box.right - 12, box.top + 20 + 18 * row, 13, colour, align=RIGHT)
    matrix = _Matrix(sketch, box.inset(36, 30, 24, 24), len(names), frame.top_hz)

    for index, (name, spectrum) in enumerate(zip(names, shown.spectra, strict=True)):
        plot = matrix.plot(index, index, name, SPECTRUM_RANGE_DB, dict.fromkeys(SPECTRUM_RANGE_DB, ""))
        sensor = frame.result.sensors[name]
        if not sensor.withheld:
            draw_spectrum(plot, frame.settings, spectrum, FIRST, sensor)

    for pair, ordinary, partial in zip(shown.graph.partial, shown.ordinary, shown.partial, strict=True):
        column = names.index(pair.a)
        y_ticks = {0.0: "0", 1.0: "1"} if column == 0 else {0.0: "", 1.0: ""}
        plot = matrix.plot(names.index(pair.b), column, f"with {pair.b}", (0, 1), y_ticks)
        if ordinary:
            plot.curve(ordinary.frequency_hz, ordinary.coherency, STALE, 1.5)
        if partial:
            plot.dashes(partial.frequency_hz, partial.threshold, MUTED)
            plot.curve(partial.frequency_hz, partial.coherency, SECOND)
            plot.dots(pair.frequency_hz or 0.0, pair.coherency or 0.0, 4, SECOND)
