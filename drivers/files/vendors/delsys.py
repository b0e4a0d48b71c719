"""Delsys Trigno Discover exports. Each column has its own rate, so a row is not one instant."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from acquire.channels.labels import describe, kind_of, split_unit
from acquire.errors import TremorscopeError, listing
from acquire.events import Channel
from acquire.recordings.base import Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ, MOST_CHANNELS
from drivers.files.matrix import Group, MatrixRecording
from drivers.files.tables.cells import is_number
from drivers.files.tables.parser import read_body
from drivers.files.tables.text_file import split

_FRAME_S = 0.0135
"""Trigno sends a whole number of samples in each frame, which gives the exact rate where the file rounds it."""
_UNITS = {"emg": "mV", "acc": "g", "gyro": "deg/s"}
_RATE = re.compile(r"\(?(-?\d{1,9}(?:[.,]\d+)?) ?Hz\)?$")


def open_discover(name: str, lines: Iterator[str]) -> Recording:
    head = list(islice(lines, 20))
    delimiter = max(",;\t", key="".join(head[:1]).count)
    rows = [split(line, delimiter) for line in head]
    first = next((k for k in range(4, len(rows)) if any(map(is_number, rows[k]))), len(rows))
    header = [row for row in rows[3:first] if any(row) and not row[0].startswith("sensor mode")]
    if len(header) not in (2, 3) or len(header[1]) > 2 * MOST_CHANNELS:
        raise TremorscopeError(f"{name} lacks the rows of sensors and channels that Trigno Discover writes.")
    labels = header[1]
    sensors, rates = (row + [""] * len(labels) for row in (header[0], header[-1]))
    sheet = read_body(name, [], delimiter, len(labels), head[first:], chain(head[first:], lines), first)
    short = Counter(_without_serial(sensor) for sensor in sensors if sensor)
    by_rate: dict[float, dict[int, Channel]] = defaultdict(dict)
    sensor, skipped = "", []
    for column, label in enumerate(labels):
        sensor = sensors[column] or sensor
        if not label or "time series" in label.casefold():
            continue
        stated = _RATE.search(rates[column])
        channel = _channel(_without_serial(sensor) if short[_without_serial(sensor)] == 1 else sensor, label)
        if stated and 0 < (rate_hz := float(stated[1].replace(",", "."))) <= HIGHEST_RATE_HZ:
            exact_hz = round(rate_hz * _FRAME_S) / _FRAME_S
            by_rate[exact_hz if exact_hz and abs(exact_hz - rate_hz) < 1 else rate_hz][column] = channel
        else:
            skipped.append(channel.name)
    if not by_rate:
        raise TremorscopeError(f"{name} states no sampling rate for any column. Export it again with its header.")
    groups = [
        Group(f"{rate_hz:.6g}Hz", sheet.rows, list(channels), tuple(channels.values()), rate_hz, sparse=True)
        for rate_hz, channels in by_rate.items()
    ]
    recording = MatrixRecording(name, groups)
    recording.warnings += sheet.warnings
    if skipped:
        recording.warnings.append(f"{name}: {listing(skipped)} have no fixed rate, and were left out.")
    return recording


def _without_serial(sensor: str) -> str:
    return re.sub(r"\s?\(\d+\)$", "", sensor).strip()


def _channel(sensor: str, label: str) -> Channel:
    """The channel's own label tells its kind: a sensor that is named after a muscle has an accelerometer too."""
    own, unit = split_unit(_RATE.sub("", label).strip())
    kind = kind_of(own) or ("force" if kind_of(sensor) == "force" else "other")
    if kind == "emg" and re.search("e[ck]g", sensor, re.IGNORECASE):
        kind = "other"
    channel = describe(f"{sensor} {own}", kind=kind, unit=unit or _UNITS.get(kind_of(own) or "", ""))
    return replace(channel, kind=kind)
