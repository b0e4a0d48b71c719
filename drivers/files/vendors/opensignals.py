"""OpenSignals text files, from BITalino and biosignalsplux: a JSON header, then raw counts."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from acquire.channels.labels import describe, kind_of
from acquire.errors import TremorscopeError
from acquire.events import Channel
from acquire.recordings.base import Recording
from drivers.bitalino_sensors import to_physical
from drivers.files.matrix import MatrixRecording
from drivers.files.read_options import ReadOptions, check_rate
from drivers.files.sample_counter import NumberedSamples
from drivers.files.tables.parser import read_table

_DeviceJson = dict[str, Any]
"""One device's entry in the header, unchecked. Whatever is wrong with it shows as one of `_HEADER_ERRORS`."""
_HEADER_ERRORS = (StopIteration, ValueError, LookupError, TypeError, AttributeError, RecursionError)

_MOST_BITS = 32
_PLUX_SPAN_UV = {"emg": 3e6 / 1000, "eeg": 3e6 / 40000}
"""The converter's 3 V over the sensor's gain."""
_PLUX_MINUS_G_SHARE = 28000 / 2**16
_PLUX_PLUS_G_SHARE = 38000 / 2**16
"""Where in the converter's range a typical accelerometer reads -1 g and 1 g."""
_DEFAULT_LABEL = re.compile(r"(A|CH)\d+")


class _Input(NamedTuple):
    """An analogue input: physical = counts · gain + offset."""

    column: int
    channel: Channel
    gain: float
    offset: float


class _Header(NamedTuple):
    """What the header says of all devices together."""

    inputs: list[_Input]
    width: int
    """The number of columns, with counters and digital inputs."""
    rate_hz: float


def open_opensignals(path: Path, options: ReadOptions) -> Recording:
    """The analogue inputs of all devices as one stream, timed by the first device's counter."""
    table = read_table(path, options.encoding)
    try:
        header = _parse_header(table.preamble, options.rate_hz)
    except _HEADER_ERRORS as error:
        raise TremorscopeError(f"The OpenSignals header of {table.name} is damaged ({error!r}).") from None
    check_rate(header.rate_hz)
    if not header.inputs or header.width > table.width:
        raise TremorscopeError(f"{table.name} has {table.width} columns, but its header describes {header.width}.")

    columns, channels, gains, offsets = zip(*header.inputs, strict=True)
    samples = NumberedSamples(table.rows, len(channels), lambda block, _: block[:, columns] * gains + offsets)
    recording = MatrixRecording(table.name, [samples.group("opensignals", channels, header.rate_hz)])
    recording.warnings += table.warnings
    if any(channel.kind == "acc" for channel in channels):
        recording.warnings.append("The accelerometer is scaled by typical values, not by a calibration of its own.")
    return recording


def _parse_header(preamble: list[str], users_rate_hz: float | None) -> _Header:
    """The header is one line of JSON with an entry for each device. The devices' columns stand side by side."""
    json_line = next(line for line in preamble if "{" in line)
    by_address = json.loads(json_line.lstrip("# "))
    devices = sorted(by_address.values(), key=lambda device: device.get("position", 0))
    inputs = []
    width = 0
    for number, device in enumerate(devices, 1):
        prefix = f"device{number}_" if len(devices) > 1 else ""
        inputs += _inputs_of(device, first_column=width, label_prefix=prefix)
        width += len(device["column"])
    return _Header(inputs, width, users_rate_hz or float(devices[0]["sampling rate"]))


def _inputs_of(device: _DeviceJson, first_column: int, label_prefix: str) -> list[_Input]:
    """A device's analogue inputs, which are its last columns."""
    kinds = [_kind_of_sensor(sensor) for sensor in device["sensor"]]
    other_columns = len(device["column"]) - len(kinds)
    if other_columns < 0:
        raise ValueError("more sensors than columns")
    # Two or three accelerometer inputs are the axes of one sensor, unless the user has named them.
    axis_labels = ["acc_x", "acc_y", "acc_z"] if kinds.count("acc") in (2, 3) else []

    inputs = []
    described = zip(kinds, device["label"], device["resolution"][-len(kinds) :], strict=True)
    for column, (kind, label, bits) in enumerate(described, first_column + other_columns):
        if not 0 < bits <= _MOST_BITS:
            raise ValueError(f"a resolution of {bits} bits")
        if kind == "acc" and _DEFAULT_LABEL.fullmatch(label) and axis_labels:
            label = axis_labels.pop(0)
        transfer = to_physical if "bitalino" in device["device"] else _plux_to_physical
        (at_zero, at_one), unit = transfer(np.array([0.0, 1.0]), kind, bits)
        channel = describe(label_prefix + label, kind=kind, unit=unit)
        inputs.append(_Input(column, channel, gain=at_one - at_zero, offset=at_zero))
    return inputs


def _kind_of_sensor(sensor: str) -> str:
    """The kind for a name such as `EMG`, BITalino's `EMGBITREV`, or `XYZ` for an accelerometer."""
    name = re.sub(r"bit(rev)?$", "", sensor.casefold())
    if name == "xyz":
        return "acc"
    return kind_of(name) or "other"


def _plux_to_physical(counts: np.ndarray, kind: str, bits: int) -> tuple[np.ndarray, str]:
    """The transfer functions of biosignalsplux: the values, and their unit. Other sensors stay in counts."""
    share = counts / 2**bits
    if kind in _PLUX_SPAN_UV:
        return (share - 0.5) * _PLUX_SPAN_UV[kind], "uV"
    if kind == "acc":
        return 2 * (share - _PLUX_MINUS_G_SHARE) / (_PLUX_PLUS_G_SHARE - _PLUX_MINUS_G_SHARE) - 1, "g"
    return counts, "counts"
