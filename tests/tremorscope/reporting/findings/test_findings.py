import math

import numpy as np
import pytest

from benchmarks.validation import tasks
from benchmarks.validation.bedside import examined
from drivers.arrays import from_arrays
from tests.tremorscope.reporting.hand_built import QUIET, condition, emg, limb, pair, rhythm, visit
from tremorscope import Settings
from tremorscope.config.protocol import Step
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.findings.finding import Rank
from tremorscope.reporting.study import study_visit


def test_the_most_telling_findings_come_first_and_a_hands_own_tapping_is_none():
    antagonists = pair(0.9, "right_extensor", "right_flexor", phase_rad=math.pi)
    trembling = limb(rhythm(5), muscle=emg(5, flat_p=0.001), antagonist=emg(5), antagonists=antagonists)
    small = limb(rhythm(9, rms=0.01, above_normal=False), None)
    tapping = limb(rhythm(3), "left", muscle=emg(3, flat_p=0.001))
    found = visit(
        condition("posture", limb(QUIET, "left"), small, trembling, sides=pair(0.2), posture="posture"),
        condition("500 g", limb(rhythm(5)), posture="posture", load_g=500),
        condition("tapping", tapping, limb(rhythm(5)), tapping_hz=3, taps=3),
    )
    assert [finding.claim for finding in findings_of(found)] == [
        "Right: a rhythm stands out in posture, 500 g, tapping.",
        "Right: the peak stays with load.",
        "Right: the antagonists' bursts are alternating in posture.",
        "Right: the EMG is synchronised in posture.",
        "The left hand kept the beat in tapping.",
        "head_acc: a rhythm stands out in posture.",
        "Right: the tremor does not follow the tapping in tapping.",
        "Left: no rhythm stands out.",
        "No coupling of the sides was found in posture.",
    ]


LENGTH_S = 16
STEPS = [
    Step(name="rest", duration_s=LENGTH_S, posture="rest"),
    Step(name="posture", duration_s=LENGTH_S, posture="posture"),
    Step(name="500 g", duration_s=LENGTH_S, posture="posture", load_g=500),
    Step(name="tapping", duration_s=LENGTH_S, posture="posture", tapping_hz=3),
    Step(name="2 mA", duration_s=LENGTH_S, posture="rest", baseline="rest"),
]
LABELS = ("left_acc (m/s^2)", "right_acc (m/s^2)", "left_extensor_envelope", "right_extensor_envelope")


def knocked_out(seed, remnant_hz):
    """An examination in which some sensors keep only a few seconds of some conditions, at `remnant_hz`.

    The rest of such a condition is lost, or flat. A second at each of its ends always is, so that no filter carries
    the remnant into a neighbour.
    """
    rng = np.random.default_rng(seed)
    count = LENGTH_S * tasks.RATE_HZ
    times_s = np.arange(count) / tasks.RATE_HZ
    parts = {label: [] for label in LABELS}
    for step in STEPS:
        of_side = {side: tasks.tremor(rng, LENGTH_S, 5.5, steady_share=0.5) for side in ("left", "right")}
        if step.tapping_hz:
            of_side["left"], _ = tasks.tapping(rng, LENGTH_S, 3, "swings")
        all_die = rng.random() < 0.2
        for label in LABELS:
            samples = of_side[label.split("_")[0]] + rng.normal(0, 0.2, count)
            if all_die or rng.random() < 0.3:
                kept_s = rng.uniform(0, 0.45 * LENGTH_S)
                start_s = rng.uniform(3, LENGTH_S - 3 - kept_s)
                remnant = np.sin(2 * np.pi * remnant_hz * times_s) + rng.normal(0, 0.2, count)
                samples = np.where((times_s > start_s) & (times_s < start_s + kept_s), remnant, rng.choice([np.nan, 0]))
            parts[label].append(samples + 10)
    recording = from_arrays({label: np.concatenate(own) for label, own in parts.items()}, tasks.RATE_HZ)
    return study_visit(examined(recording, STEPS), Settings())


def numbers_of(finding):
    """The evidence, less any reason for withholding."""
    return "" if finding.rank is Rank.UNKNOWN else finding.evidence.partition("Withheld")[0]


@pytest.mark.parametrize("seed", range(8))
def test_no_finding_rests_on_a_sensor_that_has_under_half_of_a_condition(seed):
    """Whatever such a remnant holds, the findings are the same."""
    at_the_taps_rate, far_from_it = (findings_of(knocked_out(seed, remnant_hz)) for remnant_hz in (3, 9))
    assert [finding.claim for finding in at_the_taps_rate] == [finding.claim for finding in far_from_it]
    assert list(map(numbers_of, at_the_taps_rate)) == list(map(numbers_of, far_from_it))
    assert not any("9.0" in finding.evidence for finding in far_from_it)
