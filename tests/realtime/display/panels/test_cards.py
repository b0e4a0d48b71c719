import pytest

from realtime.display.model.shapes import Box, Text
from realtime.display.model.style import GOOD, MUTED, STALE, TEXT
from realtime.display.panels.cards import amplitude_text, draw_cards
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts, with_sensor, words
from tremorscope import SensorResult

CARDS = Box(0, 0, 1200, 182)


def cards(frame, stale=False):
    return drawn(draw_cards, frame, stale, box=CARDS)


def between(sketch, left, right):
    return {shape.text: shape for shape in shapes(sketch, Text) if left <= shape.x < right}


def test_each_side_has_its_own_reading_and_verdict_with_the_sides_compared_between_them():
    sketch = cards(with_sensor(frame_of(), "right_acc", frequency_hz=5.26, displacement_mm=1.84))
    left, middle, right = between(sketch, 0, 450), between(sketch, 450, 745), between(sketch, 745, 1200)
    assert {"LEFT", "left_acc", "no tremor", "not coherent", "left_envelope – left_acc"} <= set(left)
    assert {"LEFT – RIGHT", "not coherent"} <= set(middle)
    assert {"RIGHT", "5.3 Hz", "1.8 mm", "coherent", "right_envelope – right_acc"} <= set(right)
    assert right["5.3 Hz"].colour == TEXT
    assert (left["not coherent"].colour, right["coherent"].colour) == (MUTED, GOOD)


def test_a_verdict_comes_with_its_coherency_and_what_chance_reaches():
    frame = frame_of()
    pair = frame.result.pair("right_envelope", "right_acc")
    evidence = f"coherency {pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz · chance reaches {pair.threshold:.2f}"
    assert evidence in texts(cards(frame))


def test_what_cannot_be_judged_is_never_called_no_tremor():
    shown = texts(cards(frame_of(seconds=3)))
    assert {"no reading", "not enough clean signal yet", "withheld"} <= set(shown)
    assert not {"no tremor", "not coherent"} & set(shown)


def test_a_stalled_sensor_greys_its_numbers_and_its_pair():
    shown = texts(cards(with_sensor(frame_of(), "right_acc", quality="stalled", frequency_hz=5.3)))
    assert "STALE" in shown
    assert shown["5.3 Hz"].colour == shown["coherent"].colour == STALE
    assert shown["no tremor"].colour == MUTED


def test_a_stale_frame_greys_every_card():
    shown = texts(cards(frame_of(), stale=True))
    assert shown["no tremor"].colour == shown["coherent"].colour == shown["not coherent"].colour == STALE


def test_a_fault_is_flagged():
    assert "clipping" in texts(cards(with_sensor(frame_of(), "left_acc", quality="clipping")))


def test_without_sides_movement_leads_and_electrodes_get_no_card():
    shown = texts(cards(frame_of(("envelope", "Cz", "acc"))))
    assert shown["acc"].x < shown["envelope"].x
    assert "Cz" not in shown
    assert "Cz" in words(cards(frame_of(("Cz",))))


@pytest.mark.parametrize(
    ("measures", "expected"),
    [
        ({"unit": "m/s^2", "displacement_mm": 2.04}, ("2.0 mm", "peak to peak · 0.71 m/s² RMS")),
        ({"unit": "deg/s", "rotation_deg": 4.0}, ("4.0°", "peak to peak · 0.71 °/s RMS")),
        ({"unit": "uV"}, ("0.71 µV", "RMS")),
        ({"unit": None}, ("0.71", "RMS, unit unknown")),
    ],
)
def test_the_amplitude_is_a_size_only_where_the_unit_allows(measures, expected):
    assert amplitude_text(SensorResult(kind="acc", frequency_hz=5, rms=0.707, **measures)) == expected
