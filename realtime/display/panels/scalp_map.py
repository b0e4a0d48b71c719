"""One isocoherence map (Timmer and others, 2000, figure 6): the head from above, with its nose up.

Places are complex numbers. On the head they are in head radii, with +1 at the right ear and +i at the nose.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from realtime.display.model.axes import panel
from realtime.display.model.font import wrapped
from realtime.display.model.shapes import CENTRE, Box, Sketch
from realtime.display.model.style import BACKGROUND, MUTED, TEXT, faded, heat
from realtime.display.panels.spectral import draw_scale
from realtime.results import MapResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.text.wording import map_sentence
from tremormath.electrodes import seen_from_above

_PIXELS = 160
_LEVELS = 10
_REACH = 0.3
"""How far from an electrode, in head radii, the colours go. Beyond that nothing was measured."""
_RIM = 0.06
"""Room around the outermost electrode."""
SKULL = np.exp(-2j * np.pi * np.arange(65) / 64)
NOSE = np.array([-0.12 + 0.99j, 1.12j, 0.12 + 0.99j])


def flat_places(window: AnalysisWindow) -> dict[str, complex]:
    """The place on the map of each located electrode."""
    places = window.layout.montage.places
    if not places:
        return {}
    on_map = seen_from_above(np.array(list(places.values())))  # (electrodes, 2)
    return {name: complex(x, y) for name, (x, y) in zip(places, on_map.tolist(), strict=True)}


class _Head(NamedTuple):
    """Where the head is drawn, in design units."""

    centre: complex
    radius: float

    def on_screen(self, places: np.ndarray) -> np.ndarray:
        return np.asarray(self.centre + self.radius * places.conj())  # on the screen, y runs down


def draw_map(
    sketch: Sketch, box: Box, found: MapResult, places: dict[str, complex], side: str | None, chosen: str | None = None
) -> dict[str, complex]:
    """The panel of one map. Returns where on the screen each electrode was drawn.

    `places` is from `flat_places`, and `side` is the muscle's. The maximum and the `chosen` electrode are named.
    """
    note = "the tremor frequency" if found.harmonic == 1 else "twice the tremor frequency"
    if not found.at_tremor:
        note = "the most coherent in the band"
    panel(sketch, box, f"{found.frequency_hz:.1f} Hz", note)
    for row, line in enumerate(wrapped(map_sentence(found, side), 14, box.width - 20)[:3]):
        sketch.text(line, box.left + 10, box.bottom - 46 + 18 * row, 14, TEXT if found.significant else MUTED)

    electrodes = np.array([places[name] for name in found.coherency])  # (electrodes,)
    extent = extent_of(electrodes)
    area = box.inset(10, 44, 44, 70)
    head = _Head(complex(area.centre_x, area.centre_y), min(area.width, area.height) / 2 / extent)
    drawn = dict(zip(found.coherency, head.on_screen(electrodes).tolist(), strict=True))

    _draw_colours(sketch, head, extent, electrodes, list(found.coherency.values()))
    _draw_outline(sketch, head)
    _draw_electrodes(sketch, drawn, found.significant)
    for name in dict.fromkeys([found.maximum, chosen]):
        if name in drawn:
            _draw_name(sketch, name, drawn[name])
    draw_scale(sketch, Box(box.right - 34, head.centre.imag - head.radius, 8, 2 * head.radius), "1", "0")
    return drawn


def _draw_colours(sketch: Sketch, head: _Head, extent: float, electrodes: np.ndarray, coherency: list[float]) -> None:
    shares = interpolated(electrodes, coherency)
    half = head.radius * extent
    sketch.picture(heat(shares), Box(head.centre.real - half, head.centre.imag - half, 2 * half, 2 * half))


def extent_of(electrodes: np.ndarray) -> float:
    """How far from the head's centre a map of these places, (electrodes,), reaches. Low ones lie outside the skull."""
    return max(1.0, float(np.abs(electrodes).max()) + _RIM)


def interpolated(electrodes: np.ndarray, coherency: list[float]) -> np.ndarray:
    """(rows, columns): the coherency as the middle of one of ten levels, over a square of `extent_of`, or else NaN."""
    is_coloured, weights = _interpolation(tuple(electrodes.tolist()), extent_of(electrodes))
    level = np.clip(np.floor(_LEVELS * weights @ coherency), 0, _LEVELS - 1)
    shares = np.full(is_coloured.shape, np.nan)
    shares[is_coloured] = (level + 0.5) / _LEVELS
    return shares


@lru_cache(maxsize=4)
def _interpolation(electrodes: tuple[complex, ...], extent: float) -> tuple[np.ndarray, np.ndarray]:
    """Which pixels are coloured, as (rows, columns), and their weights, as (coloured pixels, electrodes).

    The surface is a constant plus a cone about each electrode: a linear spline, which cannot overshoot far.
    """
    steps = extent * (2 * (np.arange(_PIXELS) + 0.5) / _PIXELS - 1)
    pixels = steps - 1j * steps[:, None]  # (rows, columns), the top row first
    places = np.array(electrodes)
    distance = np.abs(pixels[..., None] - places)  # (rows, columns, electrodes)
    is_coloured = (np.abs(pixels) <= extent) & (distance.min(axis=-1) < _REACH)

    # The last column is for the constant, and the last row makes the cones' coefficients sum to 0.
    system = np.pad(np.abs(places[:, None] - places), (0, 1), constant_values=1.0)
    system[-1, -1] = 0.0
    coefficients = np.linalg.pinv(system)[:, :-1]  # (electrodes + 1, electrodes)
    basis = np.pad(distance[is_coloured], ((0, 0), (0, 1)), constant_values=1.0)  # (coloured pixels, electrodes + 1)
    return is_coloured, (basis @ coefficients).astype(np.float32)


def _draw_outline(sketch: Sketch, head: _Head) -> None:
    for outline in (SKULL, NOSE):
        points = head.on_screen(outline)
        sketch.polyline(points.real, points.imag, MUTED, 1.5)
    baseline = head.centre.imag - 0.85 * head.radius
    for letter, x in (("L", -0.85), ("R", 0.85)):
        sketch.text(letter, head.centre.real + head.radius * x, baseline, 16, MUTED, bold=True, align=CENTRE)


def _draw_electrodes(sketch: Sketch, drawn: dict[str, complex], significant: tuple[str, ...]) -> None:
    """Small dots, and large white ones with a dark rim where the coherency is significant."""
    plain = np.array([place for name, place in drawn.items() if name not in significant])
    marked = np.array([place for name, place in drawn.items() if name in significant])
    sketch.dots(plain.real, plain.imag, 1.8, faded(TEXT, 0.6))
    sketch.dots(marked.real, marked.imag, 6, BACKGROUND)
    sketch.dots(marked.real, marked.imag, 4.5, TEXT)


def _draw_name(sketch: Sketch, name: str, place: complex) -> None:
    """Over a shadow, so that it can be read on any colour."""
    for shift, colour in ((1, BACKGROUND), (0, TEXT)):
        sketch.text(name, place.real + shift, place.imag - 9 + shift, 14, colour, bold=True, align=CENTRE, room=120)
