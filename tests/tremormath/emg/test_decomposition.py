from typing import NamedTuple

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from tremormath.emg import decomposition
from tremormath.emg.discharges import local_peaks

ACTION_POTENTIAL = np.array([0.1, 0.4, 0.8, 1, 0.8, 0.4, 0.1])


class Decomposed(NamedTuple):
    emg: np.ndarray
    trains: list
    motor_units: list
    progress: list


@pytest.fixture(scope="module")
def decomposed():
    """Three motor units of falling size under 16 electrodes, for 5 s at 1000 Hz."""
    rng = np.random.default_rng(0)
    emg = 10 * rng.standard_normal((5000, 16))
    trains = [np.cumsum(rng.integers(70, 120, 45)) for _ in range(3)]
    for train, size in zip(trains, (100, 50, 25), strict=True):
        shape = size * ACTION_POTENTIAL[:, None] * rng.choice([-1, 1], (7, 16))
        for discharge in train:
            emg[discharge - 3 : discharge + 4] += shape
    progress = []
    return Decomposed(emg, trains, decomposition.find_motor_units(emg, 1000, progress.append), progress)


def test_each_motor_unit_is_found_once_at_the_middle_of_its_action_potential(decomposed):
    good = [motor_unit for motor_unit in decomposed.motor_units if motor_unit.pnr_db >= 26]
    assert [motor_unit.discharges.tolist() for motor_unit in good] == [train.tolist() for train in decomposed.trains]


def test_the_clearest_comes_first_and_none_is_below_20_db(decomposed):
    ratios_db = [motor_unit.pnr_db for motor_unit in decomposed.motor_units]
    assert ratios_db == sorted(ratios_db, reverse=True)
    assert min(ratios_db) >= 20


def test_weights_threshold_and_lag_find_the_discharges_again_in_the_emg(decomposed):
    motor_unit = decomposed.motor_units[0]
    assert motor_unit.weights.shape == (16, 12)
    output = np.einsum("sct,ct->s", sliding_window_view(decomposed.emg, 12, axis=0), motor_unit.weights)
    newest_samples = 11 + np.flatnonzero(local_peaks(output, 1000) & (output > motor_unit.threshold))
    assert np.array_equal(newest_samples - motor_unit.lag, decomposed.trains[0])


def test_progress_rises_evenly_to_one(decomposed):
    assert decomposed.progress == pytest.approx(np.linspace(0.2, 1, 72))


def test_the_limits_are_those_that_the_manual_states():
    assert (decomposition.LEAST_CHANNELS, decomposition.LEAST_RATE_HZ, decomposition.LEAST_S) == (16, 1000, 5)
    assert decomposition.GOOD_PNR_DB == 26
