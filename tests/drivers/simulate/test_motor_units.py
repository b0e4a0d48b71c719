from itertools import islice

import numpy as np
import pytest

from drivers.simulate.motor_units import BurstPattern, action_potentials, bursts


def times_of(burst):
    return np.array([discharge.sample for discharge in burst.discharges]) / 2048


@pytest.fixture(scope="module")
def many_bursts():
    pattern = BurstPattern(tremor_hz=5.0, width=0.3, interval_cv=0.1)
    return list(islice(bursts(pattern, np.random.default_rng(0)), 200))


def test_bursts_have_the_period_the_width_and_the_variability_of_their_pattern(many_bursts):
    intervals_s = np.diff([times_of(burst).mean() for burst in many_bursts])
    assert intervals_s.mean() == pytest.approx(0.2, rel=0.01)
    assert intervals_s.std() == pytest.approx(0.02, rel=0.2)
    assert max(np.ptp(times_of(burst)) for burst in many_bursts) == pytest.approx(0.06, abs=0.001)
    assert all(times_of(burst).min() > burst.complete_until_s for burst in many_bursts)


def test_a_motor_unit_rests_for_14_ms_after_a_discharge(many_bursts):
    samples = [sample for burst in many_bursts for motor_unit, sample in burst.discharges if motor_unit == 0]
    assert np.diff(samples).min() / 2048 == pytest.approx(0.014, abs=0.001)


def test_each_motor_unit_has_a_potential_of_its_own_on_the_grid():
    potentials = action_potentials(np.random.default_rng(0))
    assert potentials.shape == (24, 81, 64)
    assert np.linalg.matrix_rank(potentials.reshape(24, -1)) == 24
