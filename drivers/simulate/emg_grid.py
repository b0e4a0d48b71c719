"""A 13 × 5 grid of electrodes over a trembling muscle whose motor units' discharges are known."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from drivers.simulate.filters import butterworth
from drivers.simulate.simulation import BLOCK_S, Simulation, simulated_stream

EMG_HZ = 2048.0
GYRO_HZ = 128.0
_UNITS = 24
_PITCH_MM = 8.0
_WANDER = 0.015
"""Of a period, from one beat to the next: no tremor keeps time for ever."""
_HALF = 40
"""Samples from the middle of an action potential to its end."""
_SHORTEST_INTERVAL_S = 0.014


@dataclass(frozen=True)
class BurstPattern:
    tremor_hz: float
    width: float
    """As a share of the period."""
    interval_cv: float


PATTERNS = {"short": BurstPattern(5.2, 0.25, 0.04), "long": BurstPattern(5.9, 0.6, 0.16)}


def _action_potentials(rng: np.random.Generator) -> np.ndarray:
    """(units, samples, 64 electrodes): waves that run both ways from an end plate, and fade with distance."""
    along, across = (_PITCH_MM * index.ravel()[1:] for index in np.indices((5, 13))[::-1])
    times_ms = 1000 * np.arange(-_HALF, _HALF + 1)[:, None] / EMG_HZ
    shapes = []
    for _ in range(_UNITS):
        end_plate, place, depth = rng.uniform(25, 70), rng.uniform(-6, 38), rng.uniform(4, 12)
        distance = np.hypot(across - place, depth)
        phase = (times_ms + 4 - np.abs(along - end_plate) / rng.uniform(3, 5.5)) / (
            rng.uniform(0.7, 1.1) + 0.05 * distance
        )
        size = (
            rng.uniform(0.6, 1.5) * 3000 * distance**-1.5 * np.exp(-(((along - end_plate) / rng.uniform(35, 60)) ** 2))
        )
        shapes.append(size * (phase**2 - 1 + rng.uniform(-0.8, 0.8) * phase) * np.exp(-(phase**2) / 2))
    return np.array(shapes)


class SimulatedGrid(Simulation):
    """With gyroscopes on hand and forearm, and the true cumulative spike train as `true_drive`."""

    def __init__(self, pattern: str, *, seed: int | None, duration_s: float) -> None:
        self.pattern = PATTERNS[pattern]
        streams = (
            simulated_stream(
                "imu", "IMU", GYRO_HZ, [(f"{part}_gyro_{x}", "deg/s") for part in ("hand", "forearm") for x in "xyz"]
            ),
            simulated_stream("grid", "EMG", EMG_HZ, [(f"emg{number}", "uV") for number in range(1, 65)]),
            simulated_stream("truth", "spikes", EMG_HZ, [("true_drive", "1/s")]),
        )
        super().__init__(f"hd-emg, {pattern} bursts", streams, seed, duration_s)
        self.settings = {"decompose": True}

    def discharges(self, duration_s: float) -> list[np.ndarray]:
        """Each unit's true discharges, as sample numbers."""
        trains: list[list[int]] = [[] for _ in range(_UNITS)]
        for start_s, spikes in self._bursts():
            if start_s > duration_s:
                break
            for unit, sample in spikes:
                trains[unit] += [sample] * (sample < duration_s * EMG_HZ)
        return [np.array(train) for train in trains]

    def _bursts(self) -> Iterator[tuple[float, list[tuple[int, int]]]]:
        """A time before which no later burst has a discharge, and (unit, sample) for each of this one's."""
        rng, pattern = np.random.default_rng([self.seed, 1]), self.pattern
        period_s, last_s = 1 / pattern.tremor_hz, np.full(_UNITS, -1.0)
        eagerness = np.linspace(1.1, 0.4, _UNITS) * (1 + 2 * pattern.width)
        beat = 2.0
        while True:
            beat += rng.normal(1, _WANDER)
            centre_s = period_s * (beat + np.clip(rng.normal(0, pattern.interval_cv / np.sqrt(2)), -0.5, 0.5))
            spikes = []
            for unit, wanted in enumerate(np.floor(eagerness + rng.random(_UNITS)).astype(int)):
                for time_s in np.sort(centre_s + pattern.width * period_s * rng.uniform(-0.5, 0.5, wanted)):
                    if time_s - last_s[unit] >= _SHORTEST_INTERVAL_S:
                        last_s[unit] = time_s
                        spikes.append((unit, round(time_s * EMG_HZ)))
            yield period_s * (beat - 1), spikes

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        rng, size, bursts = np.random.default_rng(self.seed), round(BLOCK_S * EMG_HZ), self._bursts()
        shapes, every = _action_potentials(rng), round(EMG_HZ / GYRO_HZ)
        twitch, sway = butterworth(2, (3.0, 7.0), EMG_HZ), butterworth(2, 3.0, GYRO_HZ)
        emg, drive, reached_s = np.zeros((4 * size, 64)), np.zeros(4 * size), 0.0
        for number in count():
            while reached_s < (number + 1) * BLOCK_S + _HALF / EMG_HZ:
                reached_s, spikes = next(bursts)
                for unit, sample in spikes:
                    at = sample - number * size
                    emg[at - _HALF : at + _HALF + 1] += shapes[unit]
                    drive[at] += EMG_HZ
            forearm = 25 * sway(rng.standard_normal((size // every, 3)))
            hand = forearm + np.outer(0.1 * twitch(drive[:size])[::every], [0.2, 0.97, 0.1])
            gyros = np.hstack([hand, forearm]) + rng.normal(0, 0.1, (len(hand), 6))
            yield gyros, emg[:size] + rng.normal(0, 8.0, (size, 64)), drive[:size, None]
            emg, drive = np.pad(emg[size:], ((0, size), (0, 0))), np.pad(drive[size:], (0, size))
