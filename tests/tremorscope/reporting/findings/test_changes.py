import pytest

from tests.tremorscope.reporting.hand_built import QUIET, WITHHELD, condition, limb, observations, rhythm
from tremorscope.reporting.findings.changes import against_baseline, rest_against_posture


@pytest.mark.parametrize(
    ("treated", "claim", "evidence"),
    [
        (rhythm(5, rms=0.25), "the tremor is smaller in on than in off", "Size × 0.25 (0.17 to 0.38); frequency +0.00"),
        (rhythm(6, rms=2), "the tremor is larger and faster in on than in off", "frequency +1.00 Hz (0.79 to 1.21)"),
        (rhythm(5.04), "no change from off to on exceeds this patient's own variation", "+0.04 Hz (−0.17 to 0.25)"),
        (QUIET, "the tremor is smaller in on than in off", "a rhythm only in the first"),
        (WITHHELD, "the change from off to on cannot be told", "in on, the signal is flat"),
    ],
)
def test_a_condition_is_set_against_its_baseline(treated, claim, evidence):
    conditions = (condition("off", limb(rhythm(5))), condition("on", limb(treated), baseline="off"))
    (finding,) = against_baseline(observations(*conditions))
    assert finding.claim == claim
    assert evidence in finding.evidence


def test_rest_is_set_against_the_posture_without_a_load():
    (finding,) = rest_against_posture(
        observations(
            condition("rest", limb(rhythm(5)), posture="rest"),
            condition("500 g", limb(rhythm(5, rms=9)), posture="posture", load_g=500),
            condition("posture", limb(rhythm(5, rms=0.2)), posture="posture"),
        )
    )
    assert finding.claim == "the tremor is smaller in posture than in rest"
