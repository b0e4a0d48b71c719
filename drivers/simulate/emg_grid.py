"""A 13 × 5 grid of electrodes over a trembling muscle whose motor units' discharges are known."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from acquire.events import Stream
from drivers.simulate.filters import band_pass, low_pass
from drivers.simulate.motor_units import (
    ELECTRODE_COUNT,
    EMG_HZ,
    HALF_POTENTIAL_SAMPLES,
    MOTOR_UNIT_COUNT,
    PATTERNS,
    Burst,
    action_potentials,
    bursts,
)
from drivers.simulate.simulation import BLOCK_S, Simulation, simulated_stream

_BLOCK_SAMPLES = round(BLOCK_S * EMG_HZ)
_BUFFER_SAMPLES = 4 * _BLOCK_SAMPLES
"""Room for a block, and for the bursts after it that are drawn before it is known to be complete."""
_EMG_NOISE_UV = 8.0

_GYRO_HZ = 128.0
_GYRO_STRIDE = round(EMG_HZ / _GYRO_HZ)
_TWITCH_BAND_HZ = (3.0, 7.0)
"""The band of the neural drive that muscle and hand turn into rotation."""
_ROTATION_PER_DRIVE = 0.1
"""In °/s for each discharge a second."""
_ROTATION_AXIS = np.array([0.2, 0.97, 0.1])
_SWAY_EDGE_HZ = 3.0
_SWAY_DEG_S = 25
"""The standard deviation of the forearm's sway before its low-pass."""
_GYRO_NOISE_DEG_S = 0.1


class SimulatedGrid(Simulation):
    """The grid's EMG, gyroscopes on hand and forearm, and the true cumulative spike train as `true_drive`."""

    def __init__(self, pattern: str, *, seed: int | None, duration_s: float) -> None:
        """`pattern` names one of `PATTERNS`."""
        self.pattern = PATTERNS[pattern]
        super().__init__(f"hd-emg, {pattern} bursts", _streams(), seed, duration_s)
        self.settings = {"decompose": True}

    def discharges(self, duration_s: float) -> list[np.ndarray]:
        """Each motor unit's true discharges in the first `duration_s`, as sample numbers."""
        trains: list[list[int]] = [[] for _ in range(MOTOR_UNIT_COUNT)]
        for burst in self._bursts():
            if burst.complete_until_s > duration_s:
                break
            for discharge in burst.discharges:
                if discharge.sample < duration_s * EMG_HZ:
                    trains[discharge.motor_unit].append(discharge.sample)
        return [np.array(train) for train in trains]

    def blocks(self) -> Iterator[tuple[np.ndarray, ...]]:
        """Blocks of the streams `imu`, `grid` and `truth`."""
        rng = np.random.default_rng(self.seed)
        potentials = action_potentials(rng)
        gyroscopes = _Gyroscopes(rng)
        for clean_emg, drive in _muscle_blocks(self._bursts(), potentials):
            rotation = gyroscopes.step(drive)
            emg = clean_emg + rng.normal(0, _EMG_NOISE_UV, clean_emg.shape)
            yield rotation, emg, drive[:, np.newaxis]

    def _bursts(self) -> Iterator[Burst]:
        """The bursts have random numbers of their own, so that `discharges` can repeat them without the EMG."""
        return bursts(self.pattern, np.random.default_rng([self.seed, 1]))


def _muscle_blocks(coming_bursts: Iterator[Burst], potentials: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks of EMG without noise in µV, (samples, electrodes), and of the neural drive in 1/s, (samples,)."""
    emg = np.zeros((_BUFFER_SAMPLES, ELECTRODE_COUNT))
    drive = np.zeros(_BUFFER_SAMPLES)
    complete_until_s = 0.0
    for block_number in count():
        # An action potential just after the block reaches back into it.
        needed_until_s = (block_number + 1) * BLOCK_S + HALF_POTENTIAL_SAMPLES / EMG_HZ
        while complete_until_s < needed_until_s:
            burst = next(coming_bursts)
            complete_until_s = burst.complete_until_s
            for discharge in burst.discharges:
                middle = discharge.sample - block_number * _BLOCK_SAMPLES
                span = slice(middle - HALF_POTENTIAL_SAMPLES, middle + HALF_POTENTIAL_SAMPLES + 1)
                emg[span] += potentials[discharge.motor_unit]
                drive[middle] += EMG_HZ  # an impulse with an area of 1
        yield emg[:_BLOCK_SAMPLES], drive[:_BLOCK_SAMPLES]
        emg = np.pad(emg[_BLOCK_SAMPLES:], ((0, _BLOCK_SAMPLES), (0, 0)))
        drive = np.pad(drive[_BLOCK_SAMPLES:], (0, _BLOCK_SAMPLES))


class _Gyroscopes:
    """One on the forearm, which sways, and one on the hand, which also trembles."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._twitch_filter = band_pass(2, _TWITCH_BAND_HZ, EMG_HZ)
        self._sway_filter = low_pass(2, _SWAY_EDGE_HZ, _GYRO_HZ)

    def step(self, drive: np.ndarray) -> np.ndarray:
        """The next block in °/s, (samples, 6) with the hand's axes first, from the neural drive at `EMG_HZ`."""
        tremor = _ROTATION_PER_DRIVE * self._twitch_filter(drive)[::_GYRO_STRIDE]
        forearm = _SWAY_DEG_S * self._sway_filter(self._rng.standard_normal((len(tremor), 3)))
        hand = forearm + np.outer(tremor, _ROTATION_AXIS)
        rotation = np.hstack([hand, forearm])
        return rotation + self._rng.normal(0, _GYRO_NOISE_DEG_S, rotation.shape)


def _streams() -> tuple[Stream, ...]:
    gyro_labels = [f"{part}_gyro_{axis}" for part in ("hand", "forearm") for axis in "xyz"]
    electrode_labels = [f"emg{number}" for number in range(1, ELECTRODE_COUNT + 1)]
    return (
        simulated_stream("imu", "IMU", _GYRO_HZ, dict.fromkeys(gyro_labels, "deg/s")),
        simulated_stream("grid", "EMG", EMG_HZ, dict.fromkeys(electrode_labels, "uV")),
        simulated_stream("truth", "spikes", EMG_HZ, {"true_drive": "1/s"}),
    )
