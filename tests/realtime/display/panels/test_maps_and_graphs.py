import pytest

from realtime.display.model.shapes import Box, Picture, Polyline, Quads, Sketch
from realtime.display.model.style import GOOD, MUTED, TEXT, faded
from realtime.display.panels.couplings import draw_graph
from realtime.display.panels.scalp_map import draw_map
from tests.realtime.display.scenes import drawn, shapes, texts, words
from tremorscope import GraphResult, MapResult, PairResult

PLACES = {"C3": -0.4 + 0j, "C4": 0.4 + 0j, "Fz": 0.4j, "Pz": -0.4j}


def test_a_map_has_the_nose_up_and_the_left_on_the_left_and_is_brightest_at_its_maximum():
    found = MapResult(
        emg="emg",
        harmonic=2,
        frequency_hz=10.4,
        coherency={"C3": 0.9, "C4": 0.1, "Fz": 0.5, "Pz": 0.1},
        threshold=dict.fromkeys(PLACES, 0.6),
        significant=("C3",),
        maximum="C3",
        maximum_side="left",
    )
    sketch = Sketch()
    at = draw_map(sketch, Box(0, 0, 400, 500), found, PLACES, "right", chosen="Pz")
    assert at["C3"].real < at["C4"].real and at["Fz"].imag < at["Pz"].imag
    assert {"10.4 Hz", "twice the tremor frequency", "C3", "Pz"} <= set(texts(sketch))
    assert texts(sketch)["L"].x < texts(sketch)["R"].x
    (marked,) = shapes(sketch, Quads, TEXT)
    assert complex(*marked.corners[0, 0]) == pytest.approx(at["C3"])

    pixels = shapes(sketch, Picture)[0].pixels
    green = {
        name: pixels[round(80 - 80 * place.imag), round(80 + 80 * place.real), 1] for name, place in PLACES.items()
    }
    assert green["C3"] > green["Fz"] > green["Pz"]
    assert pixels[80, 5, 3] == 0  # far from every electrode


def graph(partial_verdicts, withheld=None):
    names = [("a", "b"), ("a", "c"), ("b", "c")]
    return GraphResult(
        sensors=("a", "b", "c"),
        ordinary=tuple(PairResult(a=a, b=b, significant=True) for a, b in names),
        partial=tuple(
            PairResult(a=a, b=b, significant=verdict, coherency=0.8, withheld=withheld)
            for (a, b), verdict in zip(names, partial_verdicts, strict=True)
        ),
        edges=(),
    )


def test_direct_couplings_are_solid_and_indirect_ones_faint():
    sketch = drawn(draw_graph, graph([True, False, True]))
    assert len(shapes(sketch, Polyline, GOOD)) == 2
    assert len(shapes(sketch, Polyline, faded(MUTED, 0.35))) == 1


def test_a_coupling_that_is_too_steady_to_tell_is_drawn_with_a_question_mark():
    sketch = drawn(draw_graph, graph([None] * 3, withheld="too steady to tell"))
    assert len(shapes(sketch, Polyline, MUTED)) == 3
    assert "?" in words(sketch)


def test_a_withheld_coupling_is_not_drawn_as_indirect():
    sketch = drawn(draw_graph, graph([None] * 3, withheld="too few segments"))
    assert not shapes(sketch, Polyline)
    assert "Withheld: too few segments." in words(sketch)
