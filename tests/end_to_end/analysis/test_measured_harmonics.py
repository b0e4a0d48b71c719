"""H2/H1 as `analyze` measures it, against Dideriksen and others (2015)."""

import numpy as np
import pytest

from tests.support import sine
from tremorscope import analyze, predicted_h2_h1


@pytest.mark.parametrize(("shape", "offsets_ms"), [("doublet", [0, 20]), ("triplet", [0, 20, 40])])
def test_eq7_doublets_and_triplets_match_a_simulated_train(shape, offsets_ms):
    train = np.isin(np.arange(30000) % 200, offsets_ms).astype(float)
    measured = analyze({"spikes": train}, rate_hz=1000).sensors["spikes"].h2_h1
    assert measured == pytest.approx(predicted_h2_h1(5, 0, shape, 0.02), abs=0.005)


@pytest.mark.parametrize("frequency_hz", [4.0, 5.25, 6.13])
def test_h2_h1_of_two_spectral_lines_over_a_noise_floor(frequency_hz):
    times = np.arange(12000) / 100
    noise = np.random.default_rng(0).normal(0, 0.6, 12000)
    samples = sine(times, frequency_hz) + 0.5 * sine(times, 2 * frequency_hz) + noise
    sensor = analyze({"gyro": samples}, rate_hz=100).sensors["gyro"]
    low, high = sensor.h2_h1_ci
    assert sensor.h2_h1 == pytest.approx(0.25, abs=0.02)
    assert low < sensor.h2_h1 < high
    assert sensor.h2_h1_cut_off is None
