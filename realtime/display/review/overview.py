"""All that one quick pass through a recording's raw samples gives the timeline."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.events import Chunk, Stream, joined_chunks
from acquire.recordings.base import Recording
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.display.review.outline import Outline, outline_step_s
from realtime.display.review.raw_axes import raw_axes
from realtime.display.review.rough_spectra import RoughSpectra
from realtime.settings import Settings

_BATCH_VALUES = 2**18
"""Chunks are taken together up to so many values, since the cost is mostly for each call."""


class Overview:
    """The outline of every stream, and the spectra of the `followed` sensors. It can be drawn while `fill` runs."""

    def __init__(
        self, recording: Recording, layout: SensorLayout, followed: Sequence[Sensor], settings: Settings
    ) -> None:
        self._recording = recording
        duration_s = recording.duration_s
        streams = [stream for stream in recording.streams if stream.channels]
        step_s = outline_step_s(duration_s, sum(len(stream.channels) for stream in streams))
        self.outlines = {stream: Outline(stream, duration_s, step_s) for stream in streams}
        self.spectra = {
            sensor.name: RoughSpectra(raw_axes(layout, sensor), sensor.kind == "emg", duration_s, settings)
            for sensor in followed
        }

    def fill(self, progress: Callable[[float], None]) -> None:
        """Read the whole recording. `progress` gets the share that is done."""
        waiting: defaultdict[Stream, list[Chunk]] = defaultdict(list)
        waiting_values = 0
        for chunk in heapq.merge(*self._recording.tracks(0.0).values(), key=lambda chunk: chunk.start_s):
            waiting[chunk.stream].append(chunk)
            waiting_values += chunk.data.size
            if waiting_values >= _BATCH_VALUES:
                self._add_all(waiting)
                waiting_values = 0
                progress((chunk.stop_s - self._recording.origin_s) / self._recording.duration_s)
        self._add_all(waiting)
        for outline in self.outlines.values():
            outline.finish()

    def _add_all(self, waiting: dict[Stream, list[Chunk]]) -> None:
        for stream, chunks in waiting.items():
            joined = joined_chunks(chunks)
            stamps = joined.stamps + joined.offset_s
            times_s = np.fmax.accumulate(np.fmax(stamps - self._recording.origin_s, 0.0))  # stamps may step back
            data = np.ascontiguousarray(joined.data.T)  # (channels, samples)
            if len(times_s):
                self._add(stream, times_s, data)
        waiting.clear()

    def _add(self, stream: Stream, times_s: np.ndarray, data: np.ndarray) -> None:
        self.outlines[stream].add(times_s, data)
        for spectra in self.spectra.values():
            for axis in spectra.axes:
                if axis.stream is stream:
                    spectra.add(axis, times_s, data[axis.column].astype(float))
