"""Delsys Trigno Discover exports. Each column has its own rate, so a row is not one instant.

Three lines about the session are followed by a row of sensors, perhaps one of sensor modes, a row of channel labels,
and a row of rates unless the labels hold them. (EMGworks writes ordinary tables: see `tables.side_by_side`.)
"""

import re
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from acquire.channels.labels import describe, kind_of, split_unit
from acquire.errors import TremorscopeError, listing
from acquire.events import Channel
from acquire.recordings.base import Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions
from drivers.files.tables.body import parse_body
from drivers.files.tables.cells import is_number
from drivers.files.tables.layout import MOST_COLUMNS, Layout
from drivers.files.tables.text_file import read_lines, split_cells
from drivers.files.text_encoding import NAME_IT, CodePageGuess

_HEAD_LINES = 20
_SENSOR_ROW = 3
_FRAME_S = 0.0135
"""Trigno sends a whole number of samples in each frame, which gives the exact rate where the file rounds it."""
_RATE_ROUNDING_HZ = 1.0
"""Some versions write whole hertz."""
_DEFAULT_UNITS = {"emg": "mV", "acc": "g", "gyro": "deg/s"}
_TRAILING_RATE = re.compile(r"\(?(-?\d{1,9}(?:[.,]\d+)?) ?Hz\)?$")
_TRAILING_SERIAL_NUMBER = re.compile(r"\s?\(\d+\)$")


class _Header(NamedTuple):
    """The rows above the numbers, each with at least a cell for each column."""

    layout: Layout
    sensors: list[str]
    """A sensor is named above its first column only."""
    labels: list[str]
    rates: list[str]


def open_discover(path: Path, options: ReadOptions) -> Recording:
    """A stream for each rate that the file states. No single rate in `options` could stand in for those."""
    guess = CodePageGuess()
    with closing(read_lines(path, encoding=options.encoding, guess=guess)) as lines:
        head = list(islice(lines, _HEAD_LINES))
        header = _parse_header(path.name, head)
        table = parse_body(path.name, header.layout, head, lines)
    table.warnings += guess.warnings(path.name, NAME_IT)

    by_rate: dict[float, dict[int, Channel]] = defaultdict(dict)
    without_rate = []
    for column, channel in _channels_by_column(header).items():
        rate_hz = _exact_rate_hz(header.rates[column])
        if rate_hz is None:
            without_rate.append(channel.name)
        else:
            by_rate[rate_hz][column] = channel
    if not by_rate:
        raise TremorscopeError(f"{path.name} states no sampling rate for any column. Export it again with its header.")

    groups = [
        ColumnGroup(f"{rate_hz:.6g}Hz", table.rows, list(channels), tuple(channels.values()), rate_hz, sparse=True)
        for rate_hz, channels in by_rate.items()
    ]
    recording = MatrixRecording(path.name, groups)
    recording.warnings += table.warnings
    if without_rate:
        recording.warnings.append(f"{path.name}: {listing(without_rate)} have no fixed rate, and were left out.")
    return recording


def _parse_header(file_name: str, head: list[str]) -> _Header:
    delimiter = max(",;\t", key=head[0].count)
    rows = [split_cells(line, delimiter) for line in head]
    rows_with_numbers = (index for index in range(_SENSOR_ROW + 1, len(rows)) if any(map(is_number, rows[index])))
    first_data_row = next(rows_with_numbers, len(rows))
    header_rows = [row for row in rows[_SENSOR_ROW:first_data_row] if any(row) and not row[0].startswith("sensor mode")]
    if len(header_rows) not in (2, 3) or len(header_rows[1]) > MOST_COLUMNS:
        raise TremorscopeError(f"{file_name} lacks the rows of sensors and channels that Trigno Discover writes.")

    sensors, labels = header_rows[:2]
    rates = header_rows[-1]  # the labels again, if the rates have no row of their own
    padding = [""] * len(labels)
    layout = Layout(delimiter, width=len(labels), first_row=first_data_row, preamble=[])
    return _Header(layout, sensors + padding, labels, rates + padding)


def _channels_by_column(header: _Header) -> dict[int, Channel]:
    """The columns of samples. A sensor's name keeps its serial number only if another sensor has the same name."""
    name_counts = Counter(_without_serial_number(sensor) for sensor in header.sensors if sensor)
    channels = {}
    sensor = ""
    for column, label in enumerate(header.labels):
        sensor = header.sensors[column] or sensor
        if not label or "time series" in label.casefold():
            continue
        short_name = _without_serial_number(sensor)
        channels[column] = _channel(short_name if name_counts[short_name] == 1 else sensor, label)
    return channels


def _without_serial_number(sensor: str) -> str:
    return _TRAILING_SERIAL_NUMBER.sub("", sensor).strip()


def _channel(sensor: str, label: str) -> Channel:
    """The channel's own label tells its kind: a sensor that is named after a muscle has an accelerometer too."""
    name, unit = split_unit(_TRAILING_RATE.sub("", label).strip())
    labelled_kind = kind_of(name)
    if labelled_kind == "emg" and re.search("e[ck]g", sensor, re.IGNORECASE):
        kind = "other"  # an EMG sensor that records the heart
    elif labelled_kind:
        kind = labelled_kind
    else:
        kind = "force" if kind_of(sensor) == "force" else "other"
    unit = unit or _DEFAULT_UNITS.get(labelled_kind or "", "")
    channel = describe(f"{sensor} {name}", kind=kind, unit=unit)
    return replace(channel, kind=kind)  # `describe` would let the sensor's name override "other"


def _exact_rate_hz(cell: str) -> float | None:
    """The rate that a cell such as `1259 Hz` stands for, if it states a possible one."""
    match = _TRAILING_RATE.search(cell)
    if not match:
        return None
    stated_hz = float(match[1].replace(",", "."))
    if not 0 < stated_hz <= HIGHEST_RATE_HZ:
        return None
    samples_per_frame = round(stated_hz * _FRAME_S)
    framed_hz = samples_per_frame / _FRAME_S
    if samples_per_frame and abs(framed_hz - stated_hz) < _RATE_ROUNDING_HZ:
        return framed_hz
    return stated_hz
