import numpy as np
import pytest

from drivers.simulate.emg_grid import SimulatedGrid
from tests.support import samples_of


def test_the_true_drive_is_the_sum_of_the_true_discharges_and_the_emg_is_noise_before_them():
    grid = SimulatedGrid("long", seed=0, duration_s=1.2)
    _, (_, emg), (_, drive) = samples_of(grid).values()
    trains = grid.discharges(1.2)
    assert len(trains) == 24
    discharges_per_sample = np.bincount(np.concatenate(trains).astype(int), minlength=len(drive))
    np.testing.assert_array_equal(drive[:, 0], 2048 * discharges_per_sample)
    assert emg[:500].std() == pytest.approx(8, rel=0.02)
    assert emg[discharges_per_sample > 0].std() > 30
