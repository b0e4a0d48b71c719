import pytest

from realtime.results import PairResult
from tests.tremorscope.reporting.hand_built import condition, pair, told
from tremorscope.reporting.findings.sides import coupling_of_sides

WITHHELD_PAIR = PairResult(a="left_acc", b="right_acc", withheld="too few segments")


def coupling(**pairs):
    return list(coupling_of_sides([condition(name, sides=sides) for name, sides in pairs.items()], 0.05))


def test_coupled_sides_name_each_coherent_condition_and_quote_the_least_likely_by_chance():
    assert told(coupling(sitting=pair(0.3), standing=pair(0.6), leaning=pair(0.95))) == [
        (
            "The sides are coupled in standing, leaning.",
            "left_acc with right_acc in leaning: coherency 0.95 at 5.0 Hz (p = 0.0065).",
        )
    ]


@pytest.mark.parametrize(
    ("condition_count", "claim"),
    [
        (1, "The sides are coupled in standing."),
        (2, "The sides are coupled in standing."),
        (3, "No coupling of the sides is established."),
    ],
)
def test_the_claim_of_coupling_is_corrected_for_the_number_of_conditions(condition_count, claim):
    """A coherency of 0.8 has 0.36 / 0.75 = 0.48 of the level as its p-value: enough for two tests, not for three."""
    others = {f"rest {number}": pair(0.2) for number in range(condition_count - 1)}
    (finding,) = coupling(standing=pair(0.8), **others)
    assert finding.claim == claim


def test_a_coherence_that_fails_the_correction_says_why():
    (finding,) = coupling(rest=pair(0.2), standing=pair(0.6))
    assert finding.evidence == (
        "left_acc with right_acc in standing: coherency 0.60 at 5.0 Hz (p = 0.043). "
        "Among 2 conditions, chance gives that."
    )


def test_without_any_coherence_the_closest_condition_is_quoted():
    assert told(coupling(rest=pair(0.2), standing=pair(0.45))) == [
        (
            "No coupling of the sides was found.",
            "The closest is left_acc with right_acc in standing: coherency 0.45 at 5.0 Hz (p = 0.053).",
        )
    ]


def test_tapping_and_withheld_conditions_are_neither_judged_nor_counted():
    not_judged = [
        condition("tapping", sides=pair(0.99), tapping_hz=3),
        condition("flat", sides=WITHHELD_PAIR),
        condition("one hand"),
    ]
    assert told(coupling_of_sides(not_judged, 0.05)) == [
        ("The coupling of the sides cannot be judged.", "Withheld: in flat, too few segments.")
    ]
    (finding,) = coupling_of_sides([*not_judged, condition("standing", sides=pair(0.6))], 0.05)
    assert finding.claim == "The sides are coupled in standing."


def test_no_coupling_is_said_only_of_the_conditions_that_were_judged():
    (finding,) = coupling(rest=pair(0.2), standing=WITHHELD_PAIR)
    assert finding.claim == "No coupling of the sides was found in rest."
    assert finding.evidence.endswith("Withheld: in standing, too few segments.")


def test_no_coupling_is_not_said_of_the_tapping_that_the_table_shows_as_coherent():
    conditions = [condition("posture", sides=pair(0.2)), condition("tapping", sides=pair(0.96), tapping_hz=3)]
    (finding,) = coupling_of_sides(conditions, 0.05)
    assert finding.claim == "No coupling of the sides was found in posture."
    assert finding.evidence.endswith("Conditions with tapping do not count here.")
