"""A small file of each format that we parse ourselves, and what must hold however it is damaged."""

import contextlib
import json
import warnings

import numpy as np

import tremorscope
from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from drivers.export import write_recording

NAMES = [
    "a.edf",
    "a.bdf",
    "a.xdf",
    "a.csv",
    "clock.txt",
    "openbci.txt",
    "signals.txt",
    "discover.csv",
    "works.csv",
    "a.vhdr",
    "a.vmrk",
]


def write_specimens(folder):
    values = np.random.default_rng(0).integers(0, 1000, (250, 2))
    recording = from_arrays({"acc (g)": values[:, 0], "envelope": values[::2, 1]}, {"acc (g)": 50, "envelope": 25})
    recording.markers.append(Marker(MARKERS, 1.0, "rest", duration_s=2.0))
    for name in NAMES[:4]:
        write_recording(recording, folder / name)
    device = {
        "sensor": ["EMG", "ACC"],
        "column": ["nSeq", "A1", "A2"],
        "label": ["A1", "A2"],
        "resolution": [4, 10, 10],
    }
    header = json.dumps({"a": {**device, "device": "bitalino", "sampling rate": 50}})
    layouts = {
        "clock.txt": ("Visit\nTime;Acc X;Acc Y\n;g;g\n", lambda k, a, b: f"12:00:{k / 50:06.3f};{a},5;{b}"),
        "openbci.txt": (
            "%OpenBCI\n%Number of channels = 1\n%Sample Rate = 50 Hz\n",
            lambda k, a, b: f"{k}, {a}, 0, {b}, 0",
        ),
        "signals.txt": (f"# OpenSignals\n# {header}\n# EndOfHeader\n", lambda k, a, b: f"{k % 16}\t{a}\t{b}"),
        "discover.csv": (
            "Application:, Trigno Discover\nDate:, 1\nLength:, 5\nArm (1), \nsensor mode: "
            "5, \nACC X (G), GYRO X\n50 Hz, 40 Hz\n",
            lambda k, a, b: f"{a}, {b if k < 200 else ''}",
        ),
        "works.csv": ('X[s],"A: ACC.X 1",X[s],"A: GYRO.X 1"\n', lambda k, a, b: f"{k / 50},{a},{k / 40},{b}"),
    }
    for name, (head, row) in layouts.items():
        (folder / name).write_text(head + "".join(row(k, *pair) + "\n" for k, pair in enumerate(values)))
    values.astype("<i2").tofile(folder / "a.eeg")
    (folder / "a.vmrk").write_text("Mk1=New Segment,,1,1,0\nMk2=Stimulus,S 1,50,100,0\n")
    (folder / "a.vhdr").write_text(
        "DataFile=a.eeg\nMarkerFile=a.vmrk\nNumberOfChannels=2\nSamplingInterval=20000\nBinaryFormat=INT_16\n"
        "Ch1=C3,,0.5,uV\nCh2=acc,,1,g\n"
    )


def use(path, analyse=True):
    """Anything but a result or our own error is a fault."""
    with contextlib.suppress(tremorscope.TremorscopeError), warnings.catch_warnings():
        warnings.simplefilter("error")
        json.dumps(tremorscope.info(path), allow_nan=False)
        if analyse:
            tremorscope.analyze(path).to_json()
