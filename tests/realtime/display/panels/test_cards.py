from dataclasses import replace

import pytest

from realtime.display.model.shapes import Box, Text
from realtime.display.model.style import ALARM, GOOD, MUTED, STALE, TEXT, WARNING
from realtime.display.panels.cards import amplitude_text, draw_cards
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts, with_sensor, words
from tremorscope import NowResult, SensorResult

CARDS = Box(0, 0, 1200, 196)
NOW = NowResult(tremor=True, frequency_hz=5.26, rms=0.707, displacement_mm=1.84)


def cards(frame, stale=False):
    return drawn(draw_cards, frame, stale, box=CARDS)


def between(sketch, left, right):
    return {shape.text: shape for shape in shapes(sketch, Text) if left <= shape.x < right}


def test_each_side_has_its_own_reading_and_verdict_with_the_sides_compared_between_them():
    sketch = cards(with_sensor(frame_of(), "right_acc", now=NOW))
    left, middle, right = between(sketch, 0, 450), between(sketch, 450, 745), between(sketch, 745, 1200)
    assert {"LEFT", "left_acc", "no tremor", "not coherent", "left_envelope – left_acc"} <= set(left)
    assert {"LEFT – RIGHT", "not coherent"} <= set(middle)
    assert {"RIGHT", "5.3 Hz", "1.8 mm", "coherent", "right_envelope – right_acc"} <= set(right)
    assert right["5.3 Hz"].colour == TEXT
    assert (left["not coherent"].colour, right["coherent"].colour) == (MUTED, GOOD)


@pytest.mark.parametrize(
    ("changes", "verdict", "colour", "evidence"),
    [
        ({}, "coherent", GOOD, "p < 0.001, confirmed"),
        ({"confirmed": False, "p_value": 0.02}, "first sign", TEXT, "p = 0.02, not yet confirmed"),
        (
            {"significant": None, "confirmed": None, "withheld": "too steady to tell"},
            "too steady to tell",
            MUTED,
            "it needs a longer window",
        ),
    ],
)
def test_a_verdict_comes_with_its_coherency_and_how_sure_it_is(changes, verdict, colour, evidence):
    frame = frame_of()
    shown = next(each for each in frame.pairs if each.result.significant)
    changed = replace(shown, result=replace(shown.result, **changes))
    found = texts(cards(replace(frame, pairs=[changed])))
    assert found[verdict].colour == colour
    assert f"coherency 1.00 at 5.3 Hz · {evidence}" in found


def test_what_cannot_be_judged_is_never_called_no_tremor():
    shown = texts(cards(frame_of(seconds=3)))
    assert {"no reading", "not enough clean signal yet", "withheld"} <= set(shown)
    assert not {"no tremor", "not coherent"} & set(shown)


def test_a_stalled_sensor_greys_its_numbers_and_its_pair():
    shown = texts(cards(with_sensor(frame_of(), "right_acc", quality="stalled", now=NOW)))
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
    ("kind", "unit", "displacement_mm", "expected"),
    [
        ("acc", "m/s^2", 2.04, ("2.0 mm", "peak to peak")),
        ("gyro", "deg/s", None, ("0.064°", "peak to peak")),
        ("emg", "uV", None, ("0.71 µV", "RMS")),
        ("acc", None, None, ("0.71", "RMS, unit unknown")),
    ],
)
def test_the_amplitude_is_a_size_only_where_the_unit_allows(kind, unit, displacement_mm, expected):
    now = NowResult(tremor=True, frequency_hz=5, rms=0.707, displacement_mm=displacement_mm)
    assert amplitude_text(SensorResult(kind=kind, unit=unit, now=now)) == expected


def test_a_card_leads_with_now_and_has_the_windows_precise_value_under_it():
    window = {"frequency_hz": 5.12, "frequency_ci_hz": (5.09, 5.15), "time_share": 0.25, "active_displacement_mm": 2.0}
    frame = with_sensor(frame_of(), "right_acc", now=replace(NOW, frequency_hz=7.04), h2_h1=None, **window)
    shown = texts(cards(frame))
    assert shown["7.0 Hz"].size > 3 * shown["16 s: 5.12 ± 0.03 Hz · 2.0 mm, 25% of the time"].size


def test_a_tremor_that_has_stopped_is_gone_from_the_large_type_but_not_from_the_window():
    shown = words(cards(with_sensor(frame_of(("acc",)), "acc", now=NowResult(tremor=False))))
    assert "no tremor" in shown
    assert "of the time" in shown


@pytest.mark.parametrize(
    ("now", "finding", "colour"),
    [
        (NOW, "tremor above normal size", ALARM),
        (replace(NOW, rms=0.05), "rhythm of normal size", GOOD),
        (NowResult(tremor=False), "movement", WARNING),
        (NowResult(), "cannot tell", MUTED),
    ],
)
def test_words_and_colour_tell_what_the_hand_does(now, finding, colour):
    assert texts(cards(with_sensor(frame_of(), "right_acc", now=now)))[finding].colour == colour


def test_a_sides_card_never_shows_a_pair_of_left_with_right():
    frame = frame_of(pairs=(("left_acc", "right_acc"), ("left_envelope", "right_envelope")))
    assert [text for text in texts(drawn(draw_cards, frame, False)) if " – " in text] == [
        "LEFT – RIGHT",
        "left_acc – right_acc",
    ]
