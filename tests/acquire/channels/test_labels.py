import pytest

from acquire.channels.labels import describe
from acquire.channels.rules import ChannelRule, apply_rules
from acquire.channels.sensors import default_pairs, group_sensors
from acquire.errors import TremorscopeError
from tests.support import stream


@pytest.mark.parametrize(
    ("label", "name", "kind", "unit", "side"),
    [
        ("acc_x (m/s^2)", "acc_x", "acc", "m/s^2", None),
        ("gyro_y_dps", "gyro_y", "gyro", "deg/s", None),
        ("gyro_z_rad_s", "gyro_z", "gyro", "rad/s", None),
        ("left_acc_x_g", "left_acc_x", "acc", "g", "left"),
        ("AccelX [m/s²]", "AccelX", "acc", "m/s^2", None),
        ("accXG", "accX", "acc", "g", None),
        ("ACC_X_G", "ACC_X", "acc", "g", None),
        ("EMG extensor L", "EMG extensor L", "emg", None, "left"),
        ("flexor (R)", "flexor (R)", "emg", None, "right"),
        ("emg_envelope_µV", "emg_envelope", "envelope", "uV", None),
        ("C3", "C3", "eeg", None, None),
        ("EEG Fpz-Cz", "EEG Fpz-Cz", "eeg", None, None),
        ("force_N", "force", "force", "N", None),
        ("gx", "gx", "gyro", None, None),
        ("acc_x (counts)", "acc_x", "acc", "counts", None),
        ("sensor G", "sensor G", "other", None, None),
    ],
)
def test_kind_unit_and_side_come_from_the_label(label, name, kind, unit, side):
    channel = describe(label)
    assert (channel.name, channel.kind, channel.unit, channel.side) == (name, kind, unit, side)


def test_metadata_wins_over_the_label_and_the_label_over_the_stream():
    assert describe("C3", kind="EMG", unit="millivolts").kind == "emg"
    assert describe("acc_x", stream_type="EEG").kind == "acc"
    assert describe("X", stream_type="ACCELERO", unit="?").unit is None


def sensors_of(**streams):
    return group_sensors((name, tuple(map(describe, labels))) for name, labels in streams.items())


def test_axes_make_one_sensor_in_axis_order_and_only_clashes_get_the_stream_name():
    sensors = sensors_of(wrist=["acc_z", "acc_x", "acc_y", "gx", "gy"], hand=["acc_x", "acc_y", "emg"])
    expected = {"wrist_acc": (1, 2, 0), "gyro": (3, 4), "hand_acc": (5, 6), "emg": (7,)}
    assert {sensor.name: sensor.columns for sensor in sensors} == expected


def test_default_pairs_are_those_of_the_design():
    sensors = sensors_of(all=["acc L", "acc R", "extensor L", "flexor L", "extensor R", "C3"])
    assert {(a.name, b.name) for a, b in default_pairs(sensors)} == {
        ("extensor L", "acc L"), ("flexor L", "acc L"), ("extensor R", "acc R"), ("extensor L", "flexor L"),
        ("acc L", "acc R"), ("extensor L", "extensor R"), ("extensor L", "C3"), ("flexor L", "C3"),
        ("extensor R", "C3"),
    }  # fmt: skip


def test_a_rule_overrides_kind_unit_and_side_of_what_it_matches():
    first, second = apply_rules(stream("s", 100, "ch1", "aux"), [ChannelRule.parse("CH*=acc:g:L")])
    assert (first.kind, first.unit, first.side, second.kind) == ("acc", "g", "left", "other")
    with pytest.raises(TremorscopeError, match="is no kind"):
        ChannelRule.parse("ch1=muscle")
