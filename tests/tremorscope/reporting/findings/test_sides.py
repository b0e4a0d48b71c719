from dataclasses import replace

import pytest

from realtime.results import PairResult
from tests.tremorscope.reporting.hand_built import QUIET, condition, emg, limb, observations, pair, rhythm
from tremorscope.reporting.findings.sides import coupling_of_sides, entrainment

COHERENT = pair(0.9)
WITHHELD_PAIR = PairResult(a="left_acc", b="right_acc", withheld="too few segments")
FOLLOWS = "the tremor follows the tapping"
DOES_NOT_FOLLOW = "the tremor does not follow the tapping"


def left_taps(taps, tremor, sides=COHERENT, muscle=None):
    """The left hand is to tap at 4 Hz."""
    return condition("tapping", limb(taps, "left", muscle=muscle), limb(tremor), sides=sides, tapping_hz=4)


def on_the_right(*conditions):
    return list(entrainment(observations(*conditions)))


def coupling(**pairs):
    return list(coupling_of_sides([condition(name, sides=sides) for name, sides in pairs.items()], 0.05))


def test_a_coherent_tremor_at_the_rate_of_the_taps_follows_them():
    evidence = "4.10 ± 0.10 Hz in tapping, against taps at 4.05 Hz; coherency 0.90 at 5.0 Hz (p = 0.013)."
    assert on_the_right(left_taps(rhythm(4.05), rhythm(4.1))) == [(FOLLOWS, evidence)]


@pytest.mark.parametrize(
    ("tremor_hz", "claim"), [(4.74, FOLLOWS), (4.26, FOLLOWS), (4.75, DOES_NOT_FOLLOW), (4.0, DOES_NOT_FOLLOW)]
)
def test_following_is_within_a_quarter_hertz_of_the_taps_and_not_of_the_metronome(tremor_hz, claim):
    (finding,) = on_the_right(left_taps(rhythm(4.5), rhythm(tremor_hz)))
    assert finding.claim == claim


def test_the_same_rate_without_coherence_is_no_following():
    (finding,) = on_the_right(left_taps(rhythm(4), rhythm(4), pair(0.4)))
    assert finding.claim == DOES_NOT_FOLLOW


@pytest.mark.parametrize("sides", [None, WITHHELD_PAIR])
def test_a_coherency_that_is_unknown_is_not_quoted(sides):
    (finding,) = on_the_right(left_taps(rhythm(4), rhythm(7), sides))
    assert finding.evidence == "7.00 ± 0.10 Hz in tapping, against taps at 4.00 Hz."


@pytest.mark.parametrize("taps", [QUIET, rhythm(3.15), rhythm(4.85)])
def test_tapping_that_misses_the_beat_by_over_a_fifth_cannot_be_judged(taps):
    assert on_the_right(left_taps(taps, rhythm(4))) == [
        ("tapping cannot be judged", "The left side shows no rhythm near 4 Hz.")
    ]


@pytest.mark.parametrize("tapped_hz", [3.25, 4.75])
def test_a_tremor_that_stops_during_tapping_is_said_to(tapped_hz):
    assert on_the_right(left_taps(rhythm(tapped_hz), QUIET)) == [
        ("no rhythm stands out during tapping", f"The other side tapped at {tapped_hz} Hz.")
    ]


def test_tapping_cannot_be_judged_without_a_sensor_on_its_side():
    (finding,) = on_the_right(condition("tapping", limb(rhythm(4)), tapping_hz=4))
    assert finding.claim == "tapping cannot be judged"


@pytest.mark.parametrize(("taps", "muscle"), [(rhythm(8), emg(4)), (rhythm(4), emg(8)), (QUIET, emg(4))])
def test_the_rate_of_the_taps_is_the_lower_of_movement_and_muscle(taps, muscle):
    (finding,) = on_the_right(left_taps(taps, rhythm(4), muscle=muscle))
    assert finding.claim == FOLLOWS


def test_only_the_limb_opposite_to_the_tapping_is_judged():
    limbs = (limb(rhythm(4), "left"), limb(rhythm(4), "right"), limb(rhythm(4), None))
    tapping = condition("tapping", *limbs, sides=COHERENT, tapping_hz=4, tapping_side="right")
    judged = [label for label in ("left", "right", "head_acc") if list(entrainment(observations(tapping, label=label)))]
    assert judged == ["left"]
    assert on_the_right(condition("rest", *limbs, sides=COHERENT)) == []


def test_coupled_sides_name_each_coherent_condition_and_quote_the_least_likely_by_chance():
    assert coupling(sitting=pair(0.3), standing=pair(0.6), leaning=pair(0.95)) == [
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
    assert coupling(rest=pair(0.2), standing=pair(0.45)) == [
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
    assert list(coupling_of_sides(not_judged, 0.05)) == [
        ("The coupling of the sides cannot be judged.", "Withheld: in flat, too few segments.")
    ]
    (finding,) = coupling_of_sides([*not_judged, condition("standing", sides=pair(0.6))], 0.05)
    assert finding.claim == "The sides are coupled in standing."


def test_no_coupling_is_said_only_of_the_conditions_that_were_judged():
    (finding,) = coupling(rest=pair(0.2), standing=WITHHELD_PAIR)
    assert finding.claim == "No coupling of the sides was found in rest."
    assert finding.evidence.endswith("Withheld: in standing, too few segments.")


@pytest.mark.parametrize("sides", [None, WITHHELD_PAIR])
def test_the_rate_of_the_taps_with_an_unknown_coupling_is_neither_following_nor_not(sides):
    (finding,) = on_the_right(left_taps(rhythm(4), rhythm(4), sides))
    assert finding.claim.endswith("whether it follows them cannot be judged")


def test_a_withheld_limb_is_not_said_to_be_still_during_tapping():
    withheld = replace(QUIET, tremor=None, withheld="the signal is flat")
    assert on_the_right(left_taps(rhythm(4), withheld)) == [
        ("tapping cannot be judged", "right_acc: the signal is flat.")
    ]
