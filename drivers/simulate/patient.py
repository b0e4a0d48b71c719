"""The simulated patient with both hands and an EEG."""

import math
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from acquire.events import Chunk, Stream
from drivers.simulate.artefacts import folded_to_envelopes, spoilt, spoilt_streams
from drivers.simulate.filters import MODEL_HZ, Oscillator
from drivers.simulate.head import EEG_HZ, Head
from drivers.simulate.limb import IMU_HZ, Limb
from drivers.simulate.parameters import Scenario
from drivers.simulate.scenarios import SCENARIOS
from drivers.simulate.simulation import BLOCK_S, Simulation, Task, simulated_stream

_BLOCK_SAMPLES = round(BLOCK_S * MODEL_HZ)
_SETTLING_BLOCKS = 2
"""So many blocks before time 0 are thrown away, while the filters settle."""
_BETA_HZ = 22.0
_BETA_RELAXATION_S = 0.08
"""Makes the beta rhythm's peak about 4 Hz wide."""


class SimulatedPatient(Simulation):
    """One of `SCENARIOS`, with a motion sensor and two muscles on each side, and an EEG."""

    def __init__(
        self,
        scenario: str,
        *,
        seed: int | None = None,
        duration_s: float = math.inf,
        load_g: float = 0.0,
        artefacts: Sequence[str] = (),
    ) -> None:
        """`load_g` is the mass in grams that each hand carries throughout. `artefacts` are some of `ARTEFACTS`."""
        self.scenario = SCENARIOS[scenario].loaded(load_g)
        name = f"{scenario} with {load_g:g} g" if load_g else scenario
        super().__init__(name, spoilt_streams(_streams(self.scenario), artefacts), seed, duration_s)
        self._artefacts = artefacts
        self.settings = self.scenario.settings

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        """Blocks of the streams `imu`, `emg` and `eeg`."""
        body = _Body(self.scenario, np.random.default_rng(self.seed))
        raised_for_s = 0.0
        for block_number in count(-_SETTLING_BLOCKS):
            task = self.task
            scenario = self.scenario if task is None else self.scenario.doing(task, raised_for_s)
            raised_for_s = raised_for_s + BLOCK_S if task and task.raised else 0.0
            times = (block_number * _BLOCK_SAMPLES + np.arange(_BLOCK_SAMPLES)) / MODEL_HZ
            imu, emg, eeg = body.step(scenario, times, task or Task())
            if block_number >= 0:
                yield imu, folded_to_envelopes(times, emg) if "mains" in self._artefacts else emg, eeg

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples, with any artefacts."""
        tracks = super().tracks(start_s)
        if not self._artefacts:
            return tracks
        return {stream: spoilt(chunks, self._artefacts, self.seed) for stream, chunks in tracks.items()}


class _Body:
    """The two central oscillators, and the limbs and the head in which they show."""

    def __init__(self, scenario: Scenario, rng: np.random.Generator) -> None:
        self._rng = rng
        self._left_limb = Limb(scenario.left, rng)
        self._right_limb = Limb(scenario.right, rng)
        self._head = Head(scenario, rng)
        left_start, right_start = self._noise_of_both_sides((2,), scenario.side_coherency)
        self._left_oscillator = Oscillator(left_start)
        self._right_oscillator = Oscillator(right_start)
        self._beta_oscillator = Oscillator(rng.standard_normal(2)) if scenario.beta_depth else None

    def step(self, scenario: Scenario, times: np.ndarray, task: Task) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The next block of motion, EMG and EEG, each as (samples, channels)."""
        left_noise, right_noise = self._noise_of_both_sides((len(times), 2), scenario.side_coherency)
        left_central = self._left_oscillator(left_noise, scenario.left.tremor_hz, scenario.left.steadiness_s)
        right_central = self._right_oscillator(right_noise, scenario.right.tremor_hz, scenario.right.steadiness_s)
        beta = np.zeros(len(times))
        if self._beta_oscillator:
            beta = self._beta_oscillator(self._rng.standard_normal((len(times), 2)), _BETA_HZ, _BETA_RELAXATION_S)
        left = self._left_limb.step(scenario.left, left_central, times, task)
        right = self._right_limb.step(scenario.right, right_central, times, task, scenario.beta_depth * beta)
        eeg = self._head.step(left_central, right_central, beta)
        return np.hstack([left.imu, right.imu]), np.hstack([left.emg, right.emg]), eeg

    def _noise_of_both_sides(self, shape: tuple[int, ...], coherency: float) -> tuple[np.ndarray, np.ndarray]:
        """Standard normal noise for the left and the right side, with this correlation between them."""
        left, independent = self._rng.standard_normal((2, *shape))
        right = coherency * left + math.sqrt(1 - coherency**2) * independent
        return left, right


def _streams(scenario: Scenario) -> tuple[Stream, ...]:
    motion_units: dict[str, str] = {}
    muscle_units: dict[str, str] = {}
    for side in ("left", "right"):
        motion_units |= {f"{side}_acc_{axis}": "m/s^2" for axis in "xyz"}
        motion_units |= {f"{side}_gyro_{axis}": "deg/s" for axis in "xyz"}
        muscle_units |= {f"{side}_extensor": "uV", f"{side}_flexor": "uV"}
    return (
        simulated_stream("imu", "IMU", IMU_HZ, motion_units),
        simulated_stream("emg", "EMG", MODEL_HZ, muscle_units),
        simulated_stream("eeg", "EEG", EEG_HZ, dict.fromkeys(scenario.electrodes, "uV")),
    )
