"""One simulated forearm and hand, and the sensors on it (Timmer and others 2000, eqs. 20–24).

A muscle's activity is the sum of central bursts, random firing and a delayed stretch reflex. Extensor less flexor is
the force on the hand, which is a damped mass on a spring. Raw EMG is noise whose size follows the activity.
"""

from typing import NamedTuple

import numpy as np

from acquire.channels.units import STANDARD_GRAVITY
from drivers.simulate.filters import (
    MODEL_HZ,
    Filter,
    band_pass,
    integrator,
    keeping_variance,
    low_pass,
    resonator,
    resonator_velocity,
)
from drivers.simulate.parameters import Hand
from drivers.simulate.simulation import Task
from tremormath.numerics import Values

IMU_HZ = 100.0
_IMU_STRIDE = round(MODEL_HZ / IMU_HZ)

# The muscles, and their columns in an array.
_EXTENSOR = 0
_FLEXOR = 1
_ACTIVITY_BANDWIDTH_HZ = 40.0
_RANDOM_ACTIVITY = 0.38
"""The standard deviation of a muscle's activity within that bandwidth, as a share of its steady level."""
_REFLEX_RANGE = 1.5
"""The stretch at which the reflex saturates, as the spring's force over the steady activity."""

# The EMG.
_EMG_BAND_HZ = (40.0, 450.0)
_STEADY_EMG_UV = 30.0
_AMPLIFIER_NOISE_UV = 1.5
_MAINS_UV = 3
_MAINS_HZ = 50

# The motion sensor, which sits askew on the hand. Directions are in its axes x, y and z, and have a length of 1.
_SWING_DIRECTION = np.array([0.25, 0.15, 0.9565])
_ROTATION_AXIS = np.array([0.2, 0.9747, 0.1])
_GRAVITY_DIRECTION = np.array([0.17, -0.1, 0.9804])
_WRIST_TO_SENSOR_M = 0.08
_IMU_NOISE = np.array([0.01, 0.01, 0.01, 0.08, 0.08, 0.08])
"""The standard deviation of each channel: three in m/s², and three in °/s."""

# Voluntary movement, such as from finger to nose and back.
_REACH_HZ = 0.4
_REACH_AMPLITUDES = np.array([1.5, 0.3, 0.8, 10, 45, 5])
"""In each channel: three in m/s², and three in °/s."""
_REACH_FADE_HZ = 0.7
"""The edge of the low-pass that makes the movement start and end smoothly."""
_RAISED_GRAVITY = STANDARD_GRAVITY * (np.array([0.7, -0.1, 0.7071]) - _GRAVITY_DIRECTION)
"""How the accelerometer's reading changes, in m/s², when the hand is raised from rest and turns by 35°."""


class LimbSamples(NamedTuple):
    """What the sensors on one limb record in a block."""

    emg: np.ndarray
    """Shape (samples, 2) at `MODEL_HZ`: extensor and flexor, in µV."""
    imu: np.ndarray
    """Shape (samples, 6) at `IMU_HZ`: three axes of acceleration in m/s², and three of rotation in °/s."""


class Limb:
    """The state of one forearm and hand, which is advanced a block at a time."""

    def __init__(self, hand: Hand, rng: np.random.Generator) -> None:
        self._rng = rng
        self._hand = hand
        self._activity_filter = low_pass(8, _ACTIVITY_BANDWIDTH_HZ)
        self._emg_filter = keeping_variance(band_pass(2, _EMG_BAND_HZ))
        self._force_to_acceleration = Filter(resonator(hand.resonance_hz, hand.relaxation_s))
        self._force_to_stretch = Filter(resonator(hand.resonance_hz, hand.relaxation_s, position=True))
        self._force_to_velocity = Filter(resonator_velocity(hand.resonance_hz, hand.relaxation_s))
        self._rotation_to_angle = integrator()
        self._reach_fade = low_pass(2, _REACH_FADE_HZ, IMU_HZ)
        self._raising_fade = low_pass(2, _REACH_FADE_HZ, IMU_HZ)
        self._recent_stretch = np.zeros(round(hand.reflex_delay_s * MODEL_HZ))
        """The stretch during the last delay of the reflex, oldest first."""

    def step(
        self, hand: Hand, central: np.ndarray, times: np.ndarray, task: Task, to_extensor: Values = 0.0
    ) -> LimbSamples:
        """The next block, from the central oscillator's samples and their times in seconds, both (samples,).

        `hand` may differ from block to block, as the task does. The `task` adds any voluntary movement, and
        `to_extensor`, (samples,), further activity to that muscle.
        """
        if hand != self._hand:
            self._retune(hand)
        steady_activity = np.array([1.0, hand.flexor_share])
        fluctuation = self._bursts_and_noise(central, to_extensor) * steady_activity  # (samples, 2)
        if hand.reflex_gain:
            self._add_reflex(fluctuation)
        force = hand.gain_m_s2 * _net_force(fluctuation)
        emg = self._emg(fluctuation + steady_activity, times)
        imu = self._imu(force, times, task)
        return LimbSamples(emg, imu)

    def _retune(self, hand: Hand) -> None:
        """Take on new parameters without interrupting the movement."""
        self._hand = hand
        self._force_to_acceleration.sections = resonator(hand.resonance_hz, hand.relaxation_s)
        self._force_to_velocity.sections = resonator_velocity(hand.resonance_hz, hand.relaxation_s)
        self._force_to_stretch.sections = resonator(hand.resonance_hz, hand.relaxation_s, position=True)

    def _bursts_and_noise(self, central: np.ndarray, to_extensor: Values) -> np.ndarray:
        """Each muscle's departure from its steady activity, as a share of that, in shape (samples, 2)."""
        flexor_rhythm = -central if self._hand.alternating else central
        bursts = np.maximum(np.column_stack([central, flexor_rhythm]), 0)
        filter_loss = np.sqrt(MODEL_HZ / 2 / _ACTIVITY_BANDWIDTH_HZ)  # by which the low-pass shrinks white noise
        noise = self._rng.standard_normal(bursts.shape) * _RANDOM_ACTIVITY * filter_loss
        activity = self._hand.burst_depth * bursts + noise
        activity[:, _EXTENSOR] += to_extensor
        return self._activity_filter(activity)

    def _add_reflex(self, fluctuation: np.ndarray) -> None:
        """Add the stretch reflex to the extensor, in place (eq. 21).

        The extensor answers the stretch of one delay ago, so the loop can be run a whole delay at a time.
        """
        delay_samples = len(self._recent_stretch)
        for start in range(0, len(fluctuation), delay_samples):
            part = fluctuation[start : start + delay_samples]
            sensed_stretch = self._recent_stretch[: len(part)]
            part[:, _EXTENSOR] -= self._hand.reflex_gain * _REFLEX_RANGE * np.tanh(sensed_stretch / _REFLEX_RANGE)
            new_stretch = self._force_to_stretch(_net_force(part))
            self._recent_stretch = np.append(self._recent_stretch[len(part) :], new_stretch)

    def _emg(self, activity: np.ndarray, times: np.ndarray) -> np.ndarray:
        carrier = self._emg_filter(self._rng.standard_normal(activity.shape))
        emg = _STEADY_EMG_UV * np.maximum(activity, 0) * carrier
        amplifier_noise = _AMPLIFIER_NOISE_UV * self._rng.standard_normal(activity.shape)
        mains = _MAINS_UV * np.sin(2 * np.pi * _MAINS_HZ * times)
        return emg + (amplifier_noise + mains[:, np.newaxis])

    def _imu(self, force: np.ndarray, times: np.ndarray, task: Task) -> np.ndarray:
        acceleration = self._force_to_acceleration(force)
        rotation_rad_s = self._force_to_velocity(force) / _WRIST_TO_SENSOR_M
        angle_rad = np.outer(self._rotation_to_angle(rotation_rad_s)[::_IMU_STRIDE], _ROTATION_AXIS)  # (samples, 3)
        gravity = STANDARD_GRAVITY * (_GRAVITY_DIRECTION - np.cross(angle_rad, _GRAVITY_DIRECTION))
        accelerometer = np.outer(acceleration[::_IMU_STRIDE], _SWING_DIRECTION) + gravity
        gyroscope = np.outer(np.degrees(rotation_rad_s[::_IMU_STRIDE]), _ROTATION_AXIS)
        imu = np.column_stack([accelerometer, gyroscope])

        reach_size = self._reach_fade(np.full(len(imu), float(task.posture == "movement")))
        reach = reach_size * np.sin(2 * np.pi * _REACH_HZ * times[::_IMU_STRIDE])
        imu += np.outer(reach, _REACH_AMPLITUDES)
        imu[:, :3] += np.outer(self._raising_fade(np.full(len(imu), float(task.raised))), _RAISED_GRAVITY)
        return imu + self._rng.standard_normal(imu.shape) * _IMU_NOISE


def _net_force(activity: np.ndarray) -> np.ndarray:
    return activity[:, _EXTENSOR] - activity[:, _FLEXOR]
