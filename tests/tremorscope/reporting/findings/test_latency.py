import re

import numpy as np
import pytest

from benchmarks.validation import tasks
from benchmarks.validation.bedside import examined
from drivers.arrays import from_arrays
from tremorscope import Settings
from tremorscope.config.protocol import Step
from tremorscope.reporting.findings.latency import latency
from tremorscope.reporting.study import study_visit

UNBROKEN = [Step(name="both", duration_s=40, posture="posture", raise_at_s=tasks.CUE_S)]
WITHOUT_CUE = [Step(name="both", duration_s=40, posture="posture", raise_at_s=0)]
IN_TURN = [Step(name="rest", duration_s=tasks.CUE_S, posture="rest"), Step(name="posture", posture="posture")]


def hand(latency_s, rms=2.0):
    rng = np.random.default_rng(0)
    return tasks.raised_arm(rng, rms * tasks.tremor(rng, 40, 5.0, steady_share=0.6), latency_s)


def finding_of(samples, steps=UNBROKEN):
    recording = from_arrays({"right_acc (m/s^2)": samples}, tasks.RATE_HZ)
    (finding,) = latency(study_visit(examined(recording, steps), Settings()).observations)
    return finding


@pytest.mark.parametrize(("latency_s", "steps"), [(2, UNBROKEN), (15, UNBROKEN), (6, WITHOUT_CUE), (6, IN_TURN)])
def test_a_latency_is_read_from_the_arms_arrival_within_a_second(latency_s, steps):
    finding = finding_of(hand(latency_s), steps)
    stated = re.fullmatch(r"the rest tremor re-emerges in posture after a latency of (.*) s", finding.claim)
    assert float(stated[1]) == pytest.approx(latency_s, abs=1)
    assert "timed from the arm's arrival" in finding.evidence


@pytest.mark.parametrize(("latency_s", "claim"), [(0, "at once, without a pause"), (60, "does not return within 2")])
def test_a_tremor_may_not_pause_or_not_return(latency_s, claim):
    assert claim in finding_of(hand(latency_s)).claim


@pytest.mark.parametrize("filling", [np.nan, 0.0], ids=["lost", "flat"])
def test_a_hole_where_the_tremor_could_begin_is_no_pause(filling):
    samples = hand(0)
    samples[1250:1800] = filling
    assert finding_of(samples).claim == "a latency cannot be told in both"


def test_without_a_raising_to_be_seen_the_cue_counts_and_is_said_to():
    times_s = np.arange(4000) / tasks.RATE_HZ
    wave = np.sin(2 * np.pi * 5 * times_s) * np.clip(np.abs(times_s - 13) - 3, 0, 0.2) / 0.2
    finding = finding_of(wave + np.random.default_rng(0).normal(0, 0.05, 4000))
    assert "latency of 6." in finding.claim
    assert "timed from the cue" in finding.evidence


def test_lowering_the_arm_is_not_its_arrival_and_the_tremor_at_rest_again_has_not_re_emerged():
    samples = hand(60)
    samples[3000:] = samples[:1000]
    assert "does not return within 1" in finding_of(samples, WITHOUT_CUE).claim


def test_without_a_usable_rest_nothing_is_said_of_it():
    samples = hand(6)
    samples[:950] = np.nan
    assert finding_of(samples).claim == "a latency cannot be told in both"


def test_without_a_cue_or_a_movement_nothing_is_timed():
    wave = np.cos(2 * np.pi * 5 * np.arange(4000) / tasks.RATE_HZ + 1) + np.random.default_rng(0).normal(0, 0.02, 4000)
    assert finding_of(wave, WITHOUT_CUE).claim == "a latency cannot be told in both"
