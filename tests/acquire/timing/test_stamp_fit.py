import numpy as np
import pytest

from acquire.timing.stamp_fit import StampFit

POSITIONS = np.arange(50.0)
ON_TIME = POSITIONS / 100
"""The stamps that a fresh fit with a period of 10 ms expects."""


def late_from(index, lateness_s, period_s=0.01):
    return POSITIONS * period_s + lateness_s * (index <= POSITIONS)


def loss_in(stamps, period_s=0.01, jitter_s=0.0, among=slice(0, 25)):
    return StampFit(period_s, jitter_s).find_loss(stamps, 0.0, previous_stamp=-period_s, among=among)


@pytest.mark.parametrize(("error_s", "is_off"), [(0.0024, False), (0.0026, True), (-0.0026, True)])
def test_one_stamp_a_quarter_period_from_the_fit_is_off_time(error_s, is_off):
    assert StampFit(0.01, 0.0).is_off_time(late_from(49, error_s), 0.0) == is_off


@pytest.mark.parametrize("sign", [1, -1])
def test_the_rate_has_changed_if_all_stamps_are_off_by_50_ms_beyond_four_jitters(sign):
    fit = StampFit(0.01, jitter_s=0.005)
    assert fit.rate_has_changed(ON_TIME + sign * 0.071, 0.0)
    assert not fit.rate_has_changed(ON_TIME + sign * 0.069, 0.0)
    assert not fit.rate_has_changed(late_from(1, sign * 1.0), 0.0)


def test_without_jitter_a_run_starts_by_its_promptest_stamp():
    fit = StampFit(0.01, 0.0)
    fit.start_run(7 + ON_TIME + 0.003 * (POSITIONS != 20), first_position=300.0)
    assert fit.at(300.0) == pytest.approx(7.0, abs=1e-9)


def test_with_jitter_a_run_starts_by_the_median_of_the_stamps_that_are_not_delayed():
    fit = StampFit(0.01, jitter_s=0.001)
    errors_s = np.array([0.002, -0.002, 0.003, 0.0041, 0.0041, 0.02, 0.02])
    fit.start_run(7 + ON_TIME[:7] + errors_s, first_position=0.0)
    assert fit.at(0.0) == pytest.approx(7.002, abs=1e-9)


def test_a_loss_is_found_with_its_place_and_size():
    assert loss_in(late_from(10, 0.03)) == (10, 3)
    assert loss_in(late_from(0, 0.01)) == (0, 1)


def test_only_the_first_loss_among_the_chosen_stamps_is_found():
    stamps = late_from(10, 0.02) + 0.05 * (POSITIONS >= 15)
    assert loss_in(stamps) == (10, 2)
    assert loss_in(stamps, among=slice(1, 11)) == (10, 2)
    assert loss_in(stamps, among=slice(1, 10)) is None


def test_stamps_that_catch_up_again_show_no_loss():
    assert loss_in(np.where((POSITIONS >= 10) & (POSITIONS < 40), 0.4, ON_TIME)) is None


def test_stamps_that_drift_late_without_a_step_show_no_loss():
    assert loss_in(ON_TIME * 1.2) is None


@pytest.mark.parametrize(
    ("period_s", "jitter_s", "least_s"),
    [(0.01, 0.0, 0.006), (0.01, 0.003, 0.012), (0.001, 0.00003, 0.005), (0.001, 0.00001, 0.0006)],
    ids=["0.6 periods", "four jitters", "5 ms if stamped in software", "less if stamped by the device"],
)
def test_the_least_lateness_that_is_a_loss(period_s, jitter_s, least_s):
    assert loss_in(late_from(10, 0.98 * least_s, period_s), period_s, jitter_s) is None
    assert loss_in(late_from(10, 1.02 * least_s, period_s), period_s, jitter_s) is not None


def test_the_promptest_stamp_after_a_loss_may_be_early_by_2_5_jitters():
    stamps = late_from(10, 0.01)
    stamps[30] -= 0.0069
    assert loss_in(stamps, jitter_s=0.002) == (10, 1)
    stamps[30] -= 0.0002
    assert loss_in(stamps, jitter_s=0.002) is None


@pytest.mark.parametrize(("jitter_s", "pull_s"), [(0.0, 0.005), (0.002, 0.008)])
def test_outliers_pull_the_fit_by_at_most_four_jitters_or_5_ms(jitter_s, pull_s):
    fit = StampFit(0.01, jitter_s)
    fit.update(POSITIONS, ON_TIME + 3.0)
    assert fit.at(POSITIONS) == pytest.approx(ON_TIME + pull_s)


def test_the_jitter_follows_the_stamps_with_a_memory_of_5_s():
    fit = StampFit(0.01, jitter_s=0.001)
    fit.update(POSITIONS, ON_TIME + 0.002 * (-1) ** POSITIONS)
    assert fit.jitter_s == pytest.approx(0.9 * 0.001 + 0.1 * 0.0025)


def test_a_block_within_a_batch_leaves_the_fit_alone():
    fit = StampFit(0.01, 0.0)
    fit.update(POSITIONS, np.full(51, 0.9))
    assert (fit.at(10.0), fit.jitter_s) == (pytest.approx(0.1), 0.0)
