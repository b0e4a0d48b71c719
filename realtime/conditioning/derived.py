"""Streams computed from others on the time base: the wrist's rotation, and the mean envelope of an EMG grid."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.channels.labels import words
from acquire.channels.sensors import Sensor, are_alike
from acquire.channels.units import conversion
from acquire.events import DERIVED, Channel, Chunk, Status, Stream
from acquire.ring_buffer import RingBuffer
from realtime.conditioning.pipeline import StreamPipeline
from realtime.conditioning.sensor_layout import Pair, SensorLayout
from realtime.settings import ANALYSIS_HZ

LEAST_FOR_GRID = 16
"""This many numbered EMG channels of one stream are taken for an electrode grid."""
_LAST_NUMBER = re.compile(r"\d+(?=\D*$)")
_AXIS_SUFFIXES = ("_x", "_y", "_z")


class Input(NamedTuple):
    """Some conditioned channels of one stream."""

    pipeline: StreamPipeline
    columns: list[int]
    """Their indices in the pipeline."""


@dataclass(eq=False)
class DerivedStream:
    """A stream whose samples are a formula of the conditioned samples of its inputs.

    It makes events as a source does, and the engine conditions them as it does any other stream's.
    """

    stream: Stream
    inputs: list[Input]
    formula: Callable[..., np.ndarray]
    """From one (samples, channels) array for each input to this stream's (samples, channels)."""
    _done: float = -math.inf
    """The sample index up to which it has been computed."""

    def depends_on(self, pipeline: StreamPipeline) -> bool:
        """Whether that pipeline is one of the inputs."""
        return any(source.pipeline is pipeline for source in self.inputs)

    def catch_up(self, rings: Mapping[Stream, RingBuffer], origin_s: float) -> Iterator[Chunk | Status]:
        """The new samples that all inputs have reached; then a `Status` if the one furthest behind has halted."""
        pipelines = [source.pipeline for source in self.inputs]
        stop = min(pipeline.frontier for pipeline in pipelines)
        if stop > self._done:
            oldest_held = stop - min(rings[pipeline.stream].capacity for pipeline in pipelines)
            start = int(max(self._done, oldest_held))
            samples = [rings[source.pipeline.stream].read(start, int(stop), source.columns) for source in self.inputs]
            with np.errstate(invalid="ignore"):  # missing samples give NaN
                rows = self.formula(*samples)
            self._done = stop
            complete = np.flatnonzero(np.isfinite(rows).all(axis=1))
            if len(complete):
                yield Chunk(self.stream, (start + complete) / ANALYSIS_HZ, rows[complete], origin_s)

        halted = [pipeline for pipeline in pipelines if pipeline.state != "live" and pipeline.frontier == stop]
        if halted:
            yield Status(self.stream, halted[0].state)


def derivable_streams(layout: SensorLayout) -> dict[Hashable, DerivedStream]:
    """The streams that can be derived from these sensors, by a key that stays the same when other streams appear."""
    derivable: dict[Hashable, DerivedStream] = {}
    for hand, forearm in layout.wrists or _wrists_by_name(layout.sensors):
        derivable[hand.columns, forearm.columns] = _wrist(layout, hand, forearm)
    for pipeline in layout.pipelines.values():
        columns = grid_columns(pipeline.channels)
        if len(columns) >= LEAST_FOR_GRID:
            derivable[pipeline.stream] = _grid_mean(pipeline, columns)
    return derivable


def grid_columns(channels: Sequence[Channel]) -> list[int]:
    """The indices of the largest set of raw EMG channels of one unit whose names differ in their last number alone."""
    return max(numbered_emg((channel.name, channel.kind, channel.unit) for channel in channels), key=len, default=[])


def numbered_emg(roles: Iterable[tuple[str, str, str | None]]) -> list[list[int]]:
    """All such sets, among channels that are given as (name, kind, unit)."""
    grids = defaultdict(list)
    for index, (name, kind, unit) in enumerate(roles):
        if kind == "emg":
            grids[_LAST_NUMBER.sub("", name), unit].append(index)
    return list(grids.values())


def _wrist(layout: SensorLayout, hand: Sensor, forearm: Sensor) -> DerivedStream:
    """The hand's movement less the forearm's, axis by axis."""
    name = f"{hand.side}_wrist_{hand.kind}" if hand.side else f"wrist_{hand.kind}"
    axis_count = len(hand.columns)
    labels = [name + suffix for suffix in _AXIS_SUFFIXES[:axis_count]] if axis_count > 1 else [name]
    channels = tuple(Channel(label, label, hand.kind, hand.unit, hand.side) for label in labels)
    inputs = [Input(layout.pipelines[sensor.stream], layout.own_columns(sensor)) for sensor in (hand, forearm)]
    return DerivedStream(Stream(name, ANALYSIS_HZ, channels, DERIVED), inputs, np.subtract)


def _grid_mean(pipeline: StreamPipeline, columns: list[int]) -> DerivedStream:
    """The mean envelope of an electrode grid."""
    first = pipeline.channels[columns[0]]
    unit, _ = conversion(first.kind, first.unit)
    channel = Channel("emg_mean", "emg_mean", "envelope", unit, first.side)
    stream = Stream(f"{pipeline.name}_mean", ANALYSIS_HZ, (channel,), DERIVED)
    return DerivedStream(stream, [Input(pipeline, columns)], _mean_of_present)


def _mean_of_present(samples: np.ndarray) -> np.ndarray:
    """The mean over the channels that are not NaN: (samples, channels) to (samples, 1)."""
    present_count = np.isfinite(samples).sum(axis=1)
    mean = np.nansum(samples, axis=1) / present_count
    return mean[:, None]


def _wrists_by_name(sensors: list[Sensor]) -> list[Pair]:
    """Each gyroscope named for the hand, with each like one of its side that is named for the forearm."""
    hands = _gyroscopes_named(sensors, "hand")
    forearms = _gyroscopes_named(sensors, "forearm")
    return [
        (hand, forearm)
        for hand in hands
        for forearm in forearms
        if hand is not forearm and hand.side == forearm.side and are_alike(hand, forearm)
    ]


def _gyroscopes_named(sensors: list[Sensor], word: str) -> list[Sensor]:
    gyroscopes = [sensor for sensor in sensors if sensor.kind == "gyro"]
    return [sensor for sensor in gyroscopes if word in words(f"{sensor.name} {sensor.stream}")]
