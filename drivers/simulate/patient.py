"""The simulated patient with both hands and an EEG."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from drivers.simulate.filters import MODEL_HZ, Oscillator
from drivers.simulate.head import EEG_HZ, Head
from drivers.simulate.limb import IMU_HZ, Limb
from drivers.simulate.scenarios import SCENARIOS
from drivers.simulate.simulation import BLOCK_S, Simulation, simulated_stream

SIDES = ("left", "right")
_SETTLING_BLOCKS = 2


class SimulatedPatient(Simulation):
    def __init__(
        self, scenario: str, *, seed: int | None = None, duration_s: float = math.inf, load_g: float = 0.0
    ) -> None:
        self.scenario = SCENARIOS[scenario].loaded(load_g)
        motion = [("acc", "m/s^2"), ("gyro", "deg/s")]
        streams = (
            simulated_stream(
                "imu", "IMU", IMU_HZ, [(f"{s}_{k}_{x}", u) for s in SIDES for k, u in motion for x in "xyz"]
            ),
            simulated_stream(
                "emg", "EMG", MODEL_HZ, [(f"{s}_{m}", "uV") for s in SIDES for m in ("extensor", "flexor")]
            ),
            simulated_stream("eeg", "EEG", EEG_HZ, [(name, "uV") for name in self.scenario.electrodes]),
        )
        super().__init__(scenario + f" with {load_g:g} g" * bool(load_g), streams, seed, duration_s)
        self.settings = self.scenario.settings

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        rng, size = np.random.default_rng(self.seed), round(BLOCK_S * MODEL_HZ)
        limbs, head = [Limb(hand, rng) for hand in self.scenario.hands], Head(self.scenario, rng)
        oscillators = [Oscillator(start) for start in _both_sides(rng, (2,), self.scenario.shared)]
        for number in count(-_SETTLING_BLOCKS):
            scenario = self.scenario.doing(self.task) if self.task else self.scenario
            hands, times = scenario.hands, (number * size + np.arange(size)) / MODEL_HZ
            central = [
                oscillator(noise, hand.tremor_hz, hand.steadiness_s)
                for oscillator, noise, hand in zip(
                    oscillators, _both_sides(rng, (size, 2), scenario.shared), hands, strict=True
                )
            ]
            moving = self.task is not None and self.task.posture == "movement"
            emg, imu = zip(
                *(limbs[side].step(hands[side], central[side], times, moving) for side in (0, 1)), strict=True
            )
            eeg = head.step(*central)
            if number >= 0:
                yield np.hstack(imu), np.hstack(emg), eeg


def _both_sides(rng: np.random.Generator, shape: tuple[int, ...], shared: float) -> tuple[np.ndarray, np.ndarray]:
    left, own = rng.standard_normal((2, *shape))
    return left, shared * left + math.sqrt(1 - shared**2) * own
