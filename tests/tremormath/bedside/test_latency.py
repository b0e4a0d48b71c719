import numpy as np
import pytest

from benchmarks.validation.tasks import CUE_S, RATE_HZ, raised_arm, tremor
from tremormath.bedside.latency import arrival_s, find_pause


def hand(latency_s, rms=2.0):
    rng = np.random.default_rng(1)
    return raised_arm(rng, rms * tremor(rng, 40, 5.0, steady_share=0.6), latency_s)


@pytest.mark.parametrize("rms", [0.4, 10])
@pytest.mark.parametrize("latency_s", [2, 7, 15])
def test_a_latency_is_read_from_the_arms_arrival_within_a_second(latency_s, rms):
    samples = hand(latency_s, rms)
    arrived_s = arrival_s(samples, RATE_HZ, CUE_S - 1, CUE_S + 6)
    assert find_pause(samples, RATE_HZ, 5.0, arrived_s) - arrived_s == pytest.approx(latency_s, abs=1)


def test_a_tremor_that_comes_with_the_posture_has_no_pause():
    samples = hand(0)
    assert find_pause(samples, RATE_HZ, 5.0, arrival_s(samples, RATE_HZ, CUE_S - 1, CUE_S + 6)) is None


def test_an_arm_that_is_not_raised_never_arrives():
    wave = tremor(np.random.default_rng(0), 30, 5.0)
    assert arrival_s(9.8 + wave[:, None], RATE_HZ, 9, 16) is None


def test_a_stretch_beyond_the_samples_has_neither_arrival_nor_pause():
    samples = hand(5)
    assert arrival_s(samples, RATE_HZ, 50, 60) is None
    assert find_pause(samples, RATE_HZ, 5.0, 38) is None
