"""LabChart's text export: blocks of tab-delimited samples, each under a header of `Key=` lines.

A line may begin with its time and end with comments, each after `#` and a channel's number or `*`.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, groupby, islice
from pathlib import Path
from typing import NamedTuple

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Channel, Marker
from acquire.recordings.base import MARKERS, Recording
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions, check_rate
from drivers.files.rows import Spool, blocks
from drivers.files.tables.body import parse_samples
from drivers.files.tables.column_roles import time_unit_s
from drivers.files.tables.text_file import read_lines
from drivers.files.text_encoding import NAME_IT, CodePageGuess

_HEADER_LINE = re.compile(r"([A-Za-z]+)=\t?(.*)")
_QUANTITY = re.compile(r"\s*([\d.,]+(?:[eE][+-]?\d+)?)\s*(.*)")
_COMMENT = re.compile(r"(?:^|\s)#(?:\*|\d+) ?")
_UNCONVERTED = "*"
"""In place of a unit: the values are in that of the channel's range."""
_SECONDS = re.compile(r"-?\d{1,9}(\.\d+)?")
_LINES_FOR_WIDTH = 200
_LEAST_GAP_S = 0.15
"""A smaller step in the stated times may be their rounding."""
_DAY_S = 86400
_SHORTEST_PAUSE_S = 1.0
_LONGEST_PAUSE_S = 10.0
"""Blocks may be hours apart, and analysing the emptiness between them would only take time and memory."""

Header = dict[str, list[str]]


class _Setup(NamedTuple):
    """Blocks that agree in this are one stream."""

    rate_hz: float
    channels: tuple[Channel, ...]


@dataclass
class _Contents:
    """What has been read so far."""

    name: str
    rows: dict[_Setup, Spool] = field(default_factory=dict)
    """Each (samples, 1 + channels), with the time first."""
    markers: list[Marker] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    starts_s: list[float] = field(default_factory=list)
    end_s: float = 0.0
    stated_end_s: float | None = None
    """By the file's own dates."""

    def add_block(self, header: Header, lines: Iterator[str]) -> None:
        """Read the samples and comments of the next block."""
        setup = _setup_of(header, self.name)
        stated_start_s = _stated_start_s(header)
        start_s = self.end_s + self._pause_s(stated_start_s) if self.starts_s else 0.0
        self.starts_s.append(start_s)

        width = 1 + len(setup.channels)
        table = parse_samples(self.name, self._timed_lines(lines, header, setup, start_s), "\t", width)
        spool = self.rows.setdefault(setup, Spool(width))
        for _, rows in blocks(table.rows):
            spool.append(rows)
        self.warnings += table.warnings
        self.stated_end_s = None if stated_start_s is None else stated_start_s + self.end_s - start_s

    def _pause_s(self, stated_start_s: float | None) -> float:
        if stated_start_s is None or self.stated_end_s is None:
            return _LONGEST_PAUSE_S
        return min(max(stated_start_s - self.stated_end_s, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S)

    def _timed_lines(self, lines: Iterator[str], header: Header, setup: _Setup, start_s: float) -> Iterator[str]:
        """The lines with our time in place of any time and date of theirs, and without their comments."""
        first_lines = list(islice(lines, _LINES_FOR_WIDTH))
        widest = max(len(_COMMENT.split(line.rstrip("\n"))[0].split("\t")) for line in first_lines)
        has_date = any(header.get("DateFormat", []))
        leading_count = min(max(widest - len(setup.channels), 0), 1 + has_date)

        number = -1
        stated_before_s = math.inf
        for line in chain(first_lines, lines):
            values, *comments = _COMMENT.split(line.rstrip("\n"))
            cells = values.replace(",", ".").split("\t")
            stated_s = next((float(cell) for cell in cells[:leading_count] if _SECONDS.fullmatch(cell)), math.inf)
            periods = (stated_s - stated_before_s) * setup.rate_hz
            number += round(periods) if max(1.5, _LEAST_GAP_S * setup.rate_hz) < periods < math.inf else 1
            stated_before_s = stated_s

            self.end_s = start_s + (number + 1) / setup.rate_hz
            time_s = start_s + number / setup.rate_hz
            self.markers += [Marker(MARKERS, time_s, comment.strip() or "comment") for comment in comments]
            yield "\t".join([repr(time_s), *cells[leading_count:]]) + "\n" * line.endswith("\n")


def open_labchart(path: Path, options: ReadOptions) -> Recording:
    """The blocks one after the other, with a gap and a marker at each new one. The file states its own rate."""
    contents = _Contents(path.name)
    guess = CodePageGuess()
    lines = (line for line in read_lines(path, encoding=options.encoding, guess=guess) if line.strip())
    header: Header = {}
    for is_header, part in groupby(lines, key=lambda line: bool(_HEADER_LINE.match(line))):
        if is_header:
            header = {key: values.split("\t") for line in part for key, values in _HEADER_LINE.findall(line)[:1]}
        else:
            contents.add_block(header, part)
    if not contents.rows:
        raise TremorscopeError(f"{path.name} holds no rows of numbers, so there is nothing to read.")

    groups = []
    for number, ((rate_hz, channels), rows) in enumerate(contents.rows.items(), 1):
        name = path.stem if len(contents.rows) == 1 else f"{path.stem}_{number}"
        groups.append(ColumnGroup(name, rows, range(1, rows.shape[1]), channels, rate_hz, time_column=0))
    recording = MatrixRecording(path.name, groups)
    recording.markers += contents.markers
    recording.warnings += [*contents.warnings, *guess.warnings(path.name, NAME_IT)]
    if len(contents.starts_s) > 1:
        numbered = enumerate(contents.starts_s, 1)
        recording.markers += [Marker(MARKERS, start_s, f"block {number}") for number, start_s in numbered]
        recording.warnings.append(
            f"{path.name} has {len(contents.starts_s)} blocks. They are kept apart by gaps of at most "
            f"{_LONGEST_PAUSE_S:g} s, however long the pauses were."
        )
    return recording


def _setup_of(header: Header, file_name: str) -> _Setup:
    interval = _QUANTITY.match(header.get("Interval", [""])[0])
    titles = header.get("ChannelTitle")
    interval_s = _number(interval[1]) * (time_unit_s(interval[2]) or 1.0) if interval else 0.0
    if not (interval_s > 0 and titles):
        raise TremorscopeError(
            f"A block of {file_name} lacks its interval or titles. Export it with its block headers."
        )
    rate_hz = round(1 / interval_s, 6)
    check_rate(rate_hz)

    while len(titles) > 1 and not titles[-1].strip():
        titles.pop()
    padding = [_UNCONVERTED] * len(titles)
    units = header.get("UnitName", []) + padding
    ranges = header.get("Range", []) + padding
    channels = []
    for number, (title, unit, span) in enumerate(zip(titles, units, ranges, strict=False), 1):
        quantity = _QUANTITY.match(span)
        if unit.strip() == _UNCONVERTED:
            unit = quantity[2] if quantity else ""
        channels.append(describe(title.strip() or f"Channel {number}", unit=unit))
    return _Setup(rate_hz, tuple(channels))


def _stated_start_s(header: Header) -> float | None:
    days = _QUANTITY.match(header.get("ExcelDateTime", [""])[0])
    return _number(days[1]) * _DAY_S if days else None


def _number(text: str) -> float:
    """0 for text that is no number."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return 0.0
