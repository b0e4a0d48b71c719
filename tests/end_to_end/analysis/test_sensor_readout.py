"""The frequency and size of made-up and real tremors, through `analyze`."""

import numpy as np
import pytest

from benchmarks.validation import tracker
from tests.support import sine, write_table
from tremormath.rhythm.clinical import stability_index
from tremorscope import analyze

TIMES = np.arange(3000) / 100


def sensor_of(samples):
    return analyze({"acc": samples}, rate_hz=100).sensors["acc"]


@pytest.mark.parametrize(("unit", "factor"), [("g", 9.80665), ("m/s^2", 1.0)])
@pytest.mark.parametrize("direction", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.6, -0.48, 0.64)])
def test_a_sine_under_gravity_reads_its_frequency_rms_and_displacement(tmp_path, unit, factor, direction):
    xyz = (np.outer(sine(TIMES), direction) + np.array([0, 0, 9.80665])) / factor
    columns = {"time": TIMES} | {f"acc_{axis} ({unit})": xyz[:, index] for index, axis in enumerate("xyz")}
    sensor = analyze(write_table(tmp_path / "sine.csv", columns)).sensors["acc"]
    assert (sensor.unit, sensor.quality) == ("m/s^2", "ok")
    assert sensor.frequency_hz == pytest.approx(5.3, abs=0.02)
    assert sensor.rms == pytest.approx(0.707, abs=0.003)
    assert sensor.displacement_mm == pytest.approx(1.80, abs=0.015)


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("frequency_hz", [0.7, 1.0, 1.5, 1.8, 1.9])
def test_slow_movement_below_the_band_is_no_tremor(frequency_hz, noise):
    movement = 3 * sine(TIMES, frequency_hz)
    if frequency_hz >= 1.5:
        movement += 0.3 * sine(TIMES, 2 * frequency_hz)
    assert sensor_of(movement + np.random.default_rng(0).normal(0, noise, len(TIMES))).tremor is False


@pytest.mark.parametrize("frequency_hz", [2.0, 2.1])
def test_a_rhythm_just_within_the_band_is_read_at_its_fundamental(frequency_hz):
    samples = 3 * sine(TIMES, frequency_hz) + 0.3 * sine(TIMES, 2 * frequency_hz)
    noise = np.random.default_rng(0).normal(0, 0.05, len(TIMES))
    assert sensor_of(samples + noise).frequency_hz == pytest.approx(frequency_hz, abs=0.02)


def test_tremor_is_found_under_a_much_larger_slow_movement():
    samples = 10 * sine(TIMES, 1.6) + 0.5 * sine(TIMES, 4.2) + np.random.default_rng(0).normal(0, 0.1, len(TIMES))
    assert sensor_of(samples).frequency_hz == pytest.approx(4.2, abs=0.05)


@pytest.mark.parametrize("harmonic", [1.5, 4.0])
def test_a_higher_second_harmonic_is_not_taken_for_the_fundamental(harmonic):
    samples = sine(TIMES, 4.7) + harmonic * sine(TIMES, 9.4) + np.random.default_rng(0).normal(0, 0.5, len(TIMES))
    assert sensor_of(samples).frequency_hz == pytest.approx(4.7, abs=0.05)


@pytest.mark.parametrize(
    ("name", "frequency_hz"),
    [
        ("rest-tremor/811_1.edf", 5.5),
        ("rest-tremor/811_2.edf", 5.5),
        ("rest-tremor/814_1.edf", 4.75),
        ("rest-tremor/814_2.edf", 4.75),
        ("rest-tremor/815_1.edf", 4.5),
        ("rest-tremor/820_1.edf", 4.5),
        ("rest-tremor/823_2.edf", 4.25),
        ("rest-tremor/824_1.edf", 4.0),
        ("rest-tremor/801_1.edf", None),
        ("rest-tremor/898_1.edf", None),
        ("watch/002_Relaxed2_Right.csv", 5.5),
        ("watch/002_Relaxed2_Left.csv", 6.0),
        ("watch/002_StretchHold_Right.csv", 5.25),
    ],
)
def test_the_rhythms_of_the_public_recordings_are_found_within_0_3_hz(data, name, frequency_hz):
    for sensor in analyze(data / name).sensors.values():
        assert sensor.frequency_hz == pytest.approx(frequency_hz, abs=0.3)


def test_a_pure_tone_at_50_hz_is_stable_and_a_wandering_one_less_so():
    assert analyze({"acc": sine(np.arange(1500) / 50, 5.9)}, rate_hz=50).sensors["acc"].stability_index < 0.04
    assert stability_index(np.cos(tracker.wandering(np.random.default_rng(0))), 100, 5) > 0.08
