import numpy as np
import pytest

from tremormath.artefacts.held_values import filled_runs, resolution, samples_per_update

NOISE = np.random.default_rng(0).standard_normal((1000, 3))
EMG = 20 * NOISE[:, :1]
STILL = [0, 0, 9.81] + 0.02 * NOISE[:100]


def with_value(samples, start, stop, value):
    changed = samples.copy()
    changed[start:stop] = value
    return changed


def test_the_resolution_is_the_smallest_step_between_values():
    assert resolution(np.array([[0.0, 1], [0.75, 1], [0.25, 1]])).tolist() == [0.25, np.inf]


@pytest.mark.parametrize("length", [2, 30, 400])
def test_zeros_in_lively_emg_are_filled(length):
    assert filled_runs(with_value(EMG, 500, 500 + length, 0), has_floor=False) == [(500, 500 + length)]


def test_a_held_value_is_filled_from_its_first_repeat_on():
    assert filled_runs(with_value(EMG, 500, 510, EMG[499]), has_floor=False) == [(500, 510)]


def test_one_row_of_zeros_is_filled_where_there_is_gravity_and_not_where_there_is_none():
    assert filled_runs(with_value(STILL, 50, 51, 0), has_floor=False) == [(50, 51)]
    assert filled_runs(with_value(0.02 * NOISE[:100], 50, 51, 0), has_floor=False) == []


def test_one_axis_may_stand_still_while_the_others_move():
    assert filled_runs(STILL * [0, 1, 1], has_floor=False) == []


@pytest.mark.parametrize("step", [1, 10, 40])
def test_a_coarse_signal_repeats_itself_by_chance(step):
    assert filled_runs(step * np.round(EMG / step), has_floor=False) == []


@pytest.mark.parametrize("offset", [0, 0.7])
def test_bursts_that_fade_to_nothing_are_not_filled(offset):
    level = np.maximum(offset + np.sin(2 * np.pi * 5 * np.arange(1000) / 1000), 0)
    assert filled_runs(EMG * level[:, None], has_floor=False) == []


def test_zeros_with_which_a_quiet_baseline_begins_are_not_filled():
    burst_and_baseline = np.vstack([np.round(200 * EMG[:500] / EMG.std()), np.resize([1, -1, 2, 1], (200, 1))])
    assert filled_runs(with_value(burst_and_baseline, 500, 506, 0), has_floor=False) == []
    assert filled_runs(with_value(burst_and_baseline, 400, 406, 0), has_floor=False) == [(400, 406)]


def test_an_envelope_may_rest_at_zero_but_not_drop_to_it():
    assert filled_runs(np.maximum(EMG, 0), has_floor=True) == []
    assert filled_runs(with_value(300 + EMG, 500, 505, 0), has_floor=True) == [(500, 505)]


def test_a_stay_at_the_extreme_is_left_to_the_test_of_clipping():
    assert filled_runs(with_value(EMG, 500, 510, EMG.max()), has_floor=False) == []


@pytest.mark.parametrize("ratio", [1.25, 2, 3.3, 8])
def test_readings_that_are_each_given_several_times_are_counted(ratio):
    repeated = NOISE[(np.arange(100) / ratio).astype(int)]
    assert samples_per_update(repeated) == pytest.approx(ratio, rel=0.02)


@pytest.mark.parametrize(
    "samples", [NOISE, np.round(NOISE[:, :1]), np.maximum(EMG, 0), np.round(20 * np.sin(np.arange(1000) / 50))[:, None]]
)
def test_fresh_coarse_and_floored_signals_are_not_repeated(samples):
    assert samples_per_update(samples) is None
