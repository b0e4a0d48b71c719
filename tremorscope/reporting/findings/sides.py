"""The finding on whether the two sides are coupled."""

from collections.abc import Iterator
from typing import NamedTuple

from realtime.results import PairResult
from tremorscope.reporting.findings.finding import Finding, Rank, coherency_text, condition_names
from tremorscope.reporting.model import AnalysedCondition


class _SidesTest(NamedTuple):
    """The test of left against right in one condition."""

    condition: AnalysedCondition
    pair: PairResult


def coupling_of_sides(conditions: list[AnalysedCondition], alpha: float) -> Iterator[Finding]:
    """Whether left and right are coherent in any condition without tapping.

    Each condition is a test of its own, so the claim has a Bonferroni correction for their number.
    """
    tests: list[_SidesTest] = []
    withheld: list[_SidesTest] = []
    for condition in conditions:
        pair = condition.side_to_side
        if pair is None or condition.step.has_tapping:
            continue
        if pair.withheld:
            withheld.append(_SidesTest(condition, pair))
        else:
            tests.append(_SidesTest(condition, pair))
    not_judged = "; ".join(f"in {condition.step.name}, {pair.withheld}" for condition, pair in withheld)
    if not tests:
        if withheld:
            yield Finding("The coupling of the sides cannot be judged.", f"Withheld: {not_judged}.", Rank.UNKNOWN)
        return

    coherent_in = [test.condition for test in tests if test.pair.significant]
    condition, pair = min(tests, key=lambda test: test.pair.p_value or 0.0)
    evidence = f"{pair.a} with {pair.b} in {condition.step.name}: coherency {coherency_text(pair)}."
    where = f" in {condition_names(test.condition for test in tests)}" if len(tests) < len(conditions) else ""
    rank = Rank.ABSENT
    if (pair.p_value or 0.0) < alpha / len(tests):
        claim = f"The sides are coupled in {condition_names(coherent_in)}."
        rank = Rank.PATTERN
    elif coherent_in:
        claim = f"No coupling of the sides is established{where}."
        evidence += f" Among {len(tests)} conditions, chance gives that."
    else:
        claim = f"No coupling of the sides was found{where}."
        evidence = f"The closest is {evidence}"
    if withheld:
        evidence += f" Withheld: {not_judged}."
    if any(condition.step.has_tapping for condition in conditions):
        evidence += " Conditions with tapping do not count here."
    yield Finding(claim, evidence, rank)
