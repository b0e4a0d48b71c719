"""How often the verdicts on sensors and pairs are wrong on noise, and how well the tracker follows."""

import numpy as np
import pytest

from benchmarks.validation import bedside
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


def test_the_trackers_phase_error_is_under_10_degrees_and_a_step_shows_within_three_cycles():
    rng = np.random.default_rng(0)
    found = bedside.wandering_rhythm(rng, 5)
    assert np.mean(found["phase error (°) ±"]) < 10
    assert np.mean(found["valid"]) > 0.98
    assert 0 < max(bedside.amplitude_step(rng, 20)["cycles ±"]) < 3
    assert np.mean(bedside.no_rhythm(rng, 10)["valid"]) < 0.05
