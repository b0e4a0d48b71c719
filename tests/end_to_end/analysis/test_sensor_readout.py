import numpy as np
import pytest

from tests.support import sine, write_table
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


def test_a_gyroscope_gives_rotation_and_an_unknown_unit_gives_no_size():
    sensors = analyze({"gyro (rad/s)": sine(TIMES), "acc": sine(TIMES)}, rate_hz=100).sensors
    assert sensors["gyro"].rotation_deg == pytest.approx(2 * 57.296 / (2 * np.pi * 5.3), rel=0.01)
    assert (sensors["acc"].unit, sensors["acc"].displacement_mm) == (None, None)


@pytest.mark.parametrize("seconds", [10, 30])
@pytest.mark.parametrize("slope", [0, 1, 2], ids=["white", "pink", "brown"])
def test_noise_is_called_tremor_in_at_most_5_percent_of_records(slope, seconds):
    white = np.fft.rfft(np.random.default_rng(slope).standard_normal((300, 200 * seconds)))
    records = np.fft.irfft(white / np.arange(1, white.shape[1] + 1) ** (slope / 2))[:, : 100 * seconds]
    sensors = analyze({f"n{index}": record for index, record in enumerate(records)}, rate_hz=100).sensors.values()
    assert np.mean([sensor.tremor for sensor in sensors]) <= 0.05
    assert all(sensor.frequency_hz is None for sensor in sensors if not sensor.tremor)


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("frequency_hz", [0.7, 1.0, 1.5, 1.8, 2.0, 2.1])
def test_slow_movement_at_the_edge_of_the_band_is_no_tremor(frequency_hz, noise):
    movement = 3 * sine(TIMES, frequency_hz) + 0.3 * sine(TIMES, 2 * frequency_hz) * (frequency_hz >= 1.5)
    assert sensor_of(movement + np.random.default_rng(0).normal(0, noise, len(TIMES))).tremor is False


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
        *{
            f"rest-tremor/{name}.edf": hz
            for name, hz in [
                ("811_1", 5.5),
                ("811_2", 5.5),
                ("814_1", 4.75),
                ("814_2", 4.75),
                ("815_1", 4.5),
                ("820_1", 4.5),
                ("823_2", 4.25),
                ("824_1", 4.0),
                ("801_1", None),
                ("898_1", None),
            ]
        }.items(),
        ("watch/002_Relaxed2_Right.csv", 5.5),
        ("watch/002_Relaxed2_Left.csv", 6.0),
        ("watch/002_StretchHold_Right.csv", 5.25),
    ],
)
def test_the_rhythms_of_the_public_recordings_are_found_within_0_3_hz(data, name, frequency_hz):
    for sensor in analyze(data / name).sensors.values():
        assert sensor.frequency_hz == pytest.approx(frequency_hz, abs=0.3)


def test_a_pair_without_tremor_pays_for_searching_the_band():
    noise = np.random.default_rng(0).standard_normal((500, 3000))
    arrays = {
        f"{side}_n{index}": noise[2 * index + (side == "left")] for index in range(250) for side in ("left", "right")
    }
    pairs = analyze(arrays, rate_hz=100).pairs
    assert len(pairs) == 250
    assert np.mean([pair.significant for pair in pairs]) <= 0.065
    assert np.mean([pair.coherency > 0.315 for pair in pairs]) > 0.6
