import pytest

from drivers.simulate.elbow import SimulatedElbow, ringing_at
from drivers.simulate.simulation import Task


def test_ringing_grows_with_force_rises_with_stiffness_and_ends_on_a_rigid_bar():
    usual = ringing_at(80, 2.8)
    assert ringing_at(160, 2.8).strength == pytest.approx(2 * usual.strength)
    assert ringing_at(80, 6).frequency_hz > usual.frequency_hz
    assert ringing_at(80, 70).strength < 0.1 * usual.strength


@pytest.mark.parametrize(("task", "force_n"), [(None, 120), (Task(target_force_n=40), 40), (Task("rest"), 0)])
def test_the_force_is_at_its_target_from_the_start(task, force_n):
    elbow = SimulatedElbow(120, 2.8, seed=0, duration_s=1)
    elbow.task = task
    force, emg = next(elbow.blocks())
    assert (force.shape, emg.shape) == ((100, 1), (1000, 1))
    assert force.mean() == pytest.approx(force_n, rel=0.02, abs=0.01)
