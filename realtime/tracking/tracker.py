"""Follows one sensor's tremor sample by sample, from its stream's raw chunks and without waiting for a hop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.events import Chunk, Stream
from acquire.timing.held_samples import RESET_S
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import Settings
from realtime.tracking.decimate import group_size
from realtime.tracking.follower import Follower
from realtime.tracking.prompt_pipeline import PromptPipeline
from realtime.tracking.track import Track

_LONGEST_BATCH = 1024
"""In samples. The stamp of a batch's last sample times the others."""


class Tracker:
    """Gives 100 to 200 values a second, or one for each sample of a slower sensor, whatever the chunking.

    `stream` describes the sensor's channels alone, which lie in these `columns` of the chunks.
    """

    def __init__(self, stream: Stream, columns: Sequence[int], settings: Settings) -> None:
        self.rate_hz = stream.rate_hz / group_size(stream.rate_hz)
        """Of the track, if the stream's declared rate is true."""
        self._stream = stream
        self._columns = list(columns)
        self._settings = settings
        self._follower = Follower(settings.band_hz, len(columns))
        self._pipeline: PromptPipeline | None = None
        self._last_stamp_s = -np.inf

    @classmethod
    def of_sensor(cls, layout: SensorLayout, sensor: Sensor, settings: Settings) -> "Tracker":
        """The tracker for a sensor of this layout, which takes the chunks of that sensor's stream."""
        pipeline = layout.pipelines[sensor.stream]
        indices = layout.own_columns(sensor)
        stream = replace(pipeline.stream, channels=tuple(pipeline.channels[index] for index in indices))
        return cls(stream, [pipeline.columns[index] for index in indices], settings)

    @property
    def axis(self) -> np.ndarray | None:
        """(axes,), of length 1: the direction along which the phase is read. None before the first rhythm."""
        return self._follower.axis

    @property
    def has_free_axis(self) -> bool:
        """Whether the sensor has several axes, and the direction among them follows the tremor."""
        return self.axis is not None and len(self.axis) > 1 and not self._follower.keeps_axis

    def fix_axis(self, axis: np.ndarray) -> None:
        """Read the phase along this direction, (axes,), from now on, wherever the tremor turns."""
        self._follower.axis = axis / np.linalg.norm(axis)
        self._follower.keeps_axis = True

    def push(self, chunk: Chunk) -> Track:
        """The track for the stream's next chunk. After a jump in time it starts afresh, as at the beginning."""
        stamps = chunk.stamps + chunk.offset_s
        data = chunk.data[:, self._columns]
        is_stamped = np.isfinite(stamps)
        if not is_stamped.all():
            stamps, data = stamps[is_stamped], data[is_stamped]

        pieces = []
        start = 0
        while start < len(stamps):
            pipeline = self._pipeline_for(stamps[start])
            stop = start + _length_before_jump(stamps[start : start + pipeline.room])
            part = Chunk(self._stream, stamps[start:stop], data[start:stop])
            track = self._follower.follow(pipeline.push(part, stamps[stop : stop + _LONGEST_BATCH]))
            pieces.append(Track.not_valid(track.time_s) if pipeline.is_misleading else track)
            self._last_stamp_s = stamps[stop - 1]
            start = stop
        return Track.joined(pieces)

    def catch_up(self) -> None:
        """Do the slower work that is due ten times a second. Call it once a track is out; or the next `push` will."""
        pipeline = self._pipeline
        if pipeline is None or pipeline.room:
            return
        recent = pipeline.review()
        if recent is not None:
            self._follower.start(recent, pipeline.rate_hz)
        self._follower.search()

    def _pipeline_for(self, stamp_s: float) -> PromptPipeline:
        if self._pipeline is None or abs(stamp_s - self._last_stamp_s) > RESET_S:
            self._pipeline = PromptPipeline(self._stream, self._settings, origin_s=stamp_s)
            self._follower.forget()
        self.catch_up()
        return self._pipeline


def _length_before_jump(stamps: np.ndarray) -> int:
    jumps = np.flatnonzero(np.abs(stamps[1:] - stamps[:-1]) > RESET_S)
    return int(jumps[0]) + 1 if len(jumps) else len(stamps)
