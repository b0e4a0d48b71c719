"""The matrix of Timmer 2000, figure 8, and the graph of direct couplings."""

from dataclasses import dataclass

import numpy as np

from realtime.display.model.axes import Plot, panel
from realtime.display.model.font import wrapped
from realtime.display.model.frame import Frame, top_hz_for
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, GOOD, MUTED, PANEL, SECOND, STALE, TEXT, faded
from realtime.display.pages.base import Page
from realtime.display.panels.spectral import SPECTRUM_RANGE_DB, draw_spectrum
from realtime.readout.pairs import Coupling, pair_curves
from realtime.results import GraphResult, Result
from realtime.spectra.analysis_window import AnalysisWindow


@dataclass(frozen=True, eq=False)
class _Shown:
    graph: GraphResult
    spectra: list[np.ndarray]
    curves: list[tuple[Coupling | None, Coupling | None]]


class GraphPage(Page):
    def __init__(self) -> None:
        self._shown: _Shown | None = None

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        graph, top_hz = result.graph, top_hz_for(window.settings)
        if graph is None:
            self._shown = None
            return
        self._shown = _Shown(
            graph,
            [window.views[name].spectrum for name in graph.sensors],
            [
                (pair_curves(window, a, top_hz), pair_curves(window, b, top_hz))
                for a, b in zip(graph.ordinary, graph.partial, strict=True)
            ],
        )

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        if (shown := self._shown) is None:
            panel(sketch, box, "Couplings")
            sketch.message(
                "A graph needs three sensors or more. Choose them under Sensors and pairs, or with --graph A,B,C.", box
            )
            return
        matrix, drawing = box.columns(2.1, 1)
        _draw_matrix(sketch, matrix, frame, shown)
        draw_graph(sketch, drawing, shown.graph)


def _draw_matrix(sketch: Sketch, box: Box, frame: Frame, shown: _Shown) -> None:
    names, span = shown.graph.sensors, (0.0, frame.top_hz)
    panel(sketch, box, "Spectra and coherency")
    cells = [row.columns(*[1] * len(names), gap=22) for row in box.inset(36, 30, 24, 24).rows(*[1] * len(names), gap=4)]
    key = [
        ("spectrum, 40 dB", FIRST),
        ("ordinary coherency", STALE),
        ("partial, given the others", SECOND),
        ("dashed: chance, for the partial", MUTED),
    ]
    for row, (text, colour) in enumerate(key):
        sketch.text(text, box.right - 12, box.top + 20 + 18 * row, 13, colour, align=1)

    def plot_at(row: int, column: int, title: str, y_range: tuple[float, float], y_ticks: dict[float, str]) -> Plot:
        cell = cells[row][column]
        sketch.text(title, cell.left, cell.top + 12, 12, TEXT, room=cell.width)
        plot = Plot(sketch, cell.inset(0, 17, 0, 0), span, y_range)
        plot.grid(("Hz" if column == len(names) - 1 else "") if row == len(names) - 1 else None, y_ticks)
        return plot

    for index, (name, spectrum) in enumerate(zip(names, shown.spectra, strict=True)):
        plot = plot_at(index, index, name, SPECTRUM_RANGE_DB, dict.fromkeys(SPECTRUM_RANGE_DB, ""))
        if not frame.result.sensors[name].withheld:
            draw_spectrum(plot, frame.settings, spectrum, FIRST, frame.result.sensors[name].frequency_hz)
    for pair, (ordinary, partial) in zip(shown.graph.partial, shown.curves, strict=True):
        row, column = names.index(pair.b), names.index(pair.a)
        plot = plot_at(row, column, f"{pair.a} – {pair.b}", (0, 1), {0.0: "0" * (not column), 1.0: "1" * (not column)})
        if ordinary:
            plot.line(ordinary.frequency_hz, ordinary.coherency, STALE, 1.5)
        if partial:
            plot.dashes(partial.frequency_hz, partial.threshold, MUTED)
            plot.line(partial.frequency_hz, partial.coherency, SECOND)
            plot.dots(pair.frequency_hz or 0.0, pair.coherency or 0.0, 4, SECOND)


def draw_graph(sketch: Sketch, box: Box, graph: GraphResult) -> None:
    first = graph.partial[0]
    panel(sketch, box, "Direct couplings", f"at {first.frequency_hz:.1f} Hz" if first.at_tremor else "")
    withheld = next((f"Withheld: {pair.withheld}." for pair in graph.partial if pair.withheld), None)
    words = (
        withheld
        or "Solid: coherent even given the others, with that partial coherency. Faint: coherent only through them."
    )
    for row, line in enumerate(wrapped(words, 13, box.width - 20)[:3]):
        sketch.text(line, box.left + 10, box.bottom - 44 + 17 * row, 13, MUTED)
    area = box.inset(56, 70, 56, 96)
    turns = np.exp(2j * np.pi * np.arange(len(graph.sensors)) / len(graph.sensors)) * -1j
    centre = complex(area.left + area.width / 2, area.top + area.height / 2)
    nodes = dict(zip(graph.sensors, (centre + min(area.width, area.height) / 2 * turns).tolist(), strict=True))
    for ordinary, partial in zip(graph.ordinary, graph.partial, strict=True):
        ends = np.array([nodes[partial.a], nodes[partial.b]])
        if partial.significant:
            sketch.line(ends.real, ends.imag, GOOD, 2 + 5 * (partial.coherency or 0.0))
            label = 0.55 * ends[0] + 0.45 * ends[1]
            sketch.box(Box(label.real - 18, label.imag - 10, 36, 20), PANEL)
            sketch.text(f"{partial.coherency:.2f}", label.real, label.imag + 5, 14, GOOD, align=0.5)
        elif ordinary.significant and partial.significant is not None:
            sketch.line(ends.real, ends.imag, faded(MUTED, 0.35), 1.5)
    for name, node in nodes.items():
        sketch.dots(node.real, node.imag, 9, TEXT)
        sketch.text(
            name,
            node.real,
            node.imag + (-16 if node.imag < centre.imag else 28),
            14,
            TEXT,
            bold=True,
            align=0.5,
            room=125,
        )
