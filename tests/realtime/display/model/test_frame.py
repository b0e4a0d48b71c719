import numpy as np
import pytest

from realtime.display.model.frame import top_hz_for
from realtime.display.model.selection import Selection
from realtime.display.model.style import TEXT
from tests.realtime.display.scenes import BOTH_HANDS, frame_of
from tremorscope import Settings

MANY = ("C3", "C4", "other", *BOTH_HANDS, "right_gyro", "left_gyro")


def sensor_names(frame):
    return [shown.sensor.name for shown in frame.sensors]


def pair_names(frame):
    return [(shown.result.a, shown.result.b) for shown in frame.pairs]


def test_of_many_sensors_six_are_shown_left_before_right_and_movement_first():
    assert sensor_names(frame_of(MANY)) == [
        *("left_acc", "left_envelope", "left_gyro"),
        *("right_acc", "right_envelope", "right_gyro"),
    ]


def test_of_many_pairs_each_side_shows_its_muscle_with_its_movement_and_the_muscles_compare_the_sides():
    assert set(pair_names(frame_of(MANY))) == {
        ("left_envelope", "left_acc"),
        ("right_envelope", "right_acc"),
        ("left_envelope", "right_envelope"),
    }


def test_the_users_selection_wins():
    frame = frame_of(MANY, Selection(sensors=("C3", "other"), pairs=(("right_envelope", "C3"),)))
    assert set(sensor_names(frame)) == {"C3", "other"}
    assert pair_names(frame) == [("right_envelope", "C3")]


def test_colours_differ_and_are_cool_on_the_left_and_warm_on_the_right():
    frame = frame_of(MANY)
    assert len({shown.colour for shown in frame.sensors}) == 6
    for shown in frame.sensors:
        red, _, blue, _ = shown.colour
        assert (red > blue) == (shown.sensor.side == "right")
    assert [shown.colour == TEXT for shown in frame.pairs] == [shown.a.side != shown.b.side for shown in frame.pairs]


def test_the_spectrogram_is_of_the_right_hand_and_fills_from_the_right():
    frame = frame_of()
    name, power = frame.spectrogram
    is_filled = np.isfinite(power).any(axis=0)
    assert name == "right_acc"
    assert power.shape == (41, 73)
    assert is_filled[-1] and not is_filled[0]
    assert frame.filled == pytest.approx(0.75, abs=0.05)
    assert np.argmax(np.nanmean(power, axis=1)) * 0.5 == pytest.approx(5.3, abs=0.5)


@pytest.mark.parametrize(("high_hz", "top_hz"), [(20, 20), (21, 25), (45, 45)])
def test_plots_end_at_the_next_five_hertz(high_hz, top_hz):
    assert top_hz_for(Settings(band_hz=(2, high_hz))) == top_hz
