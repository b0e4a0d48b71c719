"""One simulated forearm and hand (Timmer 2000, eqs. 20–24), and the sensors on it."""

import numpy as np

from acquire.channels.units import STANDARD_GRAVITY
from drivers.simulate.filters import MODEL_HZ, Filter, butterworth, integrator, resonator, unit_noise
from drivers.simulate.scenarios import Hand

IMU_HZ = 100.0
_ACTIVITY_HZ = 40.0
_UNSYNCHRONISED = 0.38
"""Random fluctuation of a muscle's activity, against its steady level."""
_REFLEX_RANGE = 1.5
"""The stretch, as the spring's force against the steady activity, at which the reflex saturates."""
_EMG_UV = 30.0
_REACH_HZ = 0.4
_LEVER_M = 0.08
_SWING = np.array([0.25, 0.15, 0.9565])
_TURN = np.array([0.2, 0.9747, 0.1])
_DOWN = np.array([0.17, -0.1, 0.9804])


class Limb:
    def __init__(self, hand: Hand, rng: np.random.Generator) -> None:
        self._rng = rng
        self._smooth = butterworth(8, _ACTIVITY_HZ)
        self._carrier = unit_noise(butterworth(2, (40.0, 450.0)))
        self._hand = hand
        self._mechanics = Filter(resonator(hand.resonance_hz, hand.relaxation_s))
        self._position = Filter(resonator(hand.resonance_hz, hand.relaxation_s, position=True))
        self._stretch = np.zeros(round(hand.reflex_delay_s * MODEL_HZ))
        self._velocity, self._reach = integrator(), butterworth(2, 0.7, IMU_HZ)

    def step(self, hand: Hand, central: np.ndarray, times: np.ndarray, moving: bool) -> tuple[np.ndarray, np.ndarray]:
        """Raw EMG of extensor and flexor in µV at `times`, and acceleration and rotation at the IMU's rate."""
        rng, count = self._rng, len(times)
        bursts = np.maximum(np.column_stack([central, -central if hand.alternating else central]), 0)
        noise = rng.standard_normal((count, 2)) * _UNSYNCHRONISED * np.sqrt(MODEL_HZ / 2 / _ACTIVITY_HZ)
        share = np.array([1.0, hand.flexor])
        activity = self._smooth(hand.depth * bursts + noise) * share
        if hand != self._hand:
            self._hand, self._mechanics.sections = hand, resonator(hand.resonance_hz, hand.relaxation_s)
            self._position.sections = resonator(hand.resonance_hz, hand.relaxation_s, position=True)
        if hand.reflex:
            self._add_reflex(activity, hand.reflex)
        acceleration = self._mechanics(hand.gain * (activity[:, 0] - activity[:, 1]))
        emg = _EMG_UV * np.maximum(activity + share, 0) * self._carrier(rng.standard_normal((count, 2)))
        emg += 1.5 * rng.standard_normal((count, 2)) + 3 * np.sin(2 * np.pi * 50 * times)[:, None]
        every = round(MODEL_HZ / IMU_HZ)
        rotation = np.degrees(self._velocity(acceleration) / _LEVER_M)
        imu = np.column_stack(
            [
                np.outer(acceleration[::every], _SWING) + STANDARD_GRAVITY * _DOWN,
                np.outer(rotation[::every], _TURN),
            ]
        )
        reach = self._reach(np.full(len(imu), float(moving))) * np.sin(2 * np.pi * _REACH_HZ * times[::every])
        imu += np.outer(reach, [1.5, 0.3, 0.8, 10, 45, 5])
        return emg, imu + rng.standard_normal(imu.shape) * np.repeat([0.01, 0.08], 3)

    def _add_reflex(self, activity: np.ndarray, strength: float) -> None:
        """The extensor answers the stretch of one delay ago, so the loop can be run a delay at a time."""
        for start in range(0, len(activity), len(self._stretch)):
            part = activity[start : start + len(self._stretch)]
            part[:, 0] -= strength * _REFLEX_RANGE * np.tanh(self._stretch[: len(part)] / _REFLEX_RANGE)
            self._stretch = np.append(self._stretch[len(part) :], self._position(part[:, 0] - part[:, 1]))
