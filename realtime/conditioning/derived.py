"""Sensors made of others on the common grid: the wrist's rotation, and the mean envelope of an EMG grid."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from acquire.channels.labels import words
from acquire.channels.sensors import Sensor, are_alike
from acquire.channels.units import conversion
from acquire.events import DERIVED, Channel, Chunk, Status, Stream
from acquire.ring_buffer import RingBuffer
from realtime.conditioning.pipeline import StreamPipeline
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import ANALYSIS_HZ

LEAST_FOR_GRID = 16


@dataclass(eq=False)
class Combination:
    """The first part less the second; or, with one part, the mean of its columns. It is a stream like any other."""

    stream: Stream
    parts: list[tuple[StreamPipeline, list[int]]]
    done: float = -math.inf

    def follow(self, rings: Mapping[Stream, RingBuffer], origin_s: float) -> Iterator[Chunk | Status]:
        stop = min(pipeline.frontier for pipeline, _ in self.parts)
        if stop > self.done:
            start = int(max(self.done, stop - min(rings[pipeline.stream].capacity for pipeline, _ in self.parts)))
            first, *second = (
                rings[pipeline.stream].read(start, int(stop), columns) for pipeline, columns in self.parts
            )
            present = np.isfinite(first)
            with np.errstate(invalid="ignore"):
                rows = first - second[0] if second else (np.nansum(first, axis=1) / present.sum(axis=1))[:, None]
            self.done, kept = stop, np.flatnonzero(np.isfinite(rows).all(axis=1))
            if len(kept):
                yield Chunk(self.stream, (start + kept) / ANALYSIS_HZ, rows[kept], origin_s)
        if halted := next(
            (pipeline.state for pipeline, _ in self.parts if pipeline.state != "live" and pipeline.frontier == stop),
            None,
        ):
            yield Status(self.stream, halted)


def wanted_combinations(layout: SensorLayout) -> dict[tuple[object, ...], Combination]:
    """By a key that stays the same when other streams appear."""
    wanted: dict[tuple[object, ...], Combination] = {}
    for hand, forearm in layout.wrists or _named_wrists(layout.sensors):
        name = "_".join(filter(None, [hand.side, "wrist", hand.kind]))
        axes = ["_x", "_y", "_z"][: len(hand.columns)] if len(hand.columns) > 1 else [""]
        channels = tuple(Channel(name + axis, name + axis, hand.kind, hand.unit, hand.side) for axis in axes)
        parts = [(layout.pipelines[sensor.stream], layout.own_columns(sensor)) for sensor in (hand, forearm)]
        wanted[hand.columns, forearm.columns] = Combination(Stream(name, ANALYSIS_HZ, channels, DERIVED), parts)
    for pipeline in layout.pipelines.values():
        if len(columns := grid_columns(pipeline.channels)) >= LEAST_FOR_GRID:
            first = pipeline.channels[columns[0]]
            mean = Channel("emg_mean", "emg_mean", "envelope", conversion(first.kind, first.unit)[0], first.side)
            wanted[(pipeline.stream,)] = Combination(
                Stream(f"{pipeline.name}_mean", ANALYSIS_HZ, (mean,), DERIVED), [(pipeline, columns)]
            )
    return wanted


def grid_columns(channels: Sequence[Channel]) -> list[int]:
    """The most raw EMG channels whose names differ in a number alone."""
    grids = defaultdict(list)
    for index, channel in enumerate(channels):
        if channel.kind == "emg":
            grids[re.sub(r"\d+(?=\D*$)", "", channel.name), channel.unit].append(index)
    return max(grids.values(), key=len, default=[])


def _named_wrists(sensors: list[Sensor]) -> list[tuple[Sensor, Sensor]]:
    hands, forearms = (
        [s for s in sensors if s.kind == "gyro" and part in words(f"{s.name} {s.stream}")]
        for part in ("hand", "forearm")
    )
    return [(a, b) for a in hands for b in forearms if a is not b and a.side == b.side and are_alike(a, b)]
