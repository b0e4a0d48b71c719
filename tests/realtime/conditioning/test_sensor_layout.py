import numpy as np
import pytest

from realtime.conditioning.sensor_layout import raw_weights
from tests.realtime.inputs import layout_of
from tests.support import stream

MUSCLES = stream("emg", 1000, "extensor", "flexor")
IMU = stream("imu", 100, "battery", "acc_y (g)", "acc_x (m/s^2)")


def layout_with(**settings):
    return layout_of(MUSCLES, IMU, channels=["battery=ignore"], **settings)


def names(pairs):
    return [(a.name, b.name) for a, b in pairs]


def test_a_sensor_is_traced_to_its_pipeline_and_to_the_raw_stream():
    layout = layout_with()
    acc = layout.sensors[-1]
    assert (acc.columns, layout.own_columns(acc), layout.first_channel(acc).name) == ((3, 2), [1, 0], "acc_x")
    assert raw_weights(layout, acc, np.array([0.6, 0.8])) == pytest.approx({2: 0.6, 1: 0.8 * 9.80665})
    assert not layout.is_derived(acc)


def test_the_default_pairs_leave_out_those_of_a_given_sensor():
    assert names(layout_with().pairs) == [("extensor", "acc"), ("flexor", "acc"), ("extensor", "flexor")]
    assert names(layout_with(given=["flexor"]).pairs) == [("extensor", "acc")]


def test_a_pair_that_names_nothing_is_unresolved_and_spares_the_others():
    layout = layout_with(pairs=[("flexor", "gyro"), ("ACC", "flexor")])
    assert names(layout.pairs) == [("acc", "flexor")]
    assert layout.unresolved == ['No sensor is named "gyro". The sensors are: extensor, flexor, acc.']


def test_one_unknown_name_voids_all_given_sensors_and_a_repeated_one_counts_once():
    assert layout_with(given=["flexor", "gyro"]).given == []
    assert len(layout_with(given=["flexor", "FLEXOR"]).given) == 1


def test_a_sensor_cannot_be_given_and_part_of_a_pair():
    layout = layout_with(pairs=[("flexor", "acc")], given=["acc"])
    assert layout.unresolved == ['"acc" cannot be both given and part of a pair. Leave it out of one.']


def test_unlike_sensors_make_no_wrist():
    layout = layout_with(wrists=[("flexor", "acc")])
    assert layout.wrists == []
    assert layout.unresolved == ['"flexor" and "acc" differ in kind, unit or axes, so they make no wrist.']


def test_a_rule_that_names_nothing_is_unresolved_unless_it_ignores():
    assert "nothing*" in layout_of(MUSCLES, channels=["nothing*=eeg"]).unresolved[0]
    assert layout_of(MUSCLES, channels=["nothing*=ignore"]).unresolved == []
