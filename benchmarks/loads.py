"""The loads that the benchmarks share."""

import numpy as np
from scipy import signal

from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.simulate.catalogue import open_simulation
from tests.support import samples_of

LOADS = {"bedside": (10, 1000), "cortical": (74, 1000), "dense": (256, 2048)}
MUSCLES = 4
"""The last channels. We demodulate them and the peers do not, so agreement is checked on the others."""


def labels(count):
    motion = [f"{side}_acc_{axis}" for side in ("left", "right") for axis in "xyz"]
    return [*(f"eeg{k}" for k in range(count - 6 - MUSCLES)), *motion, *(f"emg{k}" for k in range(MUSCLES))]


def samples(count, rate_hz, seconds):
    """Noise with a shared part, so that the coherencies spread from 0 to 0.7."""
    rng = np.random.default_rng(0)
    shared = rng.standard_normal((round(rate_hz * seconds), 1), np.float32)
    own = rng.standard_normal((len(shared), count), np.float32)
    return shared * rng.uniform(0, 1.5, count).astype(np.float32) + own


class _Repeated:
    def __init__(self, rows, count):
        self._rows, self.shape = rows, (count, rows.shape[1])

    def __getitem__(self, rows):
        return self._rows[np.arange(*rows.indices(self.shape[0])) % len(self._rows)]


def cortical_patient(seconds):
    """64 EEG, 4 EMG and 6 accelerometer channels at 1000 Hz: 70 simulated seconds, over and over."""
    channels, columns = [], []
    for stream, (_, values) in samples_of(open_simulation("cortical,seed=1", 70.0)).items():
        kept = [k for k, channel in enumerate(stream.channels) if channel.kind != "gyro"]
        channels += [stream.channels[k] for k in kept]
        columns.append(signal.resample(values[:, kept], 70_000))
    rows = _Repeated(np.hstack(columns), 1000 * seconds)
    return MatrixRecording("cortical", [ColumnGroup("cortical", rows, range(74), tuple(channels), 1000.0)])
