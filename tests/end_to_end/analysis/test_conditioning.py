"""Timing and EMG conditioning, from raw samples to the result."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.realtime.inputs import muscle_and_hand, noise
from tests.realtime.spectra.against_scipy import slide
from tests.support import interleave, raw_emg, run_engine, sine
from tremorscope import Settings, analyze


def lag_of(result):
    pair = result.pairs[0]
    return pair.phase_rad / (2 * np.pi * pair.frequency_hz)


@pytest.mark.parametrize("emg_hz", [250, 1000, 2048, 4096])
def test_a_known_lag_is_read_within_2_ms_at_any_emg_rate(emg_hz):
    result = run_engine(interleave(muscle_and_hand(30, emg_hz), np.arange(30)), every=False)
    assert result.pairs[0].coherency > 0.99
    assert lag_of(result) == pytest.approx(0.03, abs=0.002)


def test_a_known_lag_is_still_read_within_2_ms_after_an_hour_of_drift():
    events = interleave(muscle_and_hand(3600, 2048), np.arange(0, 3600, 5))
    result = run_engine(events, Settings(hop_s=1), every=False)
    assert result.streams["imu"].lost == 0
    assert lag_of(result) == pytest.approx(0.03, abs=0.002)


def test_incremental_spectra_equal_scipy_after_an_hour():
    samples = noise(1, (3600 * 120, 2))
    slide(samples, {len(samples)})


def test_spectra_equal_scipy_at_every_hop_after_a_huge_artefact():
    samples = noise(2, (6000, 3))
    samples[1500:1800, 0] *= 1e6
    samples[1700:1800, 1] *= 1e9
    slide(samples, set(range(3000, 6000, 30)))


@settings(max_examples=10)
@given(st.lists(st.floats(0, 9), max_size=200).map(sorted))
def test_results_do_not_depend_on_the_chunking(cuts):
    tracks = muscle_and_hand(9)
    whole = run_engine(interleave(tracks, []))
    cut = run_engine(interleave(tracks, cuts))
    assert [(result.stop_s, result.streams) for result in cut] == [(result.stop_s, result.streams) for result in whole]
    expected = [result.pairs[0].coherency or 0 for result in whole]
    assert [result.pairs[0].coherency or 0 for result in cut] == pytest.approx(expected, rel=1e-6)


def test_a_slow_sensor_does_not_narrow_a_fast_one():
    fast = np.arange(6000) / 200
    slow = np.arange(750) / 25
    result = analyze({"gyro": sine(fast, 16), "acc": sine(slow, 5)}, rate_hz={"gyro": 200, "acc": 25})
    assert [sensor.frequency_hz for sensor in result.sensors.values()] == pytest.approx([16, 5], abs=0.05)
    assert "12.5 Hz" in result.warnings[0]


def test_what_lies_above_the_band_does_not_alias_into_it():
    samples = 50 * sine(np.arange(30000) / 1000, 114) + noise(0, 30000)
    assert analyze({"acc": samples}, rate_hz=1000).sensors["acc"].tremor is False


@pytest.mark.parametrize("form", ["rectified", "less its mean", "smoothed", "slow"])
def test_emg_that_is_already_rectified_is_noticed_and_still_read(form):
    rate_hz = 100 if form == "slow" else 1000
    times = np.arange(30 * rate_hz) / rate_hz
    emg = np.abs((1 + 0.8 * sine(times)) * noise(0, len(times)))
    if form in ("less its mean", "smoothed"):
        emg -= emg.mean()
    if form == "smoothed":
        emg = np.convolve(emg, np.hanning(61), "same")
    result = analyze({"emg": emg, "acc": sine(times, lag_s=0.02)}, rate_hz=rate_hz)
    assert result.sensors["emg"].kind == "envelope"
    assert "already rectified" in result.warnings[0]
    assert lag_of(result) == pytest.approx(0.02, abs=0.002)


def test_raw_emg_under_offset_movement_and_mains_is_demodulated():
    times = np.arange(30000) / 1000
    emg = raw_emg(np.random.default_rng(0), sine(times), 1000)
    movement = 30000 + 500 * sine(times, 3)
    mains = 2000 * sine(times, 50.05) + 500 * sine(times, 150.15)
    clean = analyze({"emg": emg}, rate_hz=1000).sensors["emg"]
    sensor = analyze({"emg": emg + movement + mains}, rate_hz=1000).sensors["emg"]
    assert (sensor.kind, sensor.quality) == ("emg", "mains hum")
    assert sensor.rms == pytest.approx(clean.rms, rel=0.08)
    assert sensor.frequency_hz == pytest.approx(5.3, abs=0.05)


def test_raw_emg_that_is_too_slow_is_withheld_with_the_remedy():
    result = analyze({"flexor": noise(0, 3000), "acc": sine(np.arange(3000) / 100)}, rate_hz=100)
    assert result.sensors["flexor"].tremor is None
    assert "flexor=envelope" in result.warnings[0]
    assert result.sensors["acc"].tremor
