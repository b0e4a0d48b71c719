from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest

import tremorscope
from acquire.recordings.spans import Span
from realtime.display.model.selection import Selection
from tests.layout import sketch_faults
from tests.realtime.display.scenes import words
from tests.support import sine, until, write_table
from tests.tremorscope.made_up import hand_signals, hand_table, marked_table
from tremorscope.config.options import Setup
from tremorscope.viewer.review.review import Review, open_for_review

SIZE_PX = (1280, 690)


@contextmanager
def reviewing(path):
    with closing(Review([path], Setup(), *open_for_review([path], Setup()))) as review:
        yield review


def settled(review):
    for _ in range(2):  # what is worked out may choose another axis, whose samples are then read
        until(lambda: review.follow() or not review.is_busy)
    return review.sketches(SIZE_PX)


def test_the_timeline_has_conditions_markers_and_the_episodes_of_analyze(tmp_path):
    path = marked_table(tmp_path / "a.csv")
    with reviewing(path) as review:
        sketches = settled(review)
        (piece,) = review.scene().timeline.courses["acc"]
    expected = tremorscope.analyze(path).sensors["acc"]
    assert piece.episodes == tuple((each.start_s, each.stop_s) for each in expected.episodes)
    assert words(*sketches).count("posture") == 2
    assert f"{expected.frequency_hz:.1f} Hz" in words(*sketches)
    assert sketch_faults(sketches, SIZE_PX) == []


def test_zoomed_in_all_the_way_the_very_samples_are_drawn(tmp_path):
    with reviewing(hand_table(tmp_path / "a.csv")) as review:
        review.navigation.show(12.005, 0)
        trace = next(plot for plot in settled(review)[0].readables if plot.y_unit == "N")
    samples = hand_signals()["force_N"][1201:1211]
    assert trace.curves[0].x == pytest.approx(np.arange(1201, 1211) / 100)
    assert trace.curves[0].y == pytest.approx(samples - samples.mean())


def test_a_gap_and_a_dead_sensor_are_named_and_a_short_stretch_says_why_it_has_no_cards(tmp_path):
    times_s = np.r_[0:1000, 1500:3000] / 100
    path = write_table(
        tmp_path / "a.csv", {"time": times_s, "left_acc_g": sine(times_s), "right_acc_g": 0 * times_s + 1}
    )
    with reviewing(path) as review:
        review.navigation.select(Span(1, 2))
        shown = words(*settled(review))
        assert review.frame is None
    for expected in ("no samples", "a sensor cannot be followed here", "The cards need 4 s or more"):
        assert expected in shown


def test_no_choice_of_sensors_or_roles_leaves_the_review_stuck(tmp_path):
    with reviewing(hand_table(tmp_path / "a.csv", 6)) as review:
        review.select(Selection(sensors=("force",)))
        assert review.choices().shown_sensors == ("force",)
        review.analyse_pairs([("force", "acc")])
        assert "force – acc" in words(*settled(review))
        review.correct_roles(["*=ignore"])
        assert "Every channel is ignored" in words(*settled(review))
    with reviewing(Path(tmp_path, "a.csv")) as again:
        again.correct_roles(["force_N=force"])
        assert "5.3 Hz" in words(*settled(again))
