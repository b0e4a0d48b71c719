import pytest

from realtime.readout.debounce import Debouncer
from realtime.results import PairResult
from tests.realtime.inputs import result_with


def pair_with(chance_ratio, b="b"):
    """A pair whose p-value is so many times 0.05. Under a thousandth of that it is confirmed."""
    if chance_ratio is None:
        return PairResult(a="a", b=b)
    p_value = 0.05 * chance_ratio
    return PairResult(a="a", b=b, p_value=p_value, significant=chance_ratio < 1, confirmed=chance_ratio < 0.001)


def verdicts(chance_ratios, key="significant"):
    """For one result a second."""
    debounce = Debouncer()
    results = [result_with(second, pairs=[pair_with(ratio)]) for second, ratio in enumerate(chance_ratios)]
    return [getattr(debounce(result, 0.05).pairs[0], key) for result in results]


def test_a_pair_barely_above_its_threshold_waits_five_seconds_from_when_it_was_last_below():
    assert verdicts([2, 0.5, 2, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]) == [False] * 7 + [True] * 2


@pytest.mark.parametrize(("chance_ratio", "significant"), [(0.09, True), (0.11, False)])
def test_evidence_ten_times_stronger_needs_no_waiting_and_then_holds(chance_ratio, significant):
    assert verdicts([2, chance_ratio, 0.5]) == [False, significant, significant]


def test_a_pair_that_was_never_below_does_not_wait_and_falls_at_once():
    assert verdicts([None, 0.5, 2, None, 0.5]) == [None, True, False, None, True]


def test_a_confirmed_pair_stays_so_for_as_long_as_it_is_significant():
    assert verdicts([0.5, 1e-4, 0.5, 2, 0.01], "confirmed") == [False, True, True, False, False]


def test_pairs_wait_each_for_itself():
    debounce = Debouncer()
    debounce(result_with(0, pairs=[pair_with(2, "b")]), 0.05)
    result = debounce(result_with(1, pairs=[pair_with(0.5, "b"), pair_with(0.5, "c")]), 0.05)
    assert [pair.significant for pair in result.pairs] == [False, True]
