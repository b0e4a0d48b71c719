"""The force study on sines of known size. Test signals are at 120 Hz, like the analysis."""

import numpy as np
import pytest
from scipy import signal

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from tests.support import sine
from tremorscope import Settings, TremorscopeError
from tremorscope.analysis.force import study_force

RATE_HZ = 120


def tremor(seconds, rms, frequency_hz=9.2):
    return rms * 2**0.5 * sine(np.arange(round(seconds * RATE_HZ)) / RATE_HZ, frequency_hz)


def noise(seconds, seed):
    return np.random.default_rng(seed).standard_normal(round(seconds * RATE_HZ))


def holding(*forces):
    """Each force for 10 s, with a little tremor."""
    return np.repeat(forces, 10 * RATE_HZ) + tremor(10 * len(forces), 0.5)


def study(arrays, markers=(), **settings):
    recording = from_arrays(arrays, RATE_HZ)
    recording.markers = [Marker(MARKERS, time_s, text) for time_s, text in markers]
    return study_force([(recording, Settings(**settings))])


def trials_by_target(found):
    return [(level.target, level.trials) for level in found.levels]


def test_a_sine_gives_its_frequency_its_rms_and_its_displacement_on_the_spring():
    found = study({"force (N)": 120 + tremor(20, 1.9, 10.7)}, stiffness_n_mm=2.8)
    (level,) = found.levels
    assert (level.target, level.unit, level.trials, level.force_peak) == (120, "N", 2, True)
    assert level.frequency_hz == pytest.approx(10.7, abs=0.02)
    assert (level.force_rms, level.displacement_rms_mm) == pytest.approx((1.9, 0.679), rel=0.01)
    assert level.force_noise_rms < 0.1
    assert (level.emg, level.coherency, level.significant) == (None, None, None)
    assert found.spectra[0].shape == (46, 1, 1)


@pytest.mark.parametrize(("label", "stiffness_n_mm"), [("force (N)", None), ("force", 2.8)])
def test_a_displacement_needs_newtons_and_a_stiffness(label, stiffness_n_mm):
    (level,) = study({label: holding(50)}, stiffness_n_mm=stiffness_n_mm).levels
    assert level.displacement_rms_mm is None


def test_trials_within_5_percent_of_a_level_join_it_and_levels_rise():
    found = study({"force (N)": holding(100, 40, 104.5, 106, 96)})
    assert trials_by_target(found) == [(40, 1), (100, 3), (106, 1)]


@pytest.mark.parametrize(("force", "target"), [(120.9, 120), (121.4, 121), (12.34, 12.3), (-50.2, -50)])
def test_a_target_has_two_digits_if_they_are_within_1_percent_and_else_three(force, target):
    assert trials_by_target(study({"force (N)": holding(force)})) == [(target, 1)]


def test_a_condition_that_states_its_target_keeps_it_whatever_was_held():
    markers = [(0, "80 N"), (10, "pull 12.5N"), (20, "80 N"), (30, "3 Notes")]
    found = study({"force (N)": holding(50, 50, 55, 60)}, markers)
    assert trials_by_target(found) == [(12.5, 1), (60, 1), (80, 2)]


@pytest.mark.parametrize(("second_s", "targets"), [(9.96, [20, 60]), (9.9, [60])])
def test_a_condition_may_be_a_moment_short_of_a_trial(second_s, targets):
    found = study({"force (N)": holding(50, 50, 50)}, [(0, "20 N"), (second_s, "60 N")])
    assert [level.target for level in found.levels] == targets


def test_a_trial_with_a_gap_and_the_rest_after_the_last_whole_one_are_left_out():
    force = 50 + tremor(39, 0.5)
    force[15 * RATE_HZ : 16 * RATE_HZ] = np.nan
    assert trials_by_target(study({"force (N)": force})) == [(50, 2)]


@pytest.mark.parametrize("missing", [slice(0, 120), slice(-120, None), slice(None)])
def test_a_second_missing_at_an_end_is_not_filled_in(missing):
    force = holding(50)
    force[missing] = np.nan
    with pytest.raises(TremorscopeError, match="no stretch of 10 s without a gap"):
        study({"force (N)": force})


def test_files_are_pooled_unless_their_springs_differ():
    recording = from_arrays({"force (N)": holding(50)}, RATE_HZ)
    found = study_force([(recording, Settings(stiffness_n_mm=stiffness)) for stiffness in (1, 2, 1)])
    assert trials_by_target(found) == [(50, 2), (50, 1)]
    assert [level.displacement_rms_mm for level in found.levels] == pytest.approx([0.5, 0.25], rel=0.02)


def test_the_emg_is_measured_at_the_peak_of_the_force():
    force = 50 + tremor(40, 0.5) + noise(40, 0)
    envelope = 30 + tremor(40, 2) + 4 * noise(40, 1)
    (level,) = study({"force (N)": force, "biceps_envelope (uV)": envelope}).levels
    assert (level.emg, level.emg_unit, level.emg_peak, level.emg_hidden_rms) == ("biceps_envelope", "uV", True, None)
    # White noise of variance 16 has 16 · 1.5 / 60 = 0.4 of it in three bins.
    assert (level.emg_rms, level.emg_noise_rms) == pytest.approx((4.4**0.5, 0.4**0.5), rel=0.1)
    frequencies_hz, coherence = signal.coherence(force, envelope, RATE_HZ, nperseg=240, noverlap=210, nfft=1200)
    assert level.coherency == pytest.approx(np.interp(9.2, frequencies_hz, coherence) ** 0.5, abs=0.02)
    assert level.significant


def test_an_emg_with_its_rhythm_elsewhere_has_no_peak_and_says_what_it_could_hide():
    envelope = 30 + tremor(40, 2, frequency_hz=15) + 4 * noise(40, 1)
    (level,) = study({"force (N)": 50 + tremor(40, 0.5) + noise(40, 0), "envelope": envelope}).levels
    assert (level.emg_peak, level.significant) == (False, False)
    assert 0.4 < level.emg_hidden_rms / level.emg_noise_rms < 1
    assert 0.15 < level.threshold < 0.35


def test_the_forces_peak_is_corrected_for_its_ten_positions_and_the_emgs_is_not():
    """One trial has 27 and 81 degrees of freedom, for which F is 1.62 at 5% and 2.12 at 0.5%."""
    bin_centres_hz = np.arange(6.2, 12, 0.5)

    def with_ratio(ratio):
        powers = np.where(np.abs(bin_centres_hz - 9.2) < 0.6, ratio, 1)
        return 50 + sum(tremor(20, power**0.5, hz) for power, hz in zip(powers, bin_centres_hz, strict=True))

    def verdicts(ratio):
        arrays = {"force (N)": with_ratio(ratio), "envelope": with_ratio(ratio)}
        (level,) = study(arrays, [(5, "50 N"), (15, "end")]).levels
        return level.force_peak, level.emg_peak

    assert [verdicts(ratio) for ratio in (1.5, 1.75, 2.0, 2.25)] == [
        (False, False),
        (False, True),
        (False, True),
        (True, True),
    ]


@pytest.mark.parametrize(("second", "chosen"), [("triceps_envelope", "biceps_envelope"), ("emg_mean", "emg_mean")])
def test_the_mean_of_a_grid_goes_before_the_first_muscle(second, chosen):
    arrays = {"biceps_envelope": noise(10, 0), second: noise(10, 1), "force (N)": holding(50)}
    (level,) = study(arrays, channels=[f"{second}=envelope"]).levels
    assert level.emg == chosen


def test_a_recording_without_a_force_sensor_is_refused():
    with pytest.raises(TremorscopeError, match="has no force sensor"):
        study({"acc": holding(0)})
