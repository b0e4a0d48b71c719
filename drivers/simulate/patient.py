"""The simulated patient as a recording: both hands and a few EEG channels, without end if need be."""

import math
from collections.abc import Iterator
from itertools import count, tee

import numpy as np

from acquire.events import Chunk, Stream
from acquire.labels import describe
from acquire.recording import Recording
from drivers.simulate.head import EEG_HZ, Head
from drivers.simulate.limb import IMU_HZ, Limb
from drivers.simulate.parts import MODEL_HZ, Oscillator
from drivers.simulate.scenarios import find_scenario

SIDES = ("left", "right")
_BLOCK_S = 0.5
_SETTLING_BLOCKS = 2


def _stream(name: str, kind: str, rate_hz: float, channels: list[tuple[str, str]]) -> Stream:
    described = tuple(describe(label, unit=unit) for label, unit in channels)
    return Stream(name, rate_hz, described, kind, f"tremorscope-simulated-{name}", "float32")


class SimulatedPatient(Recording):
    """The same seed gives the same samples, however they are read."""

    def __init__(
        self, scenario: str, *, seed: int | None = None, duration_s: float = math.inf, load_g: float = 0.0
    ) -> None:
        self.scenario = find_scenario(scenario).loaded(load_g)
        self._seed = np.random.SeedSequence(seed).entropy
        motion = [("acc", "m/s^2"), ("gyro", "deg/s")]
        streams = (
            _stream("imu", "IMU", IMU_HZ, [(f"{s}_{k}_{x}", u) for s in SIDES for k, u in motion for x in "xyz"]),
            _stream("emg", "EMG", MODEL_HZ, [(f"{s}_{m}", "uV") for s in SIDES for m in ("extensor", "flexor")]),
            _stream("eeg", "EEG", EEG_HZ, [(name, "uV") for name in self.scenario.electrodes]),
        )
        super().__init__(
            f"simulated patient: {scenario}" + f" with {load_g:g} g" * bool(load_g),
            streams,
            duration_s=duration_s,
            simulated=True,
        )
        self.settings = self.scenario.settings
        if duration_s < math.inf:
            self.sample_counts = {stream: math.ceil(duration_s * stream.rate_hz - 1e-6) for stream in streams}

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        copies = tee(self._blocks(), len(self.streams))
        return {stream: self._chunks(index, copies[index]) for index, stream in enumerate(self.streams)}

    def _chunks(self, index: int, blocks: Iterator[tuple[np.ndarray, ...]]) -> Iterator[Chunk]:
        stream, done = self.streams[index], 0
        for block in blocks:
            stamps = (done + np.arange(len(block[index]))) / stream.rate_hz
            inside = stamps < self.duration_s - 1e-9
            if not inside.any():
                return
            yield Chunk(stream, stamps[inside], block[index][inside].astype(np.float32))
            done += len(stamps)

    def _blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        rng, size = np.random.default_rng(self._seed), round(_BLOCK_S * MODEL_HZ)
        limbs = [Limb(hand, rng) for hand in self.scenario.hands]
        oscillators = [Oscillator(start) for start in self._both_sides(rng, (2,))]
        head = Head(self.scenario, rng)
        for number in count(-_SETTLING_BLOCKS):
            scenario = self.scenario
            hands, times = scenario.hands, (number * size + np.arange(size)) / MODEL_HZ
            central = [
                oscillator(noise, hand.tremor_hz, hand.steadiness_s)
                for oscillator, noise, hand in zip(oscillators, self._both_sides(rng, (size, 2)), hands, strict=True)
            ]
            emg, imu = zip(*(limbs[side].step(hands[side], central[side], times) for side in (0, 1)), strict=True)
            eeg = head.step(*central)
            if number >= 0:
                yield np.hstack(imu), np.hstack(emg), eeg

    def _both_sides(self, rng: np.random.Generator, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        left, own = rng.standard_normal((2, *shape))
        return left, self.scenario.shared * left + math.sqrt(1 - self.scenario.shared**2) * own
