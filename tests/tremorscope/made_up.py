"""Small recordings with a known truth, which are quick to analyse."""

import numpy as np

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from tests.support import sine, write_table

RATE_HZ = 100


def hand_signals(duration_s=20):
    """An accelerometer and a force sensor that share a tremor of 5.3 Hz and amplitude 1."""
    times = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    noise = np.random.default_rng(0).normal(0, 0.3, (2, len(times)))
    return {"acc_g": sine(times) + noise[0], "force_N": sine(times, lag_s=0.02) + noise[1]}


def hand_recording(duration_s=20, markers=None):
    """Those signals as a recording. `markers` are texts by their time."""
    recording = from_arrays(hand_signals(duration_s), RATE_HZ)
    recording.name = "hand"
    recording.markers = [Marker(MARKERS, time_s, text) for time_s, text in (markers or {}).items()]
    return recording


def hand_table(path, duration_s=20, *, timed=True):
    """Those signals as a CSV file."""
    columns = hand_signals(duration_s)
    if timed:
        columns = {"time": np.arange(len(columns["acc_g"])) / RATE_HZ, **columns}
    return write_table(path, columns)


def marked_table(path):
    """12 s of the accelerometer as a CSV file, with `rest` from 0 s on and `posture` from 5 s on."""
    markers = {0: "rest", 5 * RATE_HZ: "posture"}
    samples = hand_signals(12)["acc_g"]
    rows = [f"{index / RATE_HZ},{value},{markers.get(index, '')}" for index, value in enumerate(samples)]
    path.write_text("\n".join(["time,acc_g,marker", *rows]))
    return path
