"""Experiments written into the markers of a made-up tremor, which shrinks to 0.7 during the blocks at one phase."""

import numpy as np
import pytest

from acquire.events import Marker
from acquire.recordings.conditions import TRIGGERS
from drivers.arrays import from_arrays
from tremorscope import Pulse, Settings, TremorscopeError
from tremorscope.analysis.response.curves import analyze_response, verdict_sentence
from tremorscope.analysis.response.log import marker_of
from tremorscope.config.experiment import Experiment
from tremorscope.live.triggers.timetable import Timetable


def recorded(suppressing_deg=90, pulsed_blocks=1000, missing_s=(0, 0), **options):
    timetable = Timetable(Experiment(**{"phases": 4, "repeats": 6, "block_s": 2, "pause_s": 2, "seed": 0} | options))
    timetable.begin(1, "acc", [1.0])
    times_s = np.arange(round(100 * (timetable.blocks[-1].time_s + 5))) / 100
    size = np.ones(len(times_s))
    pulses = []
    for block in timetable.blocks[:pulsed_blocks]:
        if block.phase_deg is not None:
            pulses += [Pulse(block.time_s + 1 + block.phase_deg / 1800 - 0.05, block.phase_deg, 0.05, 5.0)]
        if block.phase_deg == suppressing_deg:
            size[(times_s > block.time_s + 0.5) & (times_s < block.time_s + 2.5)] = 0.7
    samples = size * np.cos(2 * np.pi * 5 * times_s) + np.random.default_rng(0).normal(0, 0.05, len(times_s))
    samples[(times_s > missing_s[0]) & (times_s < missing_s[1])] = np.nan
    recording = from_arrays({"acc": samples}, 100)
    recording.markers = [marker_of(entry) for entry in [*timetable.blocks, *pulses]]
    return recording


def response_to(**options):
    return analyze_response(recorded(**options), Settings(), "a")


def test_the_curve_the_achieved_phases_and_the_best_phase_are_the_true_ones():
    response = response_to()
    assert [each.amplitude_change_percent for each in response.phases] == pytest.approx([0, -30, 0, 0], abs=2)
    assert [each.achieved_deg for each in response.phases[1:]] == pytest.approx([90, 180, 270], abs=2)
    low, high = response.phases[1].amplitude_change_ci_percent
    assert low < response.phases[1].amplitude_change_percent < high < -25
    assert (response.best_phase_deg, response.significant, response.warnings) == (90, True, [])


def test_without_an_effect_none_is_claimed():
    response = response_to(suppressing_deg=1)
    assert response.significant is False
    assert "No effect of the phase was shown" in verdict_sentence(response)


def test_a_single_phase_is_tested_against_its_shams():
    assert "fell more than under sham" in verdict_sentence(response_to(phases_deg=[90], repeats=14))


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"repeats": 2}, "too few repeats"),
        ({"phases_deg": [90], "sham": 0}, "needs shams"),
        ({"pulsed_blocks": 5}, "got no pulse"),
        ({"missing_s": (20, 110)}, "too few repeats"),
    ],
)
def test_what_cannot_be_told_is_not_a_no(options, reason):
    response = response_to(**options)
    assert (response.significant, response.p_value, response.best_phase_deg) == (None, None, None)
    assert reason in verdict_sentence(response)


def test_a_block_with_missing_samples_is_named_as_left_out():
    assert "1 of 30 blocks are left out" in response_to(missing_s=(7.5, 8)).warnings[0]


@pytest.mark.parametrize(
    ("texts", "message"),
    [([], "no block experiment"), (["go"], "not ours"), (['{"event": "pulse", "version": 2}'], "Upgrade")],
)
def test_a_recording_without_our_experiment_is_refused(texts, message):
    recording = from_arrays({"acc": np.zeros(500)}, 100)
    recording.markers = [Marker(TRIGGERS, 1, text) for text in texts]
    with pytest.raises(TremorscopeError, match=message):
        analyze_response(recording, Settings(), "a")
