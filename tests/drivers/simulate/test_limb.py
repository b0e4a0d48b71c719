import numpy as np
import pytest

from drivers.simulate.limb import Limb
from drivers.simulate.parameters import Hand
from drivers.simulate.simulation import Task
from tests.support import sine

TIMES = np.arange(8000) / 2000


def samples_of_limb(hand):
    return Limb(hand, np.random.default_rng(0)).step(hand, sine(TIMES, 5.0), TIMES, task=Task())


@pytest.mark.parametrize(("alternating", "phase_rad"), [(True, np.pi), (False, 0)])
def test_the_flexors_bursts_fall_between_the_extensors_or_with_them(alternating, phase_rad):
    emg = samples_of_limb(Hand(burst_depth=5.0, alternating=alternating, flexor_share=0.5)).emg
    extensor, flexor = np.exp(-2j * np.pi * 5 * TIMES) @ np.abs(emg)
    assert flexor / extensor == pytest.approx(0.5 * np.exp(1j * phase_rad), abs=0.08)


def test_a_hand_that_does_not_move_feels_only_gravity():
    imu = samples_of_limb(Hand(gain_m_s2=0.0)).imu
    assert imu.shape == (400, 6)
    assert np.linalg.norm(imu[:, :3].mean(axis=0)) == pytest.approx(9.807, abs=0.005)
    assert np.abs(imu[:, 3:]).max() < 0.5


def test_rotation_and_acceleration_are_those_of_one_point_8_cm_from_the_wrist():
    imu = samples_of_limb(Hand(burst_depth=5.0)).imu
    amplitudes = np.abs(np.exp(-2j * np.pi * 5 * TIMES[4000::20]) @ imu[200:])
    speed = np.linalg.norm(amplitudes[:3]) / (2 * np.pi * 5)
    assert speed / np.radians(np.linalg.norm(amplitudes[3:])) == pytest.approx(0.08, rel=0.03)
