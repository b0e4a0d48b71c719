"""An elbow that pulls on a spring or a rigid bar, as in Matthews and Muir (1980).

It is drawn from that paper's findings, and is no mechanical model: the ringing of arm and reflex grows with
force, rises slowly with stiffness, and needs movement, so that a rigid restraint ends it. The constants are chosen
to show those trends, and are fitted to nothing.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from drivers.simulate.filters import MODEL_HZ, Filter, band_pass, keeping_variance, low_pass, resonator
from drivers.simulate.simulation import BLOCK_S, Simulation, simulated_stream

RIGID_N_MM = 70.0
"""A restraint of this stiffness or more counts as a rigid bar."""

_FORCE_HZ = 200.0
_FORCE_STRIDE = round(MODEL_HZ / _FORCE_HZ)
_BLOCK_SAMPLES = round(BLOCK_S * MODEL_HZ)
_SETTLING_BLOCKS = 6
"""So many blocks before time 0 are thrown away, while the force rises to its target."""

# The strength of the ringing is 1 for a free arm at `_STRONG_FORCE_N`.
_MUSCLE_N_MM = 12.0
"""The arm's own stiffness. A restraint that is much stiffer keeps it from moving."""
_STRONG_FORCE_N = 160
_LARGEST_EFFORT = 1.5

# Its frequency.
_BASE_HZ = 9.0
"""For a weak pull on a spring of `_BASE_N_MM`."""
_BASE_N_MM = 2.8
_HZ_PER_LOG_STIFFNESS = 0.65
_STIFFEST_N_MM = 15
"""A stiffer restraint raises the frequency no further."""
_HZ_PER_STRENGTH = 1.2

# Its relaxation time.
_RIGID_RELAXATION_S = 0.035
_RELAXATION_S_PER_FREEDOM = 0.1
_RELAXATION_S_PER_SQUARED_STRENGTH = 0.5

# The force.
_EXCITATION_EDGE_HZ = 25.0
"""The bandwidth of the random firing that sets the arm ringing."""
_VOLUNTARY_EDGE_HZ = 1.0
"""The bandwidth with which the force follows its target, and wanders about it."""
_TREMOR_SHARE = 0.0035
_STRENGTH_WITHOUT_REFLEX = 0.3
"""The force trembles a little even where the ringing has no strength, and the EMG shows none."""
_WANDER_SHARE = 0.004
_FORCE_NOISE_N = 0.01

# The EMG.
_EMG_BAND_HZ = (30.0, 400.0)
_EMG_UV_PER_N = 2.0
_EMG_MODULATION = 0.085
_EMG_NOISE_UV = 2


class Ringing(NamedTuple):
    """The resonance of arm and reflex, at one force and one stiffness."""

    strength: float
    frequency_hz: float
    relaxation_s: float


def ringing_at(force_n: float, stiffness_n_mm: float) -> Ringing:
    """How the arm rings while it pulls with this force on a restraint of this stiffness."""
    freedom = 1 / (1 + (stiffness_n_mm / _MUSCLE_N_MM) ** 2 / 2)  # 1 for a free arm, 0 for a fixed one
    effort = min(force_n / _STRONG_FORCE_N, _LARGEST_EFFORT)
    strength = effort * freedom
    log_stiffness = math.log(min(stiffness_n_mm, _STIFFEST_N_MM) / _BASE_N_MM)
    frequency_hz = _BASE_HZ + _HZ_PER_LOG_STIFFNESS * log_stiffness + _HZ_PER_STRENGTH * strength
    passive_relaxation_s = _RIGID_RELAXATION_S + _RELAXATION_S_PER_FREEDOM * freedom
    relaxation_s = passive_relaxation_s + _RELAXATION_S_PER_SQUARED_STRENGTH * strength**2
    return Ringing(strength, frequency_hz, relaxation_s)


class SimulatedElbow(Simulation):
    """The force at the wrist, and the EMG of the biceps. A `task` overrides the force that it was made with."""

    def __init__(self, force_n: float, stiffness_n_mm: float, *, seed: int | None, duration_s: float) -> None:
        self._force_n = force_n
        self._stiffness_n_mm = stiffness_n_mm
        streams = (
            simulated_stream("force", "Force", _FORCE_HZ, {"force": "N"}),
            simulated_stream("emg", "EMG", MODEL_HZ, {"biceps": "uV"}),
        )
        restraint = "a rigid bar" if stiffness_n_mm >= RIGID_N_MM else f"{stiffness_n_mm:g} N/mm"
        super().__init__(f"elbow, {force_n:g} N on {restraint}", streams, seed, duration_s)
        self.settings = {"stiffness_n_mm": stiffness_n_mm, "target_force": force_n, "emg_band_hz": (25.0, 0.0)}

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        """Blocks of the streams `force` and `emg`."""
        arm = _Arm(self._stiffness_n_mm, np.random.default_rng(self.seed))
        for block_number in count(-_SETTLING_BLOCKS):
            force, emg = arm.step(self._target_n())
            if block_number >= 0:
                yield force[::_FORCE_STRIDE, np.newaxis], emg[:, np.newaxis]

    def _target_n(self) -> float:
        if self.task is None:
            return self._force_n
        return self.task.target_force_n or 0.0


class _Arm:
    """The state of the arm, which is advanced a block at a time."""

    def __init__(self, stiffness_n_mm: float, rng: np.random.Generator) -> None:
        self._stiffness_n_mm = stiffness_n_mm
        self._rng = rng
        self._resonance = Filter(np.zeros((1, 6)))  # tuned in each step
        self._excitation_filter = keeping_variance(low_pass(4, _EXCITATION_EDGE_HZ))
        self._target_filter = low_pass(2, _VOLUNTARY_EDGE_HZ)
        self._wander_filter = keeping_variance(low_pass(2, _VOLUNTARY_EDGE_HZ))
        self._emg_filter = keeping_variance(band_pass(2, _EMG_BAND_HZ))

    def step(self, target_n: float) -> tuple[np.ndarray, np.ndarray]:
        """The next block of force in N and of EMG in µV, each (samples,) at `MODEL_HZ`."""
        ringing = ringing_at(target_n, self._stiffness_n_mm)
        self._resonance.sections = resonator(ringing.frequency_hz, ringing.relaxation_s, position=True)
        firing_noise, wander_noise, emg_noise = self._rng.standard_normal((3, _BLOCK_SAMPLES))
        tremor = self._resonance(self._excitation_filter(firing_noise))
        steady_n = self._target_filter(np.full(_BLOCK_SAMPLES, target_n))

        tremor_share = _TREMOR_SHARE * (_STRENGTH_WITHOUT_REFLEX + ringing.strength) * tremor
        wander_share = _WANDER_SHARE * self._wander_filter(wander_noise)
        force = steady_n * (1 + tremor_share + wander_share)
        force += self._rng.normal(0, _FORCE_NOISE_N, _BLOCK_SAMPLES)

        modulation = np.maximum(1 + _EMG_MODULATION * ringing.strength * tremor, 0)
        emg = _EMG_UV_PER_N * steady_n * modulation * self._emg_filter(emg_noise)
        emg += self._rng.normal(0, _EMG_NOISE_UV, _BLOCK_SAMPLES)
        return force, emg
