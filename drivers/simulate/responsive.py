"""A simulated patient whose tremor responds to pulses, for rehearsing a closed loop.

The tremor is a noisy Stuart–Landau oscillator, and a pulse pushes its state in one fixed direction. So pulses at one
phase shrink it, those half a cycle later enlarge it, and those between shift its phase. It models no stimulator.
"""

import cmath
import math
from collections import deque
from collections.abc import Iterator
from itertools import count

import numpy as np

from acquire.channels.units import STANDARD_GRAVITY
from drivers.simulate.simulation import Simulation, simulated_stream

_RATE_HZ = 100.0
_BLOCK_SAMPLES = 4
"""Blocks are short, since one that has been made can no longer respond."""
_TREMOR_HZ = 5.0
_WANDER_HZ = 0.1
_WANDER_S = 3.0
_RELAXATION_S = 1.0
"""The time in which the amplitude returns to its usual value of 1."""
_NOISE_PER_ROOT_S = 0.1
_AMPLITUDE_M_S2 = 2.0
_SENSOR_NOISE_M_S2 = 0.03
_DIRECTION = np.array([0.25, 0.15, 0.9565])
_GRAVITY = STANDARD_GRAVITY * np.array([0.17, -0.1, 0.9804])


class ResponsivePatient(Simulation):
    """One trembling hand with an accelerometer."""

    def __init__(self, best_deg: float, push: float, delay_s: float, *, seed: int | None, duration_s: float) -> None:
        """A pulse acts `delay_s` after it is sent. At the phase `best_deg` it takes the share `push` off the tremor."""
        stream = simulated_stream("imu", "IMU", _RATE_HZ, {f"right_acc_{axis}": "m/s^2" for axis in "xyz"})
        super().__init__("responsive", (stream,), seed, duration_s)
        self._push = -push * cmath.exp(1j * math.radians(best_deg))
        self._delay_s = delay_s
        self._pulses_s: deque[float] = deque()

    def pulse(self, time_s: float) -> None:
        """Send a pulse at this time since the first sample. Any thread may call this."""
        self._pulses_s.append(time_s + self._delay_s)

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        """Blocks of the stream `imu`."""
        rng = np.random.default_rng(self.seed)
        states = self._states(rng)
        while True:
            tremor = _AMPLITUDE_M_S2 * np.array([next(states).real for _ in range(_BLOCK_SAMPLES)])
            noise = _SENSOR_NOISE_M_S2 * rng.standard_normal((_BLOCK_SAMPLES, 3))
            yield (np.outer(tremor, _DIRECTION) + _GRAVITY + noise,)

    def _states(self, rng: np.random.Generator) -> Iterator[complex]:
        step_s = 1 / _RATE_HZ
        state = cmath.exp(1j * rng.uniform(0, math.tau))
        wander_hz = 0.0
        for index in count():
            turn_rad_s = math.tau * (_TREMOR_HZ + wander_hz)
            while self._pulses_s and self._pulses_s[0] <= index * step_s:
                since_s = index * step_s - self._pulses_s.popleft()
                state += self._push * cmath.exp(1j * turn_rad_s * since_s)
            yield state

            real_noise, imaginary_noise, wander_noise = rng.standard_normal(3).tolist()
            growth_per_s = (1 - abs(state) ** 2) / (2 * _RELAXATION_S)
            state *= cmath.exp(complex(growth_per_s, turn_rad_s) * step_s)
            state += _NOISE_PER_ROOT_S * math.sqrt(step_s) * complex(real_noise, imaginary_noise)
            wander_hz += _WANDER_HZ * math.sqrt(2 * step_s / _WANDER_S) * wander_noise - wander_hz * step_s / _WANDER_S
