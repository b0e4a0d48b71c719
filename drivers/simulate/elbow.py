"""An elbow that pulls on a spring or a rigid bar, as in Matthews and Muir (1980).

It is drawn from that paper's findings, and is no mechanical model: the ringing of arm and reflex grows with
force, rises slowly with stiffness, and needs movement, so that a rigid restraint ends it.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from drivers.simulate.filters import MODEL_HZ, Filter, butterworth, resonator, unit_noise
from drivers.simulate.simulation import BLOCK_S, Simulation, simulated_stream

RIGID_N_MM = 70.0
FORCE_HZ = 200.0
_MUSCLE_N_MM = 12.0


class SimulatedElbow(Simulation):
    def __init__(self, force_n: float, stiffness_n_mm: float, *, seed: int | None, duration_s: float) -> None:
        self._force_n, self._stiffness_n_mm = force_n, stiffness_n_mm
        streams = (
            simulated_stream("force", "Force", FORCE_HZ, [("force", "N")]),
            simulated_stream("emg", "EMG", MODEL_HZ, [("biceps", "uV")]),
        )
        restraint = "a rigid bar" if stiffness_n_mm >= RIGID_N_MM else f"{stiffness_n_mm:g} N/mm"
        super().__init__(f"elbow, {force_n:g} N on {restraint}", streams, seed, duration_s)
        self.settings = {"stiffness_n_mm": stiffness_n_mm, "target_force": force_n, "emg_band_hz": (25.0, 0.0)}

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        rng, size = np.random.default_rng(self.seed), round(BLOCK_S * MODEL_HZ)
        freedom = 1 / (1 + (self._stiffness_n_mm / _MUSCLE_N_MM) ** 2 / 2)  # how much the arm can move
        ringing, carrier = Filter(resonator(10.0, 0.1, position=True)), unit_noise(butterworth(2, (30.0, 400.0)))
        drive, wander, effort = unit_noise(butterworth(4, 25.0)), unit_noise(butterworth(2, 1.0)), butterworth(2, 1.0)
        for number in count(-6):
            target_n = self._force_n if self.task is None else self.task.target_force_n or 0.0
            strength = min(target_n / 160, 1.5) * freedom
            frequency_hz = 9.0 + 0.65 * math.log(min(self._stiffness_n_mm, 15) / 2.8) + 1.2 * strength
            ringing.sections = resonator(frequency_hz, 0.035 + 0.1 * freedom + 0.5 * strength**2, position=True)
            force_n, (noise, slow, fast) = effort(np.full(size, target_n)), rng.standard_normal((3, size))
            tremor = ringing(drive(noise))
            force = force_n * (1 + 0.0035 * (0.3 + strength) * tremor + 0.004 * wander(slow)) + rng.normal(
                0, 0.01, size
            )
            emg = 2.0 * force_n * np.maximum(1 + 0.085 * strength * tremor, 0) * carrier(fast) + rng.normal(0, 2, size)
            if number >= 0:
                yield force[:: round(MODEL_HZ / FORCE_HZ), None], emg[:, None]
