"""OpenSignals text files, from BITalino and biosignalsplux: a JSON header, then raw counts."""

import json
import re
from typing import Any, NamedTuple

import numpy as np

from acquire.channels.labels import describe, kind_of
from acquire.errors import TremorscopeError
from acquire.events import Channel
from acquire.recordings.base import Recording
from drivers.files.matrix import Group, MatrixRecording, Spool, blocks
from drivers.files.read_options import ReadOptions
from drivers.files.tables.parser import Sheet
from drivers.files.vendors.sample_counter import SampleCounter
from drivers.serial.bitalino import to_physical

_PLUX_SPAN_UV = {"emg": 3e6 / 1000, "eeg": 3e6 / 40000}
_PLUX_ACC_SHARES = (28000 / 2**16, 38000 / 2**16)
"""Where a typical sensor reads -1 g and 1 g."""


class _Input(NamedTuple):
    column: int
    channel: Channel
    gain: float
    offset: float


def open_opensignals(sheet: Sheet, options: ReadOptions) -> Recording:
    inputs: list[_Input] = []
    try:
        header = json.loads(next(line for line in sheet.above if "{" in line).lstrip("# "))
        devices, width = sorted(header.values(), key=lambda device: device.get("position", 0)), 0
        for number, device in enumerate(devices, 1):
            inputs += _inputs(device, width, f"device{number}_" if len(devices) > 1 else "")
            width += len(device["column"])
        rate_hz = ReadOptions(options.rate_hz or float(devices[0]["sampling rate"])).rate_hz or 0.0
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise TremorscopeError(f"The OpenSignals header of {sheet.name} is damaged ({error!r}).") from None
    if not inputs or width > sheet.rows.shape[1]:
        raise TremorscopeError(f"{sheet.name} has {sheet.rows.shape[1]} columns, but its header describes {width}.")
    columns, channels, gains, offsets = zip(*inputs, strict=True)
    counter, rows = SampleCounter(sheet.rows[:4096][:, 0]), Spool(1 + len(inputs))
    for _, block in blocks(sheet.rows):
        rows.append(np.column_stack([counter.number(block[:, 0]), block[:, columns] * gains + offsets]))
    group = Group("opensignals", rows, range(1, rows.shape[1]), channels, rate_hz, 0, 1 / rate_hz)
    recording = MatrixRecording(sheet.name, [group])
    recording.warnings += sheet.warnings
    if any(channel.kind == "acc" for channel in channels):
        recording.warnings.append("The accelerometer is scaled by typical values, not by a calibration of its own.")
    return recording


def _inputs(device: dict[str, Any], first: int, prefix: str) -> list[_Input]:
    """The analogue inputs are a device's last columns."""
    sensors = [re.sub(r"bit(rev)?$", "", sensor.casefold()) for sensor in device["sensor"]]
    kinds = ["acc" if sensor == "xyz" else kind_of(sensor) or "other" for sensor in sensors]
    axes, inputs, count = iter("xyz" if kinds.count("acc") in (2, 3) else ""), [], len(sensors)
    if count > len(device["column"]):
        raise ValueError("more sensors than columns")
    described = zip(kinds, device["label"], device["resolution"][-count:], strict=True)
    for column, (kind, label, bits) in enumerate(described, first + len(device["column"]) - count):
        if not 0 < bits <= 32:
            raise ValueError(f"a resolution of {bits} bits")
        axis = next(axes, "") if kind == "acc" and re.fullmatch(r"(A|CH)\d+", label) else ""
        (zero, one), unit = _physical(np.array([0.0, 1.0]), kind, bits, "bitalino" in device["device"])
        channel = describe(prefix + (f"acc_{axis}" if axis else label), kind=kind, unit=unit)
        inputs.append(_Input(column, channel, one - zero, zero))
    return inputs


def _physical(counts: np.ndarray, kind: str, bits: int, is_bitalino: bool) -> tuple[np.ndarray, str]:
    if is_bitalino:
        return to_physical(counts, kind, bits)
    share, (low, high) = counts / 2**bits, _PLUX_ACC_SHARES
    if kind in _PLUX_SPAN_UV:
        return (share - 0.5) * _PLUX_SPAN_UV[kind], "uV"
    return (2 * (share - low) / (high - low) - 1, "g") if kind == "acc" else (counts, "counts")
