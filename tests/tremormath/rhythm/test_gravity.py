import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tremormath.rhythm.gravity import without_gravity

TIMES = np.arange(240) / 120
AXIS = np.array([0.6, 0.0, 0.8])
GRAVITY = np.array([0.0, 9.81, 0.0])


def turning(frequency_hz):
    """Acceleration and rotation, each (1, 3, samples), of a sensor that turns by ±1° about itself."""
    omega = 2 * np.pi * frequency_hz
    angle_deg = np.outer(np.sin(omega * TIMES), AXIS)
    acceleration = Rotation.from_rotvec(angle_deg, degrees=True).inv().apply(GRAVITY)
    return acceleration.T[None], np.outer(AXIS, omega * np.cos(omega * TIMES))[None]


@pytest.mark.parametrize("frequency_hz", [3, 12])
def test_under_1_percent_of_the_turning_is_left_whatever_the_gyroscopes_bias(frequency_hz):
    acceleration, rotation = turning(frequency_hz)
    left = without_gravity(acceleration, rotation + 5, 120)
    assert np.linalg.norm(left[..., 1:-1].std(axis=-1)) < 0.01 * np.linalg.norm(acceleration.std(axis=-1))


def test_a_signal_without_gravity_or_without_rotation_stays_as_it_is():
    acceleration, rotation = turning(4)
    free = acceleration - GRAVITY[:, None] + 1
    np.testing.assert_array_equal(without_gravity(free, rotation, 120), free)
    rotation[0, 0, 100] = np.nan
    np.testing.assert_array_equal(without_gravity(acceleration, rotation, 120), acceleration)
