import pytest

from realtime.display.model.shapes import Box, Quads, Sketch, Text
from realtime.display.model.style import ALARM, GOOD, MUTED, PANEL, STALE, WARNING
from realtime.display.panels.strips import Banner, Situation, draw_banner, draw_status, draw_title, draw_warnings
from tests.realtime.display.scenes import BOX, drawn, frame_of, shapes, texts, with_result, words
from tremorscope import StreamResult


def status(streams=None, **situation):
    frame = with_result(frame_of(), streams=streams or {}, stop_s=75.0)
    return drawn(draw_status, frame, Situation("lsl", **situation))


def test_the_title_marks_simulated_and_frozen_data():
    assert {"SIMULATED", "FROZEN", "sim"} <= set(texts(drawn(draw_title, Situation("sim", True, "FROZEN"))))
    assert set(texts(drawn(draw_title, Situation("lsl")))) == {"lsl", "Research software: findings, not a diagnosis"}


def test_an_alarm_takes_the_titles_place():
    sketch = drawn(draw_title, Situation("lsl", alarm="The disk is full."))
    assert words(sketch) == "The disk is full."
    assert shapes(sketch, Quads, ALARM)


def test_the_status_says_whether_it_records_from_the_first_second_on():
    assert {"not recording", "time 1:15"} <= set(texts(status()))
    assert texts(status(recording_s=0))["REC 0:00"].colour == ALARM


@pytest.mark.parametrize(("lag_s", "colour"), [(2.0, MUTED), (2.1, WARNING)])
def test_a_lag_of_over_two_seconds_is_a_warning(lag_s, colour):
    assert texts(status(lag_s=lag_s))[f"lag {lag_s} s"].colour == colour


@pytest.mark.parametrize(
    ("stream", "details", "colour"),
    [
        ({"state": "live", "rate_hz": 99.98}, "live · 99.98 Hz", GOOD),
        ({"state": "live", "lost": 7, "faults": {"x": ("dropouts",)}}, "live · 7 lost", WARNING),
        ({"state": "stalled"}, "STALLED", ALARM),
        ({"state": "ended"}, "ended", STALE),
    ],
)
def test_a_stream_shows_its_state_in_words_and_colour(stream, details, colour):
    sketch = status({"imu": StreamResult(**{"samples": 1, "lost": 0, **stream})})
    assert details in texts(sketch)
    assert shapes(sketch, Quads)[-1].colour == colour


def test_of_too_many_streams_a_stalled_one_is_still_shown():
    streams = {f"s{number}": StreamResult(state="live", samples=1, lost=0) for number in range(30)}
    shown = words(status(streams | {"last": StreamResult(state="stalled", samples=1, lost=0)}))
    assert "last STALLED" in shown
    assert shown.endswith(" more")


@pytest.mark.parametrize(("count", "lines"), [(0, 0), (1, 1), (100, 3)])
def test_warnings_take_three_lines_at_most(count, lines):
    sketch = Sketch()
    warnings = ("An electrode has come loose; look at it.",) * count
    assert draw_warnings(sketch, BOX, 400, warnings) == 17 * lines
    assert [shape.y for shape in shapes(sketch, Text)] == [400, 383, 366][:lines]
    assert ("…" in words(sketch)) == (count == 100)


def test_a_banner_shows_its_progress_and_hides_the_keys_from_the_subject():
    banner = Banner("1 of 5: rest", "Let go.", "12 s", "X: skip", progress=0.25, beat=False)
    box = Box(0, 0, 1000, 100)
    sketch = drawn(draw_banner, banner, box=box)
    assert {"1 of 5: rest", "Let go.", "12 s", "X: skip"} == set(texts(sketch))
    assert shapes(sketch, Quads, GOOD)[0].corners[..., 0].max() == 250
    assert shapes(sketch, Quads, PANEL)
    assert shapes(drawn(draw_banner, banner._replace(beat=True), box=box), Quads, WARNING)
    assert "X: skip" not in texts(drawn(draw_banner, banner, box=box, keys=False))
