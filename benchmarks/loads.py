"""The loads that the benchmarks share."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.simulate.catalogue import open_simulation
from tests.support import samples_of


class Load(NamedTuple):
    """The size of a stream."""

    channels: int
    rate_hz: int


LOADS = {"bedside": Load(10, 1000), "cortical": Load(74, 1000), "dense": Load(256, 2048)}
MUSCLES = 4
"""The last channels. We demodulate them and the peers do not, so agreement is checked on the others."""

_SIMULATED_S = 70


def labels(count: int) -> list[str]:
    """Names for so many channels: EEG, then two accelerometers, then the muscles."""
    motion = [f"{side}_acc_{axis}" for side in ("left", "right") for axis in "xyz"]
    muscles = [f"emg{index}" for index in range(MUSCLES)]
    eeg = [f"eeg{index}" for index in range(count - len(motion) - len(muscles))]
    return eeg + motion + muscles


def samples(count: int, rate_hz: float, seconds: float) -> np.ndarray:
    """(samples, channels) of noise with a shared part, so that the coherencies spread from 0 to 0.7."""
    rng = np.random.default_rng(0)
    length = round(rate_hz * seconds)
    shared = rng.standard_normal((length, 1), np.float32)
    own = rng.standard_normal((length, count), np.float32)
    weights = rng.uniform(0, 1.5, count).astype(np.float32)
    return shared * weights + own


class _Repeated:
    """Stands for a matrix of `length` rows in which `rows` come over and over, without its memory."""

    def __init__(self, rows: np.ndarray, length: int) -> None:
        self._rows = rows
        self._length = length
        self.shape = (length, rows.shape[1])

    def __getitem__(self, wanted: slice) -> np.ndarray:
        row_numbers = np.arange(*wanted.indices(self._length))
        return self._rows[row_numbers % len(self._rows)]


def cortical_patient(seconds: int) -> MatrixRecording:
    """64 EEG, 4 EMG and 6 accelerometer channels at 1000 Hz: 70 simulated seconds, over and over."""
    return _repeated_patient("cortical", "cortical", seconds, kinds=("acc", "emg", "eeg"))


def bedside_patient(seconds: int) -> MatrixRecording:
    """The same without the EEG."""
    return _repeated_patient("bedside", "parkinson", seconds, kinds=("acc", "emg"))


def _repeated_patient(name: str, scenario: str, seconds: int, kinds: tuple[str, ...]) -> MatrixRecording:
    load = LOADS[name]
    simulation = open_simulation(f"{scenario},seed=1", float(_SIMULATED_S))
    channels = []
    columns = []
    for stream, (_, values) in samples_of(simulation).items():
        kept = [index for index, channel in enumerate(stream.channels) if channel.kind in kinds]
        channels += [stream.channels[index] for index in kept]
        columns.append(signal.resample(values[:, kept], _SIMULATED_S * load.rate_hz))
    rows = _Repeated(np.hstack(columns), seconds * load.rate_hz)
    group = ColumnGroup(name, rows, range(load.channels), tuple(channels), float(load.rate_hz))
    return MatrixRecording(name, [group])
