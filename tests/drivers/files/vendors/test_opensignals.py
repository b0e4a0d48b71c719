import json

import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import escape_formula, names, only_track, opened


def device(*sensors, bits=16, **entries):
    labels = [f"CH{number}" for number in range(1, len(sensors) + 1)]
    return {
        "device": "biosignalsplux",
        "sampling rate": 1000,
        "sensor": sensors,
        "column": ["nSeq", *labels],
        "label": labels,
        "resolution": [4] + [bits] * len(sensors),
        **entries,
    }


def opened_signals(tmp_path, devices, counts, **options):
    """Each row has these counts after its counter, which skips 10 and 11."""
    header = json.dumps(dict(enumerate(devices)))
    rows = [[number, *counts] for number in [*range(10), 12]]
    text = escape_formula("# OpenSignals Text File Format", f"# {header}", "# EndOfHeader", *rows, delimiter="\t")
    return opened(tmp_path / "a.txt", text, **options)


@pytest.mark.parametrize(
    ("described", "count", "kind", "unit", "value"),
    [
        (device("EMG"), 49152, "emg", "uV", 750),
        (device("EEG", bits=8), 64, "eeg", "uV", -18.75),
        (device("XYZ"), 35500, "acc", "g", 0.5),
        (device("RAW"), 123, "other", "counts", 123),
        (device("EMGBITREV", bits=10, device="bitalino_rev"), 768, "emg", "uV", 817.641229),
    ],
)
def test_counts_become_physical_units(tmp_path, described, count, kind, unit, value):
    recording = opened_signals(tmp_path, [described], [count])
    stream, times, values = only_track(recording)
    assert (stream.channels[0].kind, stream.channels[0].unit, values[0, 0]) == (kind, unit, pytest.approx(value))
    assert times[-2:] == pytest.approx([0.009, 0.012])
    assert len(recording.warnings) == (kind == "acc")


@pytest.mark.parametrize(
    ("described", "expected"),
    [
        (device("XYZ", "EMG", "XYZ"), ["acc_x", "CH2", "acc_y"]),
        (device("XYZ", "EMG", "EMG"), ["CH1", "CH2", "CH3"]),
        (device("XYZ", "XYZ", "XYZ", label=["wrist", "A2", "A3"]), ["wrist", "acc_x", "acc_y"]),
    ],
)
def test_several_unnamed_accelerometer_inputs_are_axes(tmp_path, described, expected):
    assert names(only_track(opened_signals(tmp_path, [described], [1, 2, 3])).stream) == expected


def test_devices_stand_side_by_side_in_the_order_of_their_positions(tmp_path):
    devices = [device("RAW", position=1, label=["second"]), device("RAW", position=0, label=["first"])]
    stream, _, values = only_track(opened_signals(tmp_path, devices, [11, 0, 22], rate_hz=500))
    assert (names(stream), values[0].tolist(), stream.rate_hz) == (["device1_first", "device2_second"], [11, 22], 500)


@pytest.mark.parametrize(
    ("described", "message"),
    [
        ({}, "is damaged"),
        (device("EMG", bits=33), "resolution of 33 bits"),
        (device("EMG", column=[]), "more sensors than columns"),
        (device("EMG", "EMG"), "2 columns, but its header describes 3"),
        (device("EMG") | {"sampling rate": 0}, "must be above 0"),
    ],
)
def test_a_header_that_does_not_fit_is_refused(tmp_path, described, message):
    with pytest.raises(TremorscopeError, match=message):
        opened_signals(tmp_path, [described], [1])
