import numpy as np
import pytest

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from benchmarks.validation import tasks
from benchmarks.validation.bedside import tapping_signals
from drivers.arrays import from_arrays
from realtime.results import PairResult
from tests.tremorscope.reporting.hand_built import QUIET, WITHHELD, condition, limb, observations, pair, rhythm, told
from tremormath.bedside.taps import Taps
from tremorscope import Settings
from tremorscope.analysis.conditions.tapping import Tapping
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.findings.tapping import entrainment, quality_of_tapping
from tremorscope.reporting.study import study_visit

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


@pytest.mark.parametrize("tremor", [QUIET, rhythm(2, rms=3)])
def test_a_hand_that_moves_to_a_beat_below_the_band_is_neither_suppressed_nor_larger(tremor):
    echoed = Tapping(Taps(30, 1.0, 0.95, 0.95), is_echoed=True)
    assert finding_of(POSTURE, left_taps(tremor, echoed)).claim.endswith("whether it follows them cannot be judged")


def claims_of(marker, signals):
    recording = from_arrays(signals, tasks.RATE_HZ)
    recording.markers = [Marker(MARKERS, 0.0, "posture"), Marker(MARKERS, 30.0, marker)]
    return [finding.claim for finding in findings_of(study_visit(recording, Settings()))]


def hands(effect="unchanged"):
    return tapping_signals(np.random.default_rng(0), effect, 3).values()


@pytest.mark.parametrize(
    ("marker", "tapping", "trembling"),
    [("tap left", "left_acc", "right_acc"), ("tap 3 Hz", "right_acc", "left_acc"), ("tap 3 Hz", "acc1", "acc2")],
)
def test_taps_are_no_tremor_whatever_the_marker_and_the_labels_leave_unsaid(marker, tapping, trembling):
    claims = claims_of(marker, dict(zip((tapping, trembling), hands(), strict=True)))
    about_taps = [
        claim for claim in claims if claim.startswith(tapping.removesuffix("_acc").capitalize()) or tapping in claim
    ]
    assert not any(marker in claim for claim in about_taps)
    assert not any("did not keep" in claim for claim in claims)
    assert any(marker in claim for claim in claims)


def test_perfect_entrainment_is_judged_by_the_accelerometers_if_an_emg_is_flat():
    left, right = hands("entrained")
    signals = {"left_acc": left, "right_acc": right, "left_envelope": np.abs(left), "right_envelope": np.zeros(6000)}
    assert "Right: the tremor follows the tapping in tap left 3 Hz." in claims_of("tap left 3 Hz", signals)


def test_a_dead_sensor_on_the_tapping_finger_is_not_held_against_the_patient():
    left, right = hands()
    wrist = np.random.default_rng(1).normal(0, 0.02, 6000)
    signals = {
        "left_finger_acc": np.where(np.arange(6000) < 3000, left, 0),
        "left_wrist_acc": wrist,
        "right_acc": right,
    }
    claims = claims_of("tap left 3 Hz", signals)
    assert "Right: tap left 3 Hz cannot be judged." in claims
    assert not any("beat" in claim for claim in claims)
