"""The engine's memory: each stream's conditioned samples, their segment transforms, and where the window stands."""

import math

import numpy as np

from acquire.events import Stream
from acquire.ring_buffer import RingBuffer
from realtime.conditioning.montage import Montage
from realtime.conditioning.samples import AlignedSamples
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.spectra.moment_log import MomentLog
from realtime.spectra.sliding import SlidingSpectra

LEAD_S = 30.0
"""How far one stream may run ahead of the window. The rings have room for that much."""
_SPARE_S = 3.0
"""Enough for the moments that begin before a window which is only one hop long."""


class WindowStore:
    """A ring of samples for each stream, and the transforms of the segments that the window has passed over.

    Positions are sample indices on the time base. The window begins at `start_s`. With `span_s` it grows to that
    length and never slides; without, it slides once it has the length of the settings.
    """

    def __init__(self, settings: Settings, start_s: float, span_s: float | None) -> None:
        self._settings = settings
        self._span_s = span_s
        self._welch = settings.welch
        self._channel_counts: dict[Stream, int] = {}
        self.rings: dict[Stream, RingBuffer] = {}
        """Samples by sample index. The oldest are overwritten."""
        self.spectra = self._new_spectra()

        self.first = round(start_s * ANALYSIS_HZ)
        """Where the very first segment starts."""
        self.earliest = self.first
        """No segment has started before this since the window was last emptied."""
        self.moments = MomentLog(self._length_s, self.first)
        self.limit = math.inf if span_s is None else self.first + round(span_s * ANALYSIS_HZ)
        """No segment ends beyond this."""
        self.stop = self.first + self._welch.length - self._welch.hop
        """Where the newest segment ends. At first that is one hop before the end of the first segment."""
        self.written = self.first
        """How far the stream that is furthest ahead has been written."""

    @property
    def start(self) -> int:
        """Where the oldest segment of the window starts."""
        return self._start_of_newest(self.spectra.count)

    def add_stream(self, stream: Stream, channel_count: int) -> None:
        """Make room for a stream, whose channels follow those of the earlier ones."""
        self._channel_counts[stream] = channel_count
        self.rings[stream] = self._new_ring(channel_count)
        self.spectra.add_channels(channel_count)

    def write(self, stream: Stream, samples: AlignedSamples) -> None:
        """Keep a stream's samples, unless they all lie beyond the limit."""
        if samples.start < self.limit:
            self.rings[stream].write(samples.start, samples.rows)
        self.written = max(self.written, samples.stop)

    def read(self, start: int, stop: int) -> np.ndarray:
        """(samples, channels): a copy of all streams' samples between two sample indices, NaN where there are none."""
        return np.concatenate([ring.read(start, stop) for ring in self.rings.values()], axis=1)

    def hops_until(self, index: float) -> int:
        """How many hops the window can take without passing this sample index, or the limit."""
        room = max(0.0, min(index, self.limit) - self.stop)
        return int(room // self._welch.hop)

    def advance(self, hops: int, layout: SensorLayout, band_hz: tuple[float, float]) -> None:
        """Move the window on, and transform the segments and the moments that this completes."""

        def read_samples(name: str, start: int, stop: int) -> np.ndarray:
            return self.rings[layout.pipelines[name].stream].read(start, stop)

        self.stop += hops * self._welch.hop
        self._transform_newest(hops, layout.montage)
        self.moments.extend(self.stop, layout, band_hz, read_samples)

    def clear(self) -> None:
        """Empty the window."""
        self.spectra.clear()
        self.moments.clear()
        self.earliest = self.start

    def leap(self, hops: int) -> None:
        """Move the window on without transforming. It must then `advance` by its whole length before it is read."""
        self.stop += hops * self._welch.hop

    def resize(self, settings: Settings, montage: Montage) -> None:
        """Take on the window length of these settings, and keep as many segments as fit."""
        segment_count = self.spectra.count
        self._settings = settings
        self.spectra = self._new_spectra()
        self.moments.resize(self._length_s)
        for stream, old_ring in self.rings.items():
            oldest = old_ring.stop - old_ring.capacity
            self.rings[stream] = self._new_ring(self._channel_counts[stream])
            self.rings[stream].write(oldest, old_ring.read(oldest, old_ring.stop))
        if segment_count:
            self._transform_newest(min(segment_count, self.spectra.capacity), montage)

    @property
    def _length_s(self) -> float:
        return self._span_s or self._settings.window_s

    def _new_ring(self, channel_count: int) -> RingBuffer:
        held_s = self._length_s + LEAD_S + _SPARE_S
        return RingBuffer(round(held_s * ANALYSIS_HZ), channel_count)

    def _new_spectra(self) -> SlidingSpectra:
        capacity = self._settings.segments_in(self._length_s)
        spectra = SlidingSpectra(self._welch, capacity, self._settings.band_bins, slides=self._span_s is None)
        spectra.add_channels(sum(self._channel_counts.values()))
        return spectra

    def _start_of_newest(self, segment_count: int) -> int:
        return self.stop - self._welch.length - (segment_count - 1) * self._welch.hop

    def _transform_newest(self, segment_count: int, montage: Montage) -> None:
        start = self._start_of_newest(segment_count)
        self.spectra.push(self.read(start, self.stop), montage)
