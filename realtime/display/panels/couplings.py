"""The graph of direct couplings: sensors on a circle, joined where they are coherent given the others."""

import numpy as np

from realtime.display.model.axes import panel
from realtime.display.model.font import text_width, wrapped
from realtime.display.model.shapes import CENTRE, Box, Sketch
from realtime.display.model.style import GOOD, MUTED, PANEL, TEXT, Colour, faded
from realtime.readout.verdicts import TOO_STEADY
from realtime.results import GraphResult, PairResult

_NAME_ROOM = 125
_KEY = "Solid: coherent even given the others (white: a first sign). Faint: only through them. ?: too steady to tell."


def draw_graph(sketch: Sketch, box: Box, graph: GraphResult) -> None:
    """The panel of the graph. Places are complex numbers, x + iy."""
    first = graph.partial[0]
    panel(sketch, box, "Direct couplings", f"at {first.frequency_hz:.1f} Hz" if first.at_tremor else "")
    reasons = [pair.withheld for pair in graph.partial if pair.withheld not in (None, TOO_STEADY)]
    caption = f"Withheld: {reasons[0]}." if reasons else _KEY
    for row, line in enumerate(wrapped(caption, 13, box.width - 20)[:3]):
        sketch.text(line, box.left + 10, box.bottom - 44 + 17 * row, 13, MUTED)

    area = box.inset(56, 70, 56, 96)
    nodes = _on_a_circle(graph.sensors, area)
    for ordinary, partial in zip(graph.ordinary, graph.partial, strict=True):
        _draw_edge(sketch, nodes[partial.a], nodes[partial.b], ordinary, partial)
    for name, node in nodes.items():
        is_in_upper_half = node.imag < area.centre_y
        baseline = node.imag + (-16 if is_in_upper_half else 28)
        sketch.dots(node.real, node.imag, 9, TEXT)
        width = min(_NAME_ROOM, text_width(name, 14, bold=True))
        sketch.box(Box(node.real - width / 2, baseline - 13, width, 17), PANEL)  # over any edge that passes there
        sketch.text(name, node.real, baseline, 14, TEXT, bold=True, align=CENTRE, room=_NAME_ROOM)


def _on_a_circle(names: tuple[str, ...], area: Box) -> dict[str, complex]:
    """Clockwise from the top."""
    directions = np.exp(2j * np.pi * np.arange(len(names)) / len(names)) * -1j
    radius = min(area.width, area.height) / 2
    places = complex(area.centre_x, area.centre_y) + radius * directions
    return dict(zip(names, places.tolist(), strict=True))


def _draw_edge(sketch: Sketch, start: complex, stop: complex, ordinary: PairResult, partial: PairResult) -> None:
    xs = [start.real, stop.real]
    ys = [start.imag, stop.imag]
    if partial.significant:
        colour = TEXT if partial.confirmed is False else GOOD
        sketch.polyline(xs, ys, colour, 2 + 5 * (partial.coherency or 0.0))
        _draw_label(sketch, start, stop, f"{partial.coherency:.2f}", colour)
    elif partial.withheld == TOO_STEADY:
        sketch.polyline(xs, ys, MUTED, 1.5)
        _draw_label(sketch, start, stop, "?", MUTED)
    elif ordinary.significant and partial.significant is False:
        sketch.polyline(xs, ys, faded(MUTED, 0.35), 1.5)


def _draw_label(sketch: Sketch, start: complex, stop: complex, text: str, colour: Colour) -> None:
    place = 0.55 * start + 0.45 * stop  # off the middle, where edges cross
    sketch.box(Box(place.real - 18, place.imag - 10, 36, 20), PANEL)
    sketch.text(text, place.real, place.imag + 5, 14, colour, align=CENTRE)
