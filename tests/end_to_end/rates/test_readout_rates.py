"""How often the verdicts on sensors and pairs are wrong on noise, and how well the tracker follows."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.validation import closed_loop, tracker
from tests.realtime.inputs import noise
from tremorscope import analyze


@pytest.mark.parametrize("seconds", [10, 30])
@pytest.mark.parametrize("slope", [0, 1, 2], ids=["white", "pink", "brown"])
def test_noise_is_called_tremor_in_at_most_5_percent_of_records(slope, seconds):
    white = np.fft.rfft(noise(slope, (300, 200 * seconds)))
    coloured = white / np.arange(1, white.shape[1] + 1) ** (slope / 2)
    records = np.fft.irfft(coloured)[:, : 100 * seconds]
    sensors = analyze({f"n{index}": record for index, record in enumerate(records)}, rate_hz=100).sensors.values()
    assert np.mean([sensor.tremor for sensor in sensors]) <= 0.05
    assert all(sensor.frequency_hz is None for sensor in sensors if not sensor.tremor)


def test_searching_the_band_for_the_most_coherent_frequency_does_not_raise_the_false_rate():
    arrays = {}
    for index, (right, left) in enumerate(noise(0, (250, 2, 3000))):
        arrays[f"left_n{index}"] = left
        arrays[f"right_n{index}"] = right
    pairs = analyze(arrays, rate_hz=100).pairs
    assert len(pairs) == 250
    assert np.mean([bool(pair.significant) for pair in pairs]) <= 0.065
    assert np.mean([pair.coherency > 0.315 for pair in pairs]) > 0.6  # the threshold without a correction


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sets(st.sampled_from(tracker.FAULTS), min_size=1))
def test_a_valid_phase_of_a_clean_tremor_is_never_30_degrees_off_whatever_befalls_the_stream(seed, faults):
    errors_deg, _ = tracker.faulty_stream(np.random.default_rng(seed), faults)
    assert errors_deg.max(initial=0) <= 30


@pytest.mark.parametrize("fault", tracker.FAULTS)
def test_the_tracker_is_mostly_valid_under_each_fault(fault):
    assert np.mean(tracker.under_faults(np.random.default_rng(0), 4, [fault])["valid"]) > 0.5


@pytest.mark.parametrize("name", ["811_1", "811_2"])
def test_the_tracker_stays_on_a_real_tremor_through_its_pauses(data, name):
    _, errors_deg, valid_share = tracker.errors_on_rest_tremor(*tracker.rest_tremor(data, name))
    assert errors_deg.mean() < 17
    assert valid_share > 0.1


def test_real_tremor_that_got_no_pulse_seems_suppressed_at_some_phase_but_is_seldom_said_to_be(data):
    found = closed_loop.unstimulated(np.random.default_rng(0), 100, data, phases=6, repeats=6)
    assert np.mean(found["best phase seems to suppress by (%) ±"]) > 10
    assert np.mean(found["effect claimed"]) <= 0.1


def test_the_trackers_phase_error_is_under_10_degrees_and_a_step_shows_within_three_cycles():
    rng = np.random.default_rng(0)
    found = tracker.wandering_rhythm(rng, 5)
    assert np.mean(found["phase error (°) ±"]) < 10
    assert np.mean(found["valid"]) > 0.98
    assert 0 < max(tracker.amplitude_step(rng, 20)["cycles ±"]) < 3
    assert np.mean(tracker.no_rhythm(rng, 10)["valid"]) < 0.05
