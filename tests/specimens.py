"""A small file of each format that we parse ourselves, and what must hold however it is damaged.

To add a specimen, write it in `write_specimens` and list it in `NAMES`.
"""

import contextlib
import json
import warnings

import numpy as np

import tremorscope
from acquire.events import Marker
from acquire.recordings.base import MARKERS
from drivers.arrays import from_arrays
from drivers.export import write_recording

EXPORTED_NAMES = ["a.edf", "a.bdf", "a.xdf", "a.csv"]
NAMES = [*EXPORTED_NAMES, "clock.txt", "openbci.txt", "signals.txt", "discover.csv", "works.csv", "a.vhdr", "a.vmrk"]
NAMES += ["labchart.txt", "vicon.csv", "devices.csv"]


def write_specimens(folder):
    """Write each of `NAMES` into the folder. All hold about five seconds of two channels at 50 Hz."""
    values = np.random.default_rng(0).integers(0, 1000, (250, 2))
    _write_exports(folder, values)
    _write_brainvision(folder, values)
    texts = {
        "clock.txt": _table_with_clock_times,
        "openbci.txt": _openbci,
        "signals.txt": _opensignals,
        "discover.csv": _trigno_discover,
        "works.csv": _emgworks,
        "labchart.txt": _labchart,
        "vicon.csv": _vicon,
        "devices.csv": _two_devices,
    }
    for name, make_lines in texts.items():
        (folder / name).write_text("".join(f"{line}\n" for line in make_lines(values)))


def use(path, analyse=True):
    """Describe and analyse the file. Anything but a result or our own error is a fault, and so is a warning."""
    with contextlib.suppress(tremorscope.TremorscopeError), warnings.catch_warnings():
        warnings.simplefilter("error")
        json.dumps(tremorscope.info(path), allow_nan=False)
        if analyse:
            tremorscope.analyze(path).to_json()


def _write_exports(folder, values):
    arrays = {"acc (g)": values[:, 0], "envelope": values[::2, 1]}
    recording = from_arrays(arrays, {"acc (g)": 50, "envelope": 25})
    recording.markers.append(Marker(MARKERS, 1.0, "rest", duration_s=2.0))
    for name in EXPORTED_NAMES:
        write_recording(recording, folder / name)


def _write_brainvision(folder, values):
    values.astype("<i2").tofile(folder / "a.eeg")
    (folder / "a.vmrk").write_text("Mk1=New Segment,,1,1,0\nMk2=Stimulus,S 1,50,100,0\n")
    (folder / "a.vhdr").write_text(
        "DataFile=a.eeg\nMarkerFile=a.vmrk\nNumberOfChannels=2\nSamplingInterval=20000\nBinaryFormat=INT_16\n"
        "Ch1=C3,,0.5,uV\nCh2=acc,,1,g\n"
    )


def _table_with_clock_times(values):
    yield from ("Visit", "Time;Acc X;Acc Y", ";g;g")
    for row, (x, y) in enumerate(values):
        yield f"12:00:{row / 50:06.3f};{x},5;{y}"


def _openbci(values):
    yield from ("%OpenBCI", "%Number of channels = 1", "%Sample Rate = 50 Hz")
    for row, (exg, acc_y) in enumerate(values):
        yield f"{row}, {exg}, 0, {acc_y}, 0"


def _opensignals(values):
    device = {
        "sensor": ["EMG", "ACC"],
        "column": ["nSeq", "A1", "A2"],
        "label": ["A1", "A2"],
        "resolution": [4, 10, 10],
        "device": "bitalino",
        "sampling rate": 50,
    }
    yield from ("# OpenSignals", f"# {json.dumps({'a': device})}", "# EndOfHeader")
    for row, (emg, acc) in enumerate(values):
        yield f"{row % 16}\t{emg}\t{acc}"


def _trigno_discover(values):
    yield from ("Application:, Trigno Discover", "Date:, 1", "Length:, 5")
    yield from ("Arm (1), ", "sensor mode: 5, ", "ACC X (G), GYRO X", "50 Hz, 40 Hz")
    for row, (acc, gyro) in enumerate(values):
        yield f"{acc}, {gyro if row < 200 else ''}"


def _emgworks(values):
    yield 'X[s],"A: ACC.X 1",X[s],"A: GYRO.X 1"'
    for row, (acc, gyro) in enumerate(values):
        yield f"{row / 50},{acc},{row / 40},{gyro}"


def _labchart(values):
    for start, block in ((0, values[:150]), (1, values[150:])):
        yield from ("Interval=\t20 ms", f"ExcelDateTime=\t4500{start}.5", "ChannelTitle=\tAcc\tEnvelope")
        yield from ("Range=\t10 V\t2 mV", "UnitName=\tg\t*")
        for row, (acc, envelope) in enumerate(block):
            yield f"{row / 50}\t{acc}\t{envelope}" + ("\t#* rest #1 tap" if row == 50 else "")


def _vicon(values):
    yield from ("Events", "50", "Subject,Context,Name,Time (s),Description", "A,Left,Raise,1.2,", "")
    yield from ("Devices", "50", ",,Wrist - Acc,", "Frame,Sub Frame,X,Y", ",,g,g")
    for row, (x, y) in enumerate(values, 11):
        yield f"{row},0,{x},{y}"


def _two_devices(values):
    yield "time,device,acc (g),marker"
    for row, (left, right) in enumerate(values):
        yield from (f"{row / 50},left,{left} g", f"{row / 50},right,{right} g" + (",rest" if row == 50 else ""))
