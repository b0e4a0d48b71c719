import numpy as np
import pytest
from scipy import signal

from tremormath.emg.rectified import looks_raw, looks_rectified

RAW = np.random.default_rng(0).standard_normal(2000)


def two_waves(fast_share, rate_hz=1000, slow_hz=5, fast_hz=71):
    """Two seconds of a slow wave, and of a fast one with this share of its power."""
    turns = 2 * np.pi * np.arange(2 * rate_hz) / rate_hz
    return np.sin(slow_hz * turns) + np.sqrt(fast_share) * np.sin(fast_hz * turns)


def test_raw_emg_is_raw_with_or_without_an_offset():
    assert not looks_rectified(RAW, 1000)
    assert not looks_rectified(RAW + 512, 1000)


def test_rectified_emg_is_known_by_its_floor_with_or_without_its_mean():
    assert looks_rectified(abs(RAW), 1000)
    assert looks_rectified(abs(RAW) - 0.8, 1000)


@pytest.mark.parametrize(("lower_half", "rectified"), [(0.25, True), (0.35, False)])
def test_a_floor_is_a_lower_tail_under_three_tenths_of_the_upper(lower_half, rectified):
    assert looks_rectified(np.where(RAW < 0, lower_half, 1) * RAW, 1000) == rectified


def test_one_upward_artefact_makes_no_floor():
    samples = RAW.copy()
    samples[1000:1030] = 100
    assert not looks_rectified(samples, 1000)


@pytest.mark.parametrize(
    ("samples", "rate_hz", "rectified"),
    [
        pytest.param(two_waves(0.0008), 1000, True, id="very smooth"),
        pytest.param(two_waves(0.0012), 1000, False, id="raw under movement"),
        pytest.param(two_waves(0.0008, slow_hz=25), 1000, False, id="smooth but not slow"),
        pytest.param(two_waves(0.1, fast_hz=55), 1000, True, id="nothing from 60 Hz on"),
        pytest.param(two_waves(0.27) + 2, 1000, True, id="smooth and never negative"),
        pytest.param(two_waves(0.33) + 2, 1000, False, id="rough and never negative"),
        pytest.param(two_waves(0.27) + 5, 1000, False, id="positive only through an offset"),
        pytest.param(two_waves(0.27, 199), 199, True, id="smooth and slowly sampled"),
        pytest.param(two_waves(0.27, 200), 200, False, id="fast enough to be raw"),
        pytest.param(two_waves(0.33, 100, fast_hz=31), 100, False, id="rough from a quarter of the rate on"),
    ],
)
def test_a_smoothed_envelope_is_known_by_its_lack_of_fast_power(samples, rate_hz, rectified):
    assert looks_rectified(samples, rate_hz) == rectified


@pytest.mark.parametrize("size", [60, 500, 20_000])
def test_a_heartbeat_does_not_make_raw_emg_look_rectified(size):
    from_beat_s = np.arange(2000) / 1000 % 0.8 - 0.3
    beats = size * np.interp(from_beat_s, [-0.04, -0.025, 0, 0.022, 0.045], [0, -0.1, 1, -0.3, 0])
    assert not looks_rectified(5 * RAW + beats, 1000)


def test_only_broad_noise_without_slow_power_looks_raw_and_each_channel_is_judged_on_its_own():
    emg = signal.sosfilt(signal.butter(4, 25, "highpass", fs=1000, output="sos"), RAW)
    hum = np.sin(2 * np.pi * 50 * np.arange(2000) / 1000) + 0.01 * emg
    assert looks_raw(np.array([emg, emg + 512, RAW, np.abs(emg), hum]), 1000).tolist() == [
        True,
        True,
        False,
        False,
        False,
    ]
