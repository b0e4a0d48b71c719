"""The sensor's result for tremor as it really comes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from realtime.readout.result import read_result
from tests.realtime.inputs import conditioned_window_of, noise, window_of
from tests.support import sine
from tremorscope import NowResult

TIMES = np.arange(3600) / 120


def sensor_of(samples, label="acc (m/s^2)", level=0.02, **options):
    (sensor,) = read_result(window_of({label: samples + level * noise(0, len(samples))}, **options)).sensors.values()
    return sensor


def wandering(frequency_hz, seed=1):
    return np.sin(2 * np.pi * frequency_hz * TIMES + 0.045 * np.cumsum(noise(seed, len(TIMES))))


def test_an_intermittent_tremor_has_its_share_its_true_size_and_its_episodes():
    sensor = sensor_of(sine(TIMES, 5) * (TIMES % 15 < 4) * np.where(TIMES < 15, 1, 2))
    assert sensor.time_share == pytest.approx(8 / 30, abs=0.01)
    assert [(each.start_s, each.stop_s, each.frequency_hz, each.rms) for each in sensor.episodes] == [
        pytest.approx((0, 4, 5, 0.707), abs=0.07),
        pytest.approx((15, 19, 5, 1.414), abs=0.07),
    ]
    assert sensor.largest_displacement_mm == pytest.approx(4.05, rel=0.02)
    assert sensor.active_displacement_mm == pytest.approx(3.3, rel=0.06)
    assert sensor.displacement_mm < 0.6 * sensor.active_displacement_mm


@pytest.mark.parametrize(("rms", "above"), [(0.23, False), (0.26, True)])
def test_normal_size_is_judged_while_the_tremor_is_there(rms, above):
    assert sensor_of(np.sqrt(2) * rms * sine(TIMES) * (TIMES < 10)).above_normal is above


def test_only_an_accelerometer_of_known_unit_has_a_normal_size():
    assert sensor_of(noise(1, 3600)).above_normal is False
    assert sensor_of(sine(TIMES), "acc").above_normal is None
    assert sensor_of(sine(TIMES), "gyro (deg/s)").above_normal is None


def test_now_is_there_only_live_and_tells_what_the_window_does_not():
    samples = np.where(TIMES < 27, sine(TIMES, 5), 2 * sine(TIMES, 7))
    assert sensor_of(samples).now is None
    sensor = sensor_of(samples, slides=True)
    assert sensor.frequency_hz == pytest.approx(5, abs=0.02)
    assert (sensor.now.frequency_hz, sensor.now.rms, sensor.now.displacement_mm) == pytest.approx(
        (7, 1.414, 2.07), rel=0.02
    )


def test_eeg_has_rhythms_but_no_course():
    sensor = sensor_of(sine(TIMES, 10), "O1", slides=True)
    assert [round(peak.frequency_hz) for peak in sensor.peaks] == [10]
    assert (sensor.now, sensor.time_share, sensor.episodes) == (NowResult(), None, None)


@pytest.mark.parametrize("estimator", ["welch", "periodogram"])
def test_one_bump_moves_neither_frequency_nor_size(estimator):
    sensor = sensor_of(0.2 * wandering(6) + 39 * np.exp(-np.abs(TIMES - 15) / 0.1), estimator=estimator)
    assert (sensor.frequency_hz, sensor.displacement_mm) == pytest.approx((6, 0.28), abs=0.04)
    assert sensor.time_share == 1
    assert sensor.band_rms > 3 * sensor.rms


@given(
    frequency_hz=st.floats(2.3, 19.5),
    bumps=st.lists(st.tuples(st.floats(0, 30), st.floats(0.02, 1), st.floats(-300, 300)), max_size=4),
)
def test_a_reported_frequency_lies_in_the_band_and_on_the_peak_whatever_the_bumps(frequency_hz, bumps):
    samples = 0.3 * wandering(frequency_hz)
    for at_s, width_s, height in bumps:
        samples += height * np.exp(-np.abs(TIMES - at_s) / width_s)
    sensor = sensor_of(samples, slides=True)
    assert sensor.frequency_hz == pytest.approx(frequency_hz, abs=0.15)
    for found in (*sensor.peaks, *sensor.episodes, sensor.now):
        assert found.frequency_hz is None or found.frequency_hz == pytest.approx(frequency_hz, abs=0.5)


def test_two_rhythms_are_both_reported_strongest_first():
    sensor = sensor_of(wandering(5.5) + 1.2 * wandering(9.5, seed=2) + 0.3 * wandering(19, seed=2))
    assert [(peak.frequency_hz, peak.rms) for peak in sensor.peaks] == [
        pytest.approx((9.5, 0.85), abs=0.05),
        pytest.approx((5.5, 0.71), abs=0.05),
    ]
    assert (sensor.frequency_hz, sensor.frequency_ci_hz) == (
        sensor.peaks[0].frequency_hz,
        sensor.peaks[0].frequency_ci_hz,
    )


@pytest.mark.parametrize(
    ("true_hz", "band_hz", "read_hz"), [(2.2, (2, 20), 2.2), (3.95, (4, 12), 4), (12.1, (4, 12), 12)]
)
def test_a_tremor_at_the_edge_of_the_band_is_read_within_it_and_its_interval_holds_the_truth(true_hz, band_hz, read_hz):
    sensor = sensor_of(sine(TIMES, true_hz), band_hz=band_hz)
    low_hz, high_hz = sensor.frequency_ci_hz
    assert sensor.frequency_hz == pytest.approx(read_hz, abs=0.01)
    assert low_hz - 0.01 <= true_hz <= high_hz + 0.01


def test_walking_is_no_tremor_and_hides_none():
    steps = 2 * np.pi * 1.8 * TIMES + 0.02 * np.cumsum(noise(3, 3600))
    walking = sum(size * np.sin(order * steps + order) for order, size in enumerate((2, 0.8, 0.4, 0.2), 1))
    sensor = sensor_of(walking, slides=True)
    assert (sensor.tremor, sensor.now.tremor, sensor.episodes) == (False, False, ())
    sensor = sensor_of(2 * wandering(1.8) + 1.5 * wandering(5.3, seed=2), slides=True)
    assert (sensor.frequency_hz, sensor.displacement_mm, sensor.now.frequency_hz) == pytest.approx(
        (5.3, 2.7, 5.3), abs=0.15
    )


@pytest.mark.parametrize("segment_s", [0.5, 1, 8])
@pytest.mark.parametrize("frequency_hz", [4, 5, 7.3])
def test_a_unit_sine_has_its_rms_whatever_the_segment(segment_s, frequency_hz):
    sensor = sensor_of(sine(TIMES, frequency_hz), segment_s=segment_s)
    assert (sensor.rms, sensor.active_rms) == pytest.approx((0.707, 0.707), rel=0.02)


def test_a_normal_rhythm_that_goes_on_does_not_fill_the_pauses_of_a_tremor():
    sensor = sensor_of(0.6 * sine(TIMES, 5) * (TIMES % 20 < 5) + 0.12 * wandering(9))
    assert sensor.time_share == pytest.approx(10 / 30, abs=0.03)
    assert sensor.above_normal


def test_another_tremor_above_normal_size_shows_in_the_pause_of_a_far_larger_one():
    now = sensor_of(np.where(TIMES < 25, 6 * sine(TIMES, 5), 0.5 * sine(TIMES, 8)), slides=True).now
    assert now.frequency_hz == pytest.approx(8, abs=0.1)


def test_a_large_tremor_is_above_normal_though_it_is_small_for_most_of_the_time():
    sensor = sensor_of(sine(TIMES, 5) * np.where(TIMES < 3.5, 0.8, 0.1))
    assert sensor.active_rms < 0.24
    assert sensor.above_normal


@pytest.mark.parametrize("held_value", [0, 0.3])
def test_of_a_sensor_that_has_died_nothing_can_be_told(held_value):
    samples = np.where(TIMES < 15, sine(TIMES) + 0.02 * noise(1, 3600), held_value)
    sensor = read_result(conditioned_window_of({"acc": samples}, slides=True)).sensors["acc"]
    assert sensor.now == NowResult()
    assert sensor.time_share == pytest.approx(1, abs=0.02)
    assert [episode.stop_s for episode in sensor.episodes] == [pytest.approx(15, abs=0.5)]


@pytest.mark.parametrize("seed", range(3))
def test_a_long_movement_changes_neither_the_share_nor_the_size_of_a_tremor(seed):
    movement = signal.lfilter(*signal.butter(2, [0.5, 8], "band", fs=120), noise(seed + 1, 3600))
    sensor = sensor_of(sine(TIMES, 5) + 10 * movement * ((TIMES > 12) & (TIMES < 22)))
    assert sensor.time_share > 0.95
    assert sensor.largest_displacement_mm == pytest.approx(2.03, rel=0.1)


@pytest.mark.parametrize("stop_s", np.arange(21, 24, 0.25))
def test_a_tremor_that_shrinks_to_a_tenth_is_there_throughout(stop_s):
    times = TIMES[: round(120 * stop_s)]
    assert sensor_of(np.where(times < 20, 6, 0.6) * sine(times, 5), slides=True).now.tremor


def test_a_step_to_twice_the_frequency_is_not_taken_for_a_harmonic():
    samples = np.where(TIMES < 15, 0.5 * sine(TIMES, 4), 2 * sine(TIMES, 8))
    frequencies_hz = [sensor_of(samples[: 120 * stop_s], slides=True).now.frequency_hz for stop_s in range(19, 31)]
    assert frequencies_hz == pytest.approx([8] * 12, abs=0.1)


def test_a_large_rhythm_near_twice_a_small_one_is_its_own_unless_it_keeps_its_phase():
    sensor = sensor_of(0.3 * sine(TIMES, 4.5) + sine(TIMES, 9.3))
    assert [peak.frequency_hz for peak in sensor.peaks] == pytest.approx([9.3, 4.5], abs=0.02)
