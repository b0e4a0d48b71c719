"""Isocoherence maps (Timmer 2000, figure 6), beside the spectra of one electrode."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from realtime.display.model.axes import Plot, heat, panel
from realtime.display.model.font import wrapped
from realtime.display.model.frame import Frame, top_hz_for
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import BACKGROUND, FIRST, MUTED, SECOND, TEXT, faded
from realtime.display.pages.base import Page
from realtime.display.panels.spectral import draw_scale, draw_spectrum, spectra_plot
from realtime.readout.pairs import Coupling, pair_curves, read_pairs
from realtime.readout.wording import map_sentence, reference_text
from realtime.results import MapResult, Result
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.coupling.coherence import simultaneous_level
from tremormath.electrodes import flattened

_PIXELS = 160
_LEVELS = 10
_REACH = 0.3
"""How far from an electrode, in head radii, the colours go. Beyond that nothing was measured."""


@lru_cache(maxsize=4)
def _interpolation(points: tuple[complex, ...], radius: float) -> tuple[np.ndarray, np.ndarray]:
    """Which pixels are coloured, and their weights for the electrodes: a linear spline, which cannot overshoot far."""
    steps = radius * (2 * (np.arange(_PIXELS) + 0.5) / _PIXELS - 1)
    pixels, places = steps - 1j * steps[:, None], np.array(points)
    distance = np.abs(pixels[..., None] - places)
    inside = (np.abs(pixels) <= radius) & (distance.min(axis=-1) < _REACH)
    system = np.pad(np.abs(places[:, None] - places), (0, 1), constant_values=1.0)
    system[-1, -1] = 0.0
    weights = np.pad(distance[inside], ((0, 0), (0, 1)), constant_values=1.0) @ np.linalg.pinv(system)[:, :-1]
    return inside, weights.astype(np.float32)


def draw_map(
    sketch: Sketch, box: Box, found: MapResult, places: dict[str, complex], side: str | None, chosen: str | None = None
) -> dict[str, complex]:
    """Returns where the electrodes were drawn."""
    panel(
        sketch,
        box,
        f"{found.frequency_hz:.1f} Hz",
        "the tremor frequency" if found.harmonic == 1 else "twice the tremor frequency",
    )
    for row, line in enumerate(wrapped(map_sentence(found, side), 14, box.width - 20)[:3]):
        sketch.text(line, box.left + 10, box.bottom - 46 + 18 * row, 14, TEXT if found.significant else MUTED)
    area, names = box.inset(10, 44, 44, 70), list(found.coherency)
    points = np.array([places[name] for name in names])
    radius = max(1.0, float(np.abs(points).max()) + 0.06)
    unit, centre = (
        min(area.width, area.height) / 2 / radius,
        complex(area.left + area.width / 2, area.top + area.height / 2),
    )
    inside, weights = _interpolation(tuple(points.tolist()), radius)
    values = np.full(inside.shape, np.nan)
    values[inside] = (
        np.clip(np.floor(_LEVELS * weights @ list(found.coherency.values())) + 0.5, 0.5, _LEVELS - 0.5) / _LEVELS
    )
    sketch.picture(
        heat(values),
        Box(centre.real - unit * radius, centre.imag - unit * radius, 2 * unit * radius, 2 * unit * radius),
    )
    for outline in (np.exp(2j * np.pi * np.arange(65) / 64), np.array([-0.12 - 0.99j, -1.12j, 0.12 - 0.99j])):
        sketch.line((centre + unit * outline).real, (centre + unit * outline).imag, MUTED, 1.5)
    for text, x in (("L", -0.85), ("R", 0.85)):
        sketch.text(text, centre.real + unit * x, centre.imag - 0.85 * unit, 16, MUTED, bold=True, align=0.5)
    drawn, marked = centre + unit * points.conj(), np.isin(names, found.significant)
    sketch.dots(drawn[~marked].real, drawn[~marked].imag, 1.8, faded(TEXT, 0.6))
    for size, colour in ((6, BACKGROUND), (4.5, TEXT)):
        sketch.dots(drawn[marked].real, drawn[marked].imag, size, colour)
    for name in {found.maximum, chosen or found.maximum}.intersection(names):
        place = drawn[names.index(name)]
        for shift, colour in ((1, BACKGROUND), (0, TEXT)):
            sketch.text(name, place.real + shift, place.imag - 9 + shift, 14, colour, bold=True, align=0.5, room=120)
    draw_scale(sketch, Box(box.right - 34, centre.imag - unit, 8, 2 * unit), "1", "0")
    return dict(zip(names, drawn.tolist(), strict=True))


def flat_places(window: AnalysisWindow) -> dict[str, complex]:
    places = window.layout.montage.places
    return (
        dict(zip(places, (flattened(np.array(list(places.values()))) @ [1, 1j]).tolist(), strict=True))
        if places
        else {}
    )


@dataclass(frozen=True, eq=False)
class _Shown:
    result: Result
    maps: list[MapResult]
    places: dict[str, complex]
    electrode: str
    spectra: tuple[np.ndarray, np.ndarray]
    curves: Coupling | None


class ScalpPage(Page):
    """Shows one muscle's maps. The spectra are those of the maximum until an electrode is clicked."""

    def __init__(self, muscle: str | None = None) -> None:
        self.muscle = muscle
        self._clicked: str | None = None
        self._shown: _Shown | None = None
        self._drawn: list[tuple[str, complex]] = []

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        muscles = [found.emg for found in result.maps]
        if not muscles:
            self._shown = None
            return
        if self.muscle not in muscles:
            self.muscle = max(result.maps, key=lambda found: found.coherency[found.maximum]).emg
        maps = [found for found in result.maps if found.emg == self.muscle]
        electrode = self._clicked if self._clicked in maps[0].coherency else maps[0].maximum
        views = window.views[maps[0].emg], window.views[electrode]
        (pair,) = read_pairs(window, [(views[0].sensor, views[1].sensor)], frequency_hz=maps[0].frequency_hz)
        alpha = simultaneous_level(window.settings.alpha, len(maps[0].coherency))
        curves = pair_curves(window, pair, top_hz_for(window.settings), alpha)
        self._shown = _Shown(
            result, maps, flat_places(window), electrode, (views[0].spectrum, views[1].spectrum), curves
        )

    def click(self, x: float, y: float) -> None:
        distance, name = min(((abs(place - complex(x, y)), name) for name, place in self._drawn), default=(np.inf, ""))
        self._clicked = name if distance < 20 else self._clicked

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        shown, eeg = self._shown, frame.result.eeg
        if shown is None or eeg is None:
            panel(sketch, box, "Scalp map", reference_text(eeg) if eeg else "")
            reason = eeg.no_map or "" if eeg else "A map needs EEG channels. Name them with --channel 'GLOB=eeg'."
            sketch.message(reason, box)
            return
        muscle = shown.maps[0].emg
        note = (
            f"{reference_text(eeg)}. White: coherent; chance marks any electrode in {100 * frame.settings.alpha:g}% "
            "of maps. Click one for its spectra."
        )
        panel(sketch, box._replace(height=30), f"EEG coherency with {muscle}", note)
        *cells, rest = box.inset(0, 36, 0, 0).columns(*[1] * len(shown.maps), 0.95)
        side = shown.result.sensors[muscle].side
        self._drawn = [
            entry
            for cell, found in zip(cells, shown.maps, strict=True)
            for entry in draw_map(sketch, cell, found, shown.places, side, shown.electrode).items()
        ]
        upper, lower = rest.rows(1.1, 1)
        entries = [(muscle, FIRST), (shown.electrode, SECOND)]
        plot = spectra_plot(sketch, upper, frame.top_hz, entries)
        for (name, colour), spectrum in zip(entries, shown.spectra, strict=True):
            draw_spectrum(plot, frame.settings, spectrum, colour, shown.result.sensors[name].frequency_hz)
        plot = Plot.titled(
            sketch, lower, "Coherency", f"{shown.electrode}; dashed: the map's line", (0, frame.top_hz), (0, 1)
        )
        if curves := shown.curves:
            plot.dashes(curves.frequency_hz, curves.threshold, MUTED)
            plot.line(curves.frequency_hz, curves.coherency, SECOND)
