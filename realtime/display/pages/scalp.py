"""One muscle's scalp maps, beside the spectra and coherency of one electrode."""

from dataclasses import dataclass

import numpy as np

from realtime.display.model.axes import Plot, panel
from realtime.display.model.frame import Frame, top_hz_for
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, MUTED, SECOND
from realtime.display.pages.base import Page
from realtime.display.panels.scalp_map import draw_map, flat_places
from realtime.display.panels.spectral import draw_spectrum, spectra_plot
from realtime.readout.coupling import Coupling, PairViews
from realtime.readout.pairs import coupling_curves
from realtime.results import EegResult, MapResult, Result
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.text.wording import reference_text

_CLICK_RADIUS = 20


@dataclass(frozen=True, eq=False)
class _Shown:
    result: Result
    muscle: str
    maps: list[MapResult]
    """At the tremor frequency and at twice it, or the one that was searched."""
    places: dict[str, complex]
    electrode: str
    spectra: dict[str, np.ndarray]
    """Of the muscle and the electrode."""
    curves: Coupling


class ScalpPage(Page):
    """Shows the maps of `muscle`, or of the most coherent one. A click picks the electrode for the spectra."""

    def __init__(self, muscle: str | None = None) -> None:
        self.muscle = muscle
        self._clicked: str | None = None
        self._shown: _Shown | None = None
        self._drawn: list[tuple[str, complex]] = []
        """Each electrode with its place on the screen, once for each map."""

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        if not result.maps:
            self._shown = None
            return
        if not any(found.emg == self.muscle for found in result.maps):
            self.muscle = max(result.maps, key=lambda found: found.coherency[found.maximum]).emg
        maps = [found for found in result.maps if found.emg == self.muscle]
        first_map = maps[0]
        electrode = self._clicked if self._clicked in first_map.coherency else first_map.maximum
        self._shown = _Shown(
            result=result,
            muscle=first_map.emg,
            maps=maps,
            places=flat_places(window),
            electrode=electrode,
            spectra={name: window.views[name].spectrum for name in (first_map.emg, electrode)},
            curves=_curves(window, first_map, electrode),
        )

    def click(self, x: float, y: float) -> None:
        distances = [(abs(place - complex(x, y)), name) for name, place in self._drawn]
        if distances:
            distance, nearest = min(distances)
            if distance < _CLICK_RADIUS:
                self._clicked = nearest

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        shown = self._shown
        eeg = frame.result.eeg
        if shown is None or eeg is None:
            _draw_why_no_map(sketch, box, eeg)
            return
        note = (
            f"{reference_text(eeg)}. White: significant; chance marks any electrode in {100 * frame.settings.alpha:g}% "
            "of maps. Click one for its spectra."
        )
        panel(sketch, box._replace(height=30), f"EEG coherency with {shown.muscle}", note)
        map_shares = [1] * len(shown.maps)
        *map_boxes, plots_box = box.inset(0, 36, 0, 0).columns(*map_shares, 0.95)
        side = shown.result.sensors[shown.muscle].side
        drawn: list[tuple[str, complex]] = []
        for map_box, found in zip(map_boxes, shown.maps, strict=True):
            drawn += draw_map(sketch, map_box, found, shown.places, side, shown.electrode).items()
        self._drawn = drawn
        _draw_electrode(sketch, plots_box, frame, shown)


def _curves(window: AnalysisWindow, found: MapResult, electrode: str) -> Coupling:
    """The muscle with one electrode, under the threshold that holds for all of the map's electrodes together."""
    views = PairViews(window.views[found.emg], window.views[electrode])
    curves = coupling_curves(window, views, found.frequency_hz, top_hz_for(window.settings), len(found.coherency))
    return curves.decided_by(found.frequency_hz, found.threshold[electrode], window.welch.bin_hz)


def _draw_why_no_map(sketch: Sketch, box: Box, eeg: EegResult | None) -> None:
    if eeg:
        panel(sketch, box, "Scalp map", reference_text(eeg))
        sketch.message(eeg.no_map or "", box)
    else:
        panel(sketch, box, "Scalp map")
        sketch.message("A map needs EEG channels. Name them with --channel 'GLOB=eeg'.", box)


def _draw_electrode(sketch: Sketch, box: Box, frame: Frame, shown: _Shown) -> None:
    spectra_box, coherency_box = box.rows(1.1, 1)
    entries = [(shown.muscle, FIRST), (shown.electrode, SECOND)]
    plot = spectra_plot(sketch, spectra_box, frame.top_hz, entries)
    for name, colour in entries:
        draw_spectrum(plot, frame.settings, shown.spectra[name], colour, shown.result.sensors[name])

    note = f"{shown.electrode}; dashed: the map's threshold"
    plot = Plot.titled(sketch, coherency_box, "Coherency", note, (0, frame.top_hz), (0, 1))
    plot.dashes(shown.curves.frequency_hz, shown.curves.threshold, MUTED)
    plot.curve(shown.curves.frequency_hz, shown.curves.coherency, SECOND)
