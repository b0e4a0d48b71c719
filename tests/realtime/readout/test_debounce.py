import pytest

from realtime.readout.debounce import Debouncer
from realtime.results import PairResult
from tests.realtime.inputs import result_with


def pair_with(chance_ratio, b="b"):
    """At four degrees of freedom, the chance of a coherence C is 1 − C. The threshold's is 0.36."""
    if chance_ratio is None:
        return PairResult(a="a", b=b)
    coherence = 1 - 0.36 * chance_ratio
    return PairResult(a="a", b=b, coherence=coherence, threshold=0.8, dof=4, significant=chance_ratio < 1)


def verdicts(chance_ratios):
    """For one result a second."""
    debounce = Debouncer()
    results = [result_with(second, pairs=[pair_with(ratio)]) for second, ratio in enumerate(chance_ratios)]
    return [debounce(result).pairs[0].significant for result in results]


def test_a_pair_barely_above_its_threshold_waits_five_seconds_from_when_it_was_last_below():
    assert verdicts([2, 0.5, 2, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]) == [False] * 7 + [True] * 2


@pytest.mark.parametrize(("chance_ratio", "significant"), [(0.09, True), (0.11, False)])
def test_evidence_ten_times_stronger_needs_no_waiting_and_then_holds(chance_ratio, significant):
    assert verdicts([2, chance_ratio, 0.5]) == [False, significant, significant]


def test_a_pair_that_was_never_below_does_not_wait_and_falls_at_once():
    assert verdicts([None, 0.5, 2, None, 0.5]) == [None, True, False, None, True]


def test_pairs_wait_each_for_itself():
    debounce = Debouncer()
    debounce(result_with(0, pairs=[pair_with(2, "b")]))
    result = debounce(result_with(1, pairs=[pair_with(0.5, "b"), pair_with(0.5, "c")]))
    assert [pair.significant for pair in result.pairs] == [False, True]
