import numpy as np
import pytest

from realtime.conditioning.derived import grid_columns
from tests.realtime.inputs import TIMES, conditioned_window_of, layout_of, track, window_of_tracks
from tests.support import sine, stream


def derived_sensors(*streams, **settings):
    layout = layout_of(*streams, **settings)
    return [(s.name, s.kind, s.unit, s.side, len(s.columns)) for s in layout.sensors if layout.is_derived(s)]


def gyroscope(name, axes="xyz"):
    return stream(name, 100, *(f"{name}_gyro_{axis} (rad/s)" for axis in axes))


def test_gyroscopes_named_for_hand_and_forearm_of_one_side_make_a_wrist():
    hand = gyroscope("left_hand")
    assert derived_sensors(hand, gyroscope("left_forearm")) == [("left_wrist_gyro", "gyro", "deg/s", "left", 3)]
    assert derived_sensors(hand, gyroscope("right_forearm")) == []
    assert derived_sensors(hand, gyroscope("left_forearm", "xy")) == []
    assert derived_sensors(stream("s", 100, "hand_acc", "forearm_acc")) == []


def test_a_wrist_is_derived_once_however_many_streams_follow():
    streams = [gyroscope("hand"), gyroscope("forearm"), stream("late", 100, "acc")]
    assert len(derived_sensors(*streams)) == 1


def test_the_wrist_is_the_hand_less_the_forearm_at_any_rates():
    fast = np.arange(1600) / 200
    hand = track("hand", 200, {"first": sine(fast, 5) + 3 * sine(fast, 8)})
    forearm = track("forearm", 120, {"second": 3 * sine(TIMES[:960], 8)})
    window = window_of_tracks([hand, forearm], wrists=[("first", "second")])
    wrist = window.signal(window.views["wrist_other"])
    np.testing.assert_allclose(wrist[120:840], sine(TIMES[120:840], 5), atol=0.01)


@pytest.mark.parametrize(("count", "expected"), [(15, []), (16, [("emg_mean", "envelope", "uV", "left", 1)])])
def test_sixteen_numbered_emg_channels_get_a_mean_envelope(count, expected):
    assert derived_sensors(stream("s", 2048, *(f"left_emg{n} (mV)" for n in range(count)))) == expected


def test_the_mean_envelope_passes_over_a_missing_channel():
    times_s = np.arange(2500) / 500
    carrier = (1 + 0.4 * sine(times_s, 7)) * sine(times_s, 113)
    columns = {f"emg{number}": number * carrier for number in range(1, 16)} | {"emg16": np.nan * carrier}
    window = conditioned_window_of(columns, 500)
    assert np.nanmean(window.signal(window.views["emg_mean"])) == pytest.approx(8 * 2 / np.pi, rel=0.01)


def test_a_grid_is_the_largest_set_of_emg_names_that_differ_in_their_last_number():
    labels = ["emg1_1", "emg2_1", "emg2_2", "C3", "emg2_3", "emg2_4 (mV)"]
    assert grid_columns(stream("s", 2048, *labels).channels) == [1, 2, 4]
    assert grid_columns(stream("s", 2048, "C3", "C4").channels) == []
