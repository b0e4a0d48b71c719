"""Tremor that starts, stops and turns, through the whole path; and public recordings of it."""

import numpy as np
import pytest

import tremorscope
from benchmarks.validation.course import turning_sensor
from tests.support import interleave, run_engine, sine, stream, write_table
from tremorscope import Feedback, Settings


@pytest.fixture(scope="module")
def steps():
    """Times and samples: 5 Hz from 10 s, 7 Hz from 25 s, twice the size from 32 s, and nothing from 40 s."""
    times = np.arange(5000) / 100
    wave = np.sin(2 * np.pi * np.cumsum(np.where(times < 25, 5, 7)) / 100)
    size = np.select([times < 10, times < 32, times < 40], [0, 1, 2], 0)
    return times, size * wave + np.random.default_rng(0).normal(0, 0.02, len(times))


@pytest.mark.parametrize(
    "settings", [Settings(), Settings(segment_s=4, hop_s=1, window_s=120)], ids=["default", "slow"]
)
def test_now_shows_each_change_within_3_s_and_keeps_to_it(tmp_path, steps, settings):
    path = write_table(tmp_path / "a.csv", dict(zip(["time", "acc (m/s^2)"], steps, strict=True)))
    results = list(tremorscope.replay(path, settings=settings))
    for first_s, last_s, frequency_hz, rms in [
        (8, 10, 0, 0),
        (13, 25, 5, 0.707),
        (28, 32, 7, 0.707),
        (35, 40, 7, 1.414),
        (43, 50, 0, 0),
    ]:
        for result in results:
            now = result.sensors["acc"].now
            if first_s <= result.stop_s <= last_s:
                assert now.tremor is bool(rms), result.stop_s
                assert (now.frequency_hz or 0, now.rms or 0) == pytest.approx((frequency_hz, rms), rel=0.03)


def test_events_follow_now(tmp_path, steps):
    path, events = write_table(tmp_path / "a.csv", dict(zip(["time", "acc"], steps, strict=True))), []
    list(tremorscope.replay(path, feedback=Feedback(thresholds={"acc": 1.2}, on_event=events.append)))
    assert [event.name for event in events] == ["tremor_onset", "above_threshold", "below_threshold", "tremor_offset"]
    for event, change_s in zip(events, (10, 32, 40, 40), strict=True):
        assert 0 < event.time_s - change_s <= 3


def test_the_course_does_not_depend_on_the_chunking(steps):
    times, samples = (values[:3000] for values in steps)
    arrays = turning_sensor(np.random.default_rng(0), 0.04, 2, 4)
    tracks = [
        (stream("hand", 100, "force"), times, samples),
        (stream("a", 100, *(f"acc_{axis} (m/s^2)" for axis in "xyz")), times, arrays["acc (m/s^2)"]),
        (stream("g", 100, *(f"gyro_{axis} (deg/s)" for axis in "xyz")), times, arrays["gyro (deg/s)"]),
    ]
    fine, coarse = (run_engine(interleave(tracks, cuts)) for cuts in (np.arange(0, 30, 0.037), [0.5, 11, 23.3]))
    assert [result.to_dict()["sensors"] for result in fine] == [result.to_dict()["sensors"] for result in coarse]
    assert fine[-1].sensors["acc"].now.displacement_mm == pytest.approx(2.79, rel=0.05)


@pytest.mark.parametrize("radius_cm", [0, 4, 10])
def test_a_turning_sensor_reads_the_arc_that_it_travels(radius_cm):
    arrays = turning_sensor(np.random.default_rng(radius_cm), radius_cm / 100, 2, 4)
    sensors = tremorscope.analyze(arrays, rate_hz=100).sensors
    acc = sensors["acc"]
    for size_mm in (acc.displacement_mm, acc.active_displacement_mm, acc.largest_displacement_mm):
        assert size_mm == pytest.approx(0.698 * radius_cm, rel=0.05, abs=0.1)
    assert sensors["gyro"].rotation_deg == pytest.approx(4, rel=0.02)


def test_the_axis_of_a_diagonal_tremor_keeps_its_sign():
    times = np.arange(6000) / 100
    rng = np.random.default_rng(0)
    motion = np.outer(sine(times), [1, -1, 0]) + rng.normal(0, 0.3, (6000, 3))
    samples = np.column_stack([motion, sine(times) + rng.normal(0, 0.3, 6000)])
    track = (stream("s", 100, "acc_x", "acc_y", "acc_z", "envelope"), times, samples)
    results = run_engine(interleave([track], np.arange(60)), Settings(window_s=10))
    assert max(abs(result.pairs[0].phase_rad) for result in results if result.stop_s >= 10) < 0.2


def test_a_patients_one_large_episode_is_found(data):
    sensor = tremorscope.analyze(data / "rest-tremor" / "811_1.edf").sensors["acc"]
    largest = max(sensor.episodes, key=lambda episode: episode.rms)
    assert (largest.start_s, largest.stop_s) == pytest.approx((22, 35), abs=1.5)
    assert largest.rms > 289  # which is that of the 20 s around it
    assert 0.06 < sensor.time_share < 0.25


@pytest.mark.parametrize(
    ("name", "band_hz", "low_hz", "high_hz"), [("821_1", (2, 20), 4.0, 4.6), ("824_1", (4, 12), 4.0, 4.1)]
)
def test_large_movements_and_the_bands_edge_do_not_displace_a_patients_tremor(data, name, band_hz, low_hz, high_hz):
    result = tremorscope.analyze(data / "rest-tremor" / f"{name}.edf", settings=Settings(band_hz=band_hz))
    assert low_hz <= result.sensors["acc"].frequency_hz <= high_hz


@pytest.mark.parametrize("name", ["801_1", "898_1"])
def test_recordings_with_movement_but_no_tremor_have_no_episode(data, name):
    assert tremorscope.analyze(data / "rest-tremor" / f"{name}.edf").sensors["acc"].episodes == ()


@pytest.mark.parametrize(
    ("name", "above"), [("001_Relaxed2_Left", False), ("003_Relaxed2_Left", False), ("002_Relaxed2_Right", True)]
)
def test_a_healthy_hands_rhythm_is_of_normal_size_and_a_patients_is_not(data, name, above):
    sensor = tremorscope.analyze(data / "watch" / f"{name}.csv").sensors["acc"]
    assert (sensor.tremor, sensor.above_normal) == (True, above)
