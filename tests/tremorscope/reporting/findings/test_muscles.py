import math

import pytest

from tests.tremorscope.reporting.hand_built import condition, emg, limb, observations, pair, told
from tremorscope.reporting.findings.muscles import antagonist_bursts, antagonist_pattern, synchronisation


def states(**muscles):
    conditions = [condition(name, limb(muscle=muscle)) for name, muscle in muscles.items()]
    found = told(synchronisation(observations(*conditions)))
    assert all(evidence.startswith("right_extensor. ") for _, evidence in found)
    return [(claim, evidence.removeprefix("right_extensor. ")) for claim, evidence in found]


def antagonists(degrees, coherency=0.9, **fields):
    return pair(coherency, "right_extensor", "right_flexor", phase_rad=math.radians(degrees), **fields)


def bursting(name, muscle_pair, extensor_hz=5, flexor_hz=5):
    return condition(name, limb(muscle=emg(extensor_hz), antagonist=emg(flexor_hz), antagonists=muscle_pair))


def bursts(*conditions):
    return told(antagonist_bursts(observations(*conditions)))


def test_each_state_of_the_emg_is_a_finding_of_its_own():
    assert states(rest=emg(flat_p=0.4), posture=emg(5.26, flat_p=1e-5), writing=emg(flat_p=0.01)) == [
        ("the EMG is flat in rest", "Test of a flat spectrum: p = 0.4."),
        ("the EMG is synchronised in posture", "Its spectrum peaks at 5.3 Hz. Test of a flat spectrum: p < 0.001."),
        ("the EMG is uneven but without a peak in writing", "Test of a flat spectrum: p = 0.01."),
    ]


def test_a_peak_makes_the_emg_synchronised_even_if_it_passes_as_flat():
    ((claim, _),) = states(rest=emg(5.0, flat_p=0.3))
    assert claim == "the EMG is synchronised in rest"


def test_a_flat_emg_is_shown_by_its_lowest_p_value():
    assert states(rest=emg(flat_p=0.8), posture=emg(flat_p=0.07)) == [
        ("the EMG is flat in rest, posture", "Test of a flat spectrum: p = 0.07 in the closest case.")
    ]


def test_a_synchronised_emg_is_shown_by_its_range_of_peaks_and_its_highest_p_value():
    ((_, evidence),) = states(
        rest=emg(6.04, flat_p=0.002), posture=emg(4.96, flat_p=0.03), writing=emg(5.5, flat_p=0.01)
    )
    assert evidence == ("Its spectrum peaks at 5.0 to 6.0 Hz. Test of a flat spectrum: p = 0.03 in the closest case.")


def test_nothing_is_said_of_a_missing_or_untested_muscle():
    assert states(rest=None, posture=emg(5.0)) == []


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("degrees", "pattern"),
    [
        (0, "synchronous"),
        (59, "synchronous"),
        (61, "staggered"),
        (119, "staggered"),
        (121, "alternating"),
        (180, "alternating"),
    ],
)
def test_antagonists_in_phase_are_synchronous_and_in_antiphase_alternating(sign, degrees, pattern):
    assert antagonist_pattern(antagonists(sign * degrees)) == pattern


@pytest.mark.parametrize(
    "muscle_pair", [None, antagonists(180, 0.4), antagonists(180, at_tremor=False), pair(0.9, phase_rad=None)]
)
def test_antagonists_have_no_pattern_unless_coherent_at_a_tremor(muscle_pair):
    assert antagonist_pattern(muscle_pair) is None


def test_nothing_is_said_of_missing_or_incoherent_antagonists():
    assert bursts(condition("rest", limb(antagonists=None)), bursting("posture", antagonists(180, 0.4))) == []


def test_each_pattern_names_its_conditions_and_quotes_the_most_coherent():
    found = bursts(
        bursting("rest", antagonists(175, 0.7)),
        bursting("posture", antagonists(10, 0.6)),
        bursting("counting", antagonists(-160, 0.9)),
    )
    assert found == [
        (
            "the antagonists' bursts are alternating in rest, counting",
            "In counting they are 160° apart, with coherency 0.90 at 5.0 Hz (p = 0.013).",
        ),
        (
            "the antagonists' bursts are synchronous in posture",
            "In posture they are 10° apart, with coherency 0.60 at 5.0 Hz (p = 0.043). "
            "Cross-talk between the electrodes would give that too.",
        ),
    ]


@pytest.mark.parametrize("silent", ["extensor_hz", "flexor_hz"])
def test_bursts_are_claimed_only_if_both_muscles_have_a_rhythm(silent):
    assert bursts(bursting("rest", antagonists(180), **{silent: None})) == []


def test_one_muscle_with_a_rhythm_makes_the_emg_synchronised():
    examined = condition("rest", limb(muscle=emg(flat_p=0.5), antagonist=emg(5, flat_p=0.001)))
    ((claim, evidence),) = told(synchronisation(observations(examined)))
    assert (claim, evidence[:13]) == ("the EMG is synchronised in rest", "right_flexor.")
