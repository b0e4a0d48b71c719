from dataclasses import replace

import pytest

from realtime.results import EpisodeResult
from tests.tremorscope.reporting.hand_built import QUIET, WITHHELD, condition, limb, observations, rhythm, told
from tremorscope.reporting.findings.rhythm import effect_of_load, presence_of_rhythm, rhythms_elsewhere


def presence(*conditions):
    return told(presence_of_rhythm(observations(*conditions)))


def load(*conditions):
    return told(effect_of_load(observations(*conditions)))


def posture(name, sensor, load_g=0, **step):
    return condition(name, limb(sensor), posture="posture", load_g=load_g, **step)


def test_the_conditions_with_a_rhythm_are_named_with_the_largest_and_those_without():
    found = presence(
        condition("rest", limb(rhythm(7, rms=0.5))),
        condition("posture", limb(rhythm(5, rms=2.0))),
        condition("writing", limb(rhythm(6, rms=1.0))),
        condition("walking", limb(QUIET)),
        condition("lying", limb(WITHHELD)),
    )
    assert found == [
        (
            "a rhythm stands out in rest, posture, writing",
            "Largest at 5.00 ± 0.10 Hz in posture: RMS 2.0 m/s². None in walking.",
        ),
        ("whether there is a rhythm cannot be told in lying", "Withheld: right_acc in lying: the signal is flat."),
    ]


def test_a_repeated_condition_is_named_once():
    found = presence(condition("rest", limb(rhythm(5))), condition("rest", limb(rhythm(5))))
    assert found == [("a rhythm stands out in rest", "Largest at 5.00 ± 0.10 Hz in rest: RMS 1.0 m/s².")]


def test_no_rhythm_is_claimed_only_for_conditions_that_could_be_judged():
    found = presence(condition("rest", limb(QUIET)), condition("posture", limb(WITHHELD)))
    assert found[0] == ("no rhythm stands out in rest", "In rest, the spectrum of right_acc has no peak beyond chance.")


def test_a_withheld_sensor_is_said_to_be():
    assert presence(condition("rest", limb(WITHHELD))) == [
        ("whether there is a rhythm cannot be told in rest", "Withheld: right_acc in rest: the signal is flat.")
    ]


def test_a_size_is_given_in_clinical_terms():
    tremor = rhythm(5, active_displacement_mm=2.0, time_share=0.4, above_normal=True)
    ((_, evidence),) = presence(condition("rest", limb(tremor)))
    assert evidence == "At 5.00 ± 0.10 Hz in rest: 2.0 mm peak to peak, 40% of the time. Above normal size."


def test_a_tremor_that_comes_too_seldom_for_a_peak_is_a_rhythm_all_the_same():
    seldom = replace(QUIET, episodes=(EpisodeResult(start_s=3, stop_s=6, frequency_hz=4.5, rms=1.0),), active_rms=1.0)
    assert presence(condition("rest", limb(seldom))) == [
        ("a rhythm stands out in rest", "At 4.5 Hz in rest: RMS 1.0 m/s².")
    ]


@pytest.mark.parametrize(("lead", "is_told"), [(QUIET, True), (WITHHELD, True), (rhythm(5), False)])
def test_the_rhythm_of_another_sensor_is_told_unless_its_limb_has_one(lead, is_told):
    gyroscope = replace(rhythm(6, side="right"), kind="gyro")
    examined = condition("rest", limb(), result={"sensors": {"right_acc": lead, "right_gyro": gyroscope}})
    expected = [("Other sensors show a rhythm: right_gyro.", "right_gyro: 6.0 Hz in rest.")]
    assert told(rhythms_elsewhere([examined])) == (expected if is_told else [])


@pytest.mark.parametrize(
    ("loaded_hz", "margins_hz", "claim"),
    [
        (6.0, (0.125, 0.125), "the peak falls with load"),
        (6.95, (0.125, 0.125), "the peak falls with load"),
        (7.0, (0.125, 0.125), "the effect of load is unclear"),  # a fall of just 1 Hz
        (7.0, (0.0, 0.0), "the peak stays with load"),
        (8.0, (0.125, 0.125), "the peak stays with load"),
        (8.5, (0.125, 0.125), "the peak stays with load"),
        (10.0, (0.125, 0.125), "the effect of load is unclear"),  # a rise
        # Margins of 0.9 and 1.2 Hz make one of 1.5 Hz for the fall.
        (6.45, (0.9, 1.2), "the peak falls with load"),
        (6.55, (0.9, 1.2), "the effect of load is unclear"),
        (7.7, (0.9, 1.2), "the effect of load is unclear"),
        (8.0, (0.9, 1.2), "the effect of load is unclear"),
        (7.4, (0.6, 0.5), "the effect of load is unclear"),  # 0.6 ± 0.78 Hz may be over 1 Hz
        (7.8, (0.6, 0.5), "the peak stays with load"),
    ],
)
def test_a_fall_from_8_hz_must_exceed_both_1_hz_and_its_margin(loaded_hz, margins_hz, claim):
    unloaded_margin_hz, loaded_margin_hz = margins_hz
    ((found, _),) = load(
        posture("posture", rhythm(8, unloaded_margin_hz)), posture("500 g", rhythm(loaded_hz, loaded_margin_hz), 500)
    )
    assert found == claim


def test_the_last_unloaded_posture_is_compared_with_the_heaviest_that_has_a_rhythm():
    found = load(
        posture("first", rhythm(9)),
        posture("second", rhythm(8)),
        posture("third", QUIET),
        posture("250 g", rhythm(7.5), 250),
        posture("1000 g", rhythm(6), 1000),
        posture("500 g", rhythm(7), 500),
        posture("2000 g", QUIET, 2000),
    )
    evidence = "8.00 ± 0.10 Hz in second, and 6.00 ± 0.10 Hz in 1000 g. A fall of over 1 Hz counts "
    evidence += "(from a secondary source)."
    assert found == [("the peak falls with load", evidence)]


@pytest.mark.parametrize(("unloaded", "loaded"), [(QUIET, rhythm(6)), (rhythm(8), QUIET), (rhythm(8), WITHHELD)])
def test_load_cannot_be_judged_without_a_rhythm_on_both_ends(unloaded, loaded):
    ((claim, evidence),) = load(posture("posture", unloaded), posture("500 g", loaded, 500))
    assert claim == "the effect of load cannot be judged"
    assert ("the signal is flat" in evidence) is (loaded is WITHHELD)


def test_nothing_is_said_of_load_unless_a_posture_was_held_with_and_without_one():
    loaded = posture("500 g", rhythm(6), 500)
    assert load(loaded) == []
    assert load(posture("posture", rhythm(8))) == []
    assert load(condition("rest", limb(rhythm(8)), posture="rest"), loaded) == []
    assert load(posture("tapping", rhythm(8), tapping_hz=3), loaded) == []
