import pytest

from realtime.results import PairResult
from tests.tremorscope.reporting.hand_built import QUIET, WITHHELD, condition, limb, observations, pair, rhythm, told
from tremormath.bedside.taps import Taps
from tremorscope.analysis.conditions.tapping import Tapping
from tremorscope.reporting.findings.tapping import entrainment, quality_of_tapping

COHERENT = pair(0.9)
POSTURE = condition("posture", limb(rhythm(6)), sides=pair(0.2))
OFF_BEAT = Tapping(Taps(60, 2.0, 0.05, 0.9))


def left_taps(tremor, taps=4.0, sides=COHERENT, name="4 Hz"):
    return condition(name, limb(QUIET, "left"), limb(tremor), sides=sides, tapping_hz=4, taps=taps)


def finding_of(*conditions):
    (finding,) = entrainment(observations(*conditions), (2.0, 20.0))
    return finding


@pytest.mark.parametrize(
    ("tremor", "taps", "claim"),
    [
        (rhythm(4.7), 4.5, "the tremor follows the tapping in 4 Hz"),
        (rhythm(6), 4, "the tremor does not follow the tapping in 4 Hz"),
        (rhythm(6, rms=0.3), 4, "the tremor does not follow the tapping in 4 Hz, but is suppressed"),
        (rhythm(7), 4, "the tremor does not follow the tapping in 4 Hz, but shifts to 7.0 Hz"),
        (QUIET, 4, "the tremor is suppressed during 4 Hz"),
        (rhythm(6), 1, "the tremor goes on during 4 Hz"),
        (rhythm(7, rms=3), 1, "the tremor grows and shifts to 7.0 Hz during 4 Hz"),
        (WITHHELD, 4, "4 Hz cannot be judged"),
        (rhythm(2), OFF_BEAT, "4 Hz cannot be judged"),
        (rhythm(4), Tapping(None), "4 Hz cannot be judged"),
        (rhythm(4), Tapping(None, "no sensor is on the left"), "4 Hz cannot be judged"),
    ],
)
def test_a_tremor_of_6_hz_is_entrained_suppressed_shifted_or_left_alone(tremor, taps, claim):
    assert finding_of(POSTURE, left_taps(tremor, taps)).claim == claim


@pytest.mark.parametrize("sides", [None, pair(0.4), PairResult(a="a", b="b", withheld="too few segments")])
def test_the_rate_of_the_taps_without_a_known_coupling_is_neither_following_nor_not(sides):
    assert finding_of(POSTURE, left_taps(rhythm(4), sides=sides)).claim.endswith("cannot be judged")


def test_sides_that_were_coherent_at_that_rate_anyway_show_no_following():
    coupled = condition("posture", limb(rhythm(4.1)), sides=COHERENT)
    assert finding_of(coupled, left_taps(rhythm(4))).claim.endswith("cannot be judged")


def test_without_a_tremor_before_there_is_nothing_to_entrain():
    assert finding_of(condition("posture", limb(QUIET)), left_taps(rhythm(4))).claim.startswith("there is no tremor")


def test_without_a_baseline_following_is_judged_and_a_change_is_not():
    finding = finding_of(left_taps(rhythm(4)))
    assert finding.claim == "the tremor follows the tapping in 4 Hz"
    assert finding.evidence.endswith("A change cannot be told: there is no condition without tapping.")


def test_how_well_it_was_tapped_is_told_of_each_condition_whose_taps_are_known():
    conditions = [
        left_taps(QUIET, 4, name="a"),
        left_taps(QUIET, OFF_BEAT, name="b"),
        left_taps(QUIET, Tapping(None, "flat"), name="c"),
    ]
    ((claim, evidence),) = told(quality_of_tapping(conditions))
    assert claim == "The left hand kept the beat in a, but did not keep the beat in b."
    assert evidence.startswith("a: 120 taps at 4.00 Hz, 95% on the beat. b: 60 taps at 2.00 Hz, 5% on the beat.")
