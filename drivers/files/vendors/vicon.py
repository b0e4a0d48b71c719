"""Vicon Nexus's CSV export: sections such as `Devices` and `Trajectories`, which all begin at the same frame.

A section has five lines above its samples: its name, its rate, what each group of columns belongs to, the columns'
components, and their units. Its first two columns count frames. An empty line ends it.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, takewhile, zip_longest
from pathlib import Path

import numpy as np

from acquire.channels.labels import describe, kind_of
from acquire.errors import TremorscopeError
from acquire.events import Channel, Marker
from acquire.recordings.base import MARKERS, Recording
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions, check_rate
from drivers.files.rows import Rows, Spool, blocks
from drivers.files.tables.body import parse_samples
from drivers.files.tables.cells import is_number, to_number
from drivers.files.tables.text_file import read_lines, split_cells
from drivers.files.text_encoding import NAME_IT, CodePageGuess

_FRAME_COLUMNS = 2
_EARLY_ROWS = 1000
_AXIS = re.compile(r"(?P<quantity>[FMCRT]?|(?:IM )?(?:ACC|GYRO?|MAG) ?)(?P<axis>[XYZ]) ?\d*", re.IGNORECASE)
"""Of a force, a moment, a centre of pressure, a rotation or a translation; or of an IMU, as in `ACCX1`."""
_DELIMITERS = "\t;,"


def open_vicon(path: Path, options: ReadOptions) -> Recording:
    """A stream for each section of samples, and the events as markers. The file states its own rates."""
    guess = CodePageGuess()
    lines = read_lines(path, encoding=options.encoding, guess=guess)
    groups = []
    events: list[list[str]] = []
    warnings: list[str] = []
    for title in filter(_is_filled, lines):
        name = re.split(f"[{_DELIMITERS}]", title)[0].strip()
        section = takewhile(_is_filled, lines)
        if name == "Events":
            events = [split_cells(line, _delimiter_of(line)) for line in section]
        else:
            groups.append(_read_section(path.name, name, section, warnings))
    if not groups:
        raise TremorscopeError(f"{path.name} holds no section of samples.")

    recording = MatrixRecording(path.name, groups)
    recording.markers += _markers(events, groups[0])
    recording.warnings += [*warnings, *guess.warnings(path.name, NAME_IT)]
    return recording


def _is_filled(line: str) -> bool:
    return bool(line.strip(f"{_DELIMITERS} \n"))


def _delimiter_of(line: str) -> str:
    return next((delimiter for delimiter in _DELIMITERS if delimiter in line), ",")


def _read_section(file_name: str, name: str, lines: Iterator[str], warnings: list[str]) -> ColumnGroup:
    head = list(islice(lines, 4))
    delimiter = _delimiter_of(head[2]) if len(head) == 4 else ","
    rows = [split_cells(line, delimiter) for line in head]
    if len(rows) < 4 or not is_number(rows[0][0]) or not any(rows[2][_FRAME_COLUMNS:]):
        raise TremorscopeError(f'The section "{name}" of {file_name} lacks its rate, names or units.')
    (rate, *_), owners, components, units = rows
    rate_hz = to_number(rate, decimal_comma="," in rate)
    check_rate(rate_hz)
    while not components[-1]:
        components.pop()

    channels = _channels(owners, components, units)
    if name != "Devices":  # places on the body, whose names tell no kind
        channels = [replace(channel, kind="other") for channel in channels]
    table = parse_samples(file_name, lines, delimiter, len(components))
    warnings += table.warnings
    columns = range(_FRAME_COLUMNS, len(components))
    return ColumnGroup(
        name, _numbered(table.rows), columns, tuple(channels), rate_hz, time_column=1, time_unit_s=1 / rate_hz
    )


def _numbered(rows: Rows) -> Spool:
    """The rows with their sample number in place of the subframe's, so that missing frames leave a gap."""
    numbered = Spool(rows.shape[1])
    if rows.shape[0]:
        early = np.nan_to_num(rows[:_EARLY_ROWS])
        per_frame = early[:, 1].max() + 1
        for _, block in blocks(rows):
            with np.errstate(invalid="ignore", over="ignore"):
                numbers = (block[:, 0] - early[0, 0]) * per_frame + block[:, 1]
            numbered.append(np.column_stack([block[:, 0], numbers, block[:, _FRAME_COLUMNS:]]))
    return numbered


def _channels(owners: list[str], components: list[str], units: list[str]) -> list[Channel]:
    """An owner, such as `Delsys - Right biceps`, stands above the first of its columns only."""
    channels = []
    owner = ""
    for stated_owner, component, unit in list(zip_longest(owners, components, units, fillvalue=""))[
        _FRAME_COLUMNS : len(components)
    ]:
        owner = stated_owner or owner
        device, _, part = owner.rpartition(" - ")
        axis = _AXIS.fullmatch(component)
        if axis:
            label = f"{owner} {axis['quantity']} {axis['axis'].upper()}"
        elif kind_of(component) and not stated_owner:
            label = component
        else:
            label = f"{part} {component}"
        channels.append(describe(" ".join(label.split()), unit=unit, stream_type=device))
    return channels


def _markers(events: list[list[str]], first: ColumnGroup) -> list[Marker]:
    """The events' rows have a subject, a context, a name and a time, which counts from frame 1."""
    if not (events and is_number(events[0][0]) and first.rows.shape[0]):
        return []
    frame_hz = to_number(events[0][0], decimal_comma=False) or 1.0
    start_s = (float(first.rows[:1][0, 0]) - 1) / frame_hz
    markers = []
    for _, context, name, time, *_ in (row for row in events if len(row) > 3 and is_number(row[3])):
        text = name if context in ("", "General") else f"{context} {name}"
        markers.append(Marker(MARKERS, to_number(time, decimal_comma="," in time) - start_s, text))
    return markers
