import numpy as np
import pytest

from acquire.timing.period_estimate import estimate_period, trusted_stamps


def test_only_the_last_stamp_of_a_batch_is_trusted():
    stamps = np.array([0, 0.09, 1, 1.11, 0.5, 0.5])
    assert trusted_stamps(stamps, period_s=1.0).tolist() == [False, True, True, True, False, True]


def test_exact_stamps_give_their_period_however_many_samples_are_lost():
    is_kept = np.random.default_rng(0).random(500) > 0.3
    estimate = estimate_period(np.arange(500)[is_kept] / 250)
    assert estimate == (pytest.approx(0.004, rel=1e-9), pytest.approx(0, abs=1e-12), False)


def test_jitter_is_measured_as_a_standard_deviation():
    stamps = np.arange(20_000) / 100 + np.random.default_rng(0).normal(0, 0.001, 20_000)
    assert estimate_period(stamps) == (pytest.approx(0.01, rel=1e-5), pytest.approx(0.001, rel=0.025), False)


def test_one_gap_among_jittery_stamps_does_not_mislead():
    stamps = np.delete(np.arange(300) / 100, slice(100, 200)) + np.random.default_rng(0).normal(0, 0.001, 200)
    assert estimate_period(stamps).period == pytest.approx(0.01, rel=0.003)


def test_batches_give_the_period_of_their_samples():
    estimate = estimate_period(np.repeat(np.arange(40) / 10, 5))
    assert (estimate.period, estimate.is_batched) == (pytest.approx(0.02), True)


@pytest.mark.parametrize(("repeated", "is_batched"), [(10, False), (11, True)])
def test_stamps_are_batched_if_more_than_a_tenth_repeat(repeated, is_batched):
    stamps = np.arange(100.0)
    stamps[: 2 * repeated : 2] += 1
    assert estimate_period(stamps).is_batched == is_batched


def test_stamps_that_never_advance_have_a_period_of_0():
    assert estimate_period(np.ones(10)).period == 0
