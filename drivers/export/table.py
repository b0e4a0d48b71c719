"""CSV with one row for each instant. A slower stream leaves its cells empty in between."""

import csv
import io
import math
from collections import deque
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from acquire.recordings.base import Recording
from acquire.safe_files import as_text
from acquire.timing.sample_clock import Block
from drivers.export.even_sampling import sampled_streams, timed_blocks
from drivers.export.naming import portable_markers, telling_labels


class _Queue:
    """A stream's samples, handed out up to a moment."""

    def __init__(self, blocks: Iterator[Block], width: int) -> None:
        self._blocks, self.times, self._data = blocks, np.empty(0), np.empty((0, width))

    def take(self, stop_s: float) -> tuple[np.ndarray, np.ndarray]:
        while (not len(self.times) or self.times[-1] < stop_s) and (block := next(self._blocks, None)):
            self.times, self._data = (
                np.append(self.times, np.round(block.times, 7)),
                np.vstack([self._data, block.data]),
            )
        count = np.searchsorted(self.times, stop_s)
        taken = self.times[:count], self._data[:count]
        self.times, self._data = self.times[count:], self._data[count:]
        return taken


def write_csv(recording: Recording, file: BinaryIO) -> list[str]:
    streams = list(sampled_streams(recording))
    channels = [channel for stream in streams for channel in stream.channels]
    labels = [f"{n} ({c.unit})" if c.unit else n for n, c in zip(telling_labels(streams), channels, strict=True)]
    portable = portable_markers(recording)
    ends = [(at + span, f"end {text}") for at, span, text in portable if span]
    markers = deque(sorted([*ends, *((at, text) for at, _, text in portable)], key=lambda marker: marker[0]))
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    csv.writer(text, lineterminator="\n").writerow(["time_s", *map(as_text, labels), *["marker"] * bool(portable)])
    form = "%.7f" + ",%.9g" * len(labels) + "," * bool(portable)
    for rows in _rows([_Queue(timed_blocks(recording, s), len(s.channels)) for s in streams], len(labels)):
        for row in rows.tolist():
            text.write((form % tuple(row)).replace("nan", ""))
            if markers and markers[0][0] <= row[0] + 1e-7:  # one a row: those of the same moment follow at once
                text.write('"' + as_text(markers.popleft()[1]).replace('"', '""') + '"')
            text.write("\n")
    text.detach()
    late = [marker for marker in markers if marker not in ends]
    return [f"{len(late)} markers lie after the last sample, and were left out."] if late else []


def _rows(queues: list[_Queue], width: int) -> Iterator[np.ndarray]:
    stop_s = 0.0
    while stop_s < math.inf:
        parts, column = [queue.take(stop_s) for queue in queues], 1
        times = np.unique(np.concatenate([own for own, _ in parts]))
        rows = np.column_stack([times, np.full((len(times), width), np.nan)])
        for own, data in parts:
            rows[np.searchsorted(times, own), column : column + data.shape[1]] = data
            column += data.shape[1]
        yield rows
        stop_s = 1.0 + min((queue.times[0] for queue in queues if len(queue.times)), default=math.inf)
