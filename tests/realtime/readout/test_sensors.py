import numpy as np
import pytest

from acquire.events import DERIVED, Channel, Stream
from realtime.readout.sensors import read_sensor
from realtime.results import SensorResult
from tests.realtime.inputs import TIMES, conditioned_window_of, noise, window_of, window_of_tracks
from tests.support import sine
from tremormath.rhythm.clinical import half_width_power

TREMOR = sine(TIMES, 5.3)


def only_sensor(window):
    (view,) = window.views.values()
    return read_sensor(window, view)


def sensor_of(label, samples, **settings):
    return only_sensor(window_of({label: samples}, **settings))


def test_an_accelerometer_gives_frequency_rms_and_displacement():
    sensor = sensor_of("left_acc (m/s^2)", TREMOR)
    assert (sensor.kind, sensor.unit, sensor.side, sensor.quality, sensor.tremor) == (
        "acc",
        "m/s^2",
        "left",
        "ok",
        True,
    )
    assert sensor.frequency_hz == pytest.approx(5.3, abs=0.003)
    assert sensor.rms == pytest.approx(0.7071, rel=0.002)
    assert sensor.displacement_mm == pytest.approx(1.8035, rel=0.003)
    assert sensor.displacement_rms_mm == pytest.approx(0.6376, rel=0.003)
    assert (sensor.rotation_deg, sensor.motor_units, sensor.h2_h1_cut_off) == (None, None, None)


def test_a_gyroscope_gives_rotation_and_an_unknown_unit_gives_no_size():
    gyroscope = only_sensor(conditioned_window_of({"gyro (rad/s)": TREMOR}))
    assert gyroscope.rotation_deg == pytest.approx(3.441, rel=0.003)
    assert gyroscope.displacement_mm is None
    accelerometer = sensor_of("acc", TREMOR)
    assert (accelerometer.unit, accelerometer.displacement_mm, accelerometer.displacement_rms_mm) == (None, None, None)
    assert sensor_of("gyro", TREMOR).rotation_deg is None


def test_a_force_in_newtons_gives_displacement_with_a_stiffness():
    assert sensor_of("force (N)", TREMOR, stiffness_n_mm=4).displacement_mm == pytest.approx(0.5, rel=0.003)
    assert sensor_of("force (N)", TREMOR).displacement_mm is None
    assert sensor_of("force", TREMOR, stiffness_n_mm=4).displacement_mm is None


def test_the_rms_is_that_within_1_hz_of_the_rhythm():
    assert sensor_of("acc", TREMOR + 0.5 * sine(TIMES, 7.3)).rms == pytest.approx(0.7071, rel=0.005)


def test_the_intervals_lie_around_their_estimates():
    sensor = sensor_of("acc", 2 * TREMOR + sine(TIMES, 10.6) + 0.5 * noise(0))
    low_hz, high_hz = sensor.frequency_ci_hz
    assert low_hz < 5.3 < high_hz < low_hz + 0.04
    assert (low_hz + high_hz) / 2 == pytest.approx(sensor.frequency_hz)
    assert sensor.h2_h1_ci[0] < sensor.h2_h1 < sensor.h2_h1_ci[1]
    assert sensor.h2_h1 == pytest.approx(0.25, abs=0.03)


def test_the_half_width_power_of_a_sine_on_a_bin():
    # Under the Hann taper its bin holds 2/3 of the power, and each neighbour 1/6, of which a sixth lies inside.
    assert sensor_of("acc", sine(TIMES, 5) + 0.001 * noise(0)).half_width_power == pytest.approx(0.3611, rel=0.005)


def test_half_width_power_of_a_gaussian_peak():
    spectrum = np.exp(-0.5 * (np.arange(200) * 0.1 - 8) ** 2)
    assert half_width_power(spectrum, 0.1, 8) == pytest.approx(0.761 * np.sqrt(2 * np.pi), rel=0.005)


def test_only_movement_has_a_stability_index():
    # The frequency swings by ±0.5 Hz every 2 s, so it changes by up to 0.5·π / 5.3 Hz from cycle to cycle.
    wandering = np.sin(2 * np.pi * 5.3 * TIMES + np.sin(np.pi * TIMES))
    assert sensor_of("acc", wandering).stability_index == pytest.approx(0.41, abs=0.05)
    assert sensor_of("envelope", wandering).stability_index is None


def test_no_tremor_is_told_apart_from_a_sensor_that_cannot_be_judged():
    band_rms = pytest.approx(np.sqrt(18 / 60), rel=0.05)
    still = SensorResult(kind="acc", unit=None, tremor=False, band_rms=band_rms, time_share=0, episodes=(), peaks=())
    assert sensor_of("acc", noise(0)) == still
    flat = SensorResult(kind="acc", unit=None, quality="flat", tremor=None, withheld="the signal is flat")
    assert only_sensor(conditioned_window_of({"acc": np.zeros(600)})) == flat


def test_the_quality_is_the_gravest_fault():
    samples = np.clip(noise(0), -2, 2)
    samples[100] = np.nan
    assert only_sensor(conditioned_window_of({"acc": samples})).quality == "clipping"


@pytest.mark.parametrize(("motor_units", "cut_off"), [(2, None), (3, 0.09)])
def test_the_cut_off_is_stated_for_a_drive_of_three_good_motor_units(motor_units, cut_off):
    drive = Stream("drive", 120, (Channel("drive", "drive", "spikes", motor_units=motor_units),), DERIVED)
    sensor = only_sensor(window_of_tracks([(drive, TIMES, TREMOR)]))
    assert (sensor.motor_units, sensor.h2_h1_cut_off) == (motor_units, cut_off)
