import math

from tests.tremorscope.reporting.hand_built import QUIET, condition, emg, limb, pair, rhythm, visit
from tremorscope.reporting.findings import findings_of


def test_the_findings_go_limb_by_limb_through_every_rule_and_end_with_the_sides():
    antagonists = pair(0.9, "right_extensor", "right_flexor", phase_rad=math.pi)
    trembling = limb(rhythm(5), muscle=emg(5, flat_p=0.001), antagonist=emg(5), antagonists=antagonists)
    examined = visit(
        condition("posture", limb(QUIET, "left"), trembling, limb(QUIET, None), sides=pair(0.2), posture="posture"),
        condition("500 g", limb(rhythm(5)), posture="posture", load_g=500),
        condition("tapping", limb(rhythm(3), "left"), limb(rhythm(5)), tapping_hz=3),
    )
    assert [finding.claim for finding in findings_of(examined)] == [
        "Left: no rhythm stands out.",
        "Right: a rhythm stands out in posture, 500 g, tapping.",
        "Right: the peak stays with load.",
        "Right: the EMG is synchronised in posture.",
        "Right: the antagonists' bursts are alternating in posture.",
        "Right: the tremor does not follow the tapping.",
        "head_acc: no rhythm stands out.",
        "No coupling of the sides was found.",
    ]


def test_a_finding_keeps_its_evidence():
    (finding,) = findings_of(visit(condition("rest", limb(rhythm(5)))))
    assert finding.evidence == "Largest at 5.00 ± 0.10 Hz in rest."
