import numpy as np
import pytest

from tremormath.emg.spike_trains import agreement, cumulative_train, find_bursts, triggered_average
from tremormath.models.second_oscillator import square_bursts


def regular_train(beats, offsets_ms=range(-25, 26, 5)):
    """A burst 100 ms after each of these beats of a 5 Hz tremor, at 1000 Hz."""
    return np.add.outer(200 * np.array(beats) + 100, offsets_ms).ravel()


def test_bursts_have_the_duration_and_variability_that_were_put_in():
    rng = np.random.default_rng(0)
    level = square_bursts(rng, 5, 0.1, 120, 1000, duty=0.4)
    trains = [np.flatnonzero(rng.random(len(level)) < 0.05 * level) for _ in range(20)]
    bursts = find_bursts(trains, 1000, 5)
    assert (bursts.duration, bursts.interval_cv) == pytest.approx((0.6 * 0.4, 0.1), abs=0.015)


def test_a_burst_runs_from_the_20_to_the_80_percent_quantile_of_its_discharges():
    bursts = find_bursts([regular_train(range(20))], 1000, 5)
    assert bursts.centres_s[:3] == pytest.approx([0.3, 0.5, 0.7])
    assert bursts.centres_s - bursts.starts_s == pytest.approx(0.015)
    assert bursts.ends_s - bursts.centres_s == pytest.approx(0.015)
    assert (bursts.duration, bursts.interval_cv) == pytest.approx((0.15, 0))


@pytest.mark.parametrize(("strays", "is_burst"), [([0, 5], False), ([-5, 0, 5], True)])
def test_a_burst_needs_a_quarter_of_the_usual_discharges_and_a_missing_one_is_no_variability(strays, is_burst):
    trains = [regular_train([*range(10), *range(11, 20)]), regular_train([10], strays)]
    bursts = find_bursts(trains, 1000, 5)
    assert (abs(bursts.centres_s - 2.1) < 0.01).any() == is_burst
    assert bursts.interval_cv == pytest.approx(0)


def test_a_dip_within_a_burst_does_not_split_it():
    bursts = find_bursts([regular_train(range(20), [-40, -39, 0, 39, 40])], 1000, 5)
    assert np.diff(bursts.centres_s) == pytest.approx(0.2)


@pytest.mark.parametrize(("count", "known"), [(12, False), (13, True)])
def test_ten_intervals_between_whole_bursts_are_needed(count, known):
    assert (find_bursts([regular_train(range(count))], 1000, 5) is not None) == known


def test_agreement_counts_shared_over_all_discharges_at_the_best_lag():
    assert agreement(np.array([100, 300, 500, 700]), np.array([108, 309, 508, 900, 1000]), 1, 20) == 3 / 6


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        pytest.param([120, 320], 1, id="at the longest lag"),
        pytest.param([80, 280], 1, id="at the longest lead"),
        pytest.param([121, 321], 0, id="beyond it"),
        pytest.param([99, 301], 1, id="within the tolerance"),
        pytest.param([99, 302], 1 / 3, id="beyond the tolerance"),
        pytest.param([90, 105, 305], 2 / 3, id="the second of two partners"),
        pytest.param([], 0, id="no discharge"),
    ],
)
def test_agreement_at_its_limits(second, expected):
    assert agreement(np.array([100, 300]), np.array(second, int), 1, 20) == expected


def test_the_cumulative_train_is_in_discharges_a_second():
    assert cumulative_train([np.array([0, 2]), np.array([2, 9])], 4, 100).tolist() == [100, 0, 200, 0]
    assert cumulative_train([], 2, 100).tolist() == [0, 0]


def test_the_triggered_average_leaves_out_discharges_near_the_ends():
    ramp = np.arange(10.0)[:, None]
    assert triggered_average(ramp, np.array([1, 2, 7, 8]), 2).ravel().tolist() == [2.5, 3.5, 4.5, 5.5, 6.5]
    assert not triggered_average(ramp, np.array([0]), 2).any()
