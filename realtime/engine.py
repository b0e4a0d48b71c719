"""Turns the events of any source into a sliding window, one hop at a time.

Time comes from the samples alone. A hop is taken when every live stream has delivered it, so the same
events give the same windows however they were chunked or paced.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from acquire.channels.sensors import unique
from acquire.errors import TremorscopeError
from acquire.events import Adjust, Chunk, Event, Notice, Opened, Status, Stream
from acquire.recordings.base import pieces
from acquire.ring_buffer import RingBuffer
from realtime.conditioning.derived import Combination, wanted_combinations
from realtime.conditioning.pipeline import Aligned, StreamPipeline
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sliding import SlidingSpectra

LEAD_S = 30.0
"""How far one stream may run ahead before the engine goes on without the others."""
_PIECE_S = 8.0
_MOST_NOTICES = 20


class Engine:
    """With `span_s`, the window is that stretch from `start_s` on, whole, and it is read once at the end."""

    def __init__(
        self,
        settings: Settings,
        *,
        origin_s: float | None = None,
        start_s: float = 0.0,
        span_s: float | None = None,
    ) -> None:
        self.settings, self.origin_s = settings, origin_s
        self._span_s = span_s
        self._pipelines: dict[Stream, StreamPipeline] = {}
        self._rings: dict[Stream, RingBuffer] = {}
        self._notices: dict[str, None] = {}
        self._layout: SensorLayout | None = None
        self._combinations: dict[tuple[object, ...], Combination] = {}
        self.on_derived: Callable[[Event], None] = lambda event: None
        """Gets the events of the streams that the engine makes of others."""
        self._first = round(start_s * ANALYSIS_HZ)
        """Grid index at which the first segment starts."""
        self._stop = self._first + settings.welch.length - settings.welch.hop
        """Grid index at which the newest segment ends."""
        self._last = math.inf if span_s is None else self._first + round(span_s * ANALYSIS_HZ)
        self._written = self._first
        self._spectra = self._new_spectra()

    def _new_spectra(self) -> SlidingSpectra:
        settings = self.settings
        capacity = settings.segments_in(self._span_s or settings.window_s)
        spectra = SlidingSpectra(settings.welch, capacity, settings.band_bins, slides=self._span_s is None)
        spectra.add_channels(sum(len(pipeline.channels) for pipeline in self._pipelines.values()))
        return spectra

    def _new_ring(self, pipeline: StreamPipeline) -> RingBuffer:
        return RingBuffer(
            round(((self._span_s or self.settings.window_s) + LEAD_S + 1) * ANALYSIS_HZ), len(pipeline.channels)
        )

    @property
    def time_s(self) -> float:
        """Where the window ends."""
        stop_s = self._stop / ANALYSIS_HZ if self._span_s is None else self._last / ANALYSIS_HZ
        end_s = max((pipeline.end_s for pipeline in self._pipelines.values()), default=-math.inf)
        return min(stop_s, round(end_s, 4)) if end_s > -math.inf else stop_s

    @property
    def layout(self) -> SensorLayout:
        pipelines = list(self._pipelines.values())
        if self._layout is None or not self._layout.describes(pipelines, self.settings):
            self._layout = SensorLayout(pipelines, self.settings)
        return self._layout

    def window(self) -> AnalysisWindow:
        """The present window. It is a view, good until the next event is fed."""
        welch = self.settings.welch
        start = self._stop - welch.length - (self._spectra.count - 1) * welch.hop
        return AnalysisWindow(
            self.settings,
            self.layout,
            self._spectra,
            span_s=(start / ANALYSIS_HZ, self.time_s),
            notices=tuple(self._notices),
            samples=lambda pipeline, columns: self._rings[pipeline.stream].read(start, self._stop, columns),
        )

    def feed(self, event: Event) -> Iterator[None]:
        """Take in an event. Pauses after each hop that it completes, so that the window can be read."""
        match event:
            case Opened(stream) if stream.channels and stream not in self._pipelines:
                self._open(stream)
            case Chunk(stream) if stream in self._pipelines and len(event.stamps):
                if self.origin_s is None:
                    self.origin_s = event.start_s
                pipeline = self._pipelines[stream]
                pipeline.state = "live"
                for piece in [event] if event.stop_s - event.start_s <= _PIECE_S else pieces(event, _PIECE_S):
                    yield from self._store(pipeline, pipeline.push(piece, self.origin_s))
            case Status(stream, state) if stream in self._pipelines:
                pipeline = self._pipelines[stream]
                pipeline.state = state
                yield from self._store(pipeline, [] if state == "live" else pipeline.flush())
            case Adjust(changes, reset):
                try:
                    self._change(replace(self.settings, **changes))
                except (TremorscopeError, TypeError) as error:
                    self._notices[f"A change of the settings was ignored: {error}"] = None
                if reset:
                    self._spectra.clear()
            case Notice(text):
                self._notices[text] = None
                if len(self._notices) > _MOST_NOTICES:
                    del self._notices[next(iter(self._notices))]

    def finish(self) -> Iterator[None]:
        """End every stream, and take the last hops."""
        for stream, pipeline in self._pipelines.items():  # a derived stream comes after its parts
            if pipeline.state == "live":
                yield from self.feed(Status(stream, "ended"))

    def _change(self, settings: Settings) -> None:
        """Go on with another window length or other pairs, keeping the samples that are at hand."""
        if any(getattr(settings, name) != getattr(self.settings, name) for name in ("welch", "rules", "reference")):
            raise TremorscopeError("The segment, the hop and the channel roles cannot change while running.")
        previous, self.settings = self.settings, settings
        if settings.window_s != previous.window_s:
            count, self._spectra = self._spectra.count, self._new_spectra()
            for stream, old in self._rings.items():
                self._rings[stream] = self._new_ring(self._pipelines[stream])
                self._rings[stream].write(old.stop - old.capacity, old.read(old.stop - old.capacity, old.stop))
            if count:
                self._transform(min(count, self._spectra.capacity))

    def _open(self, stream: Stream) -> None:
        name = unique(stream.name, (pipeline.name for pipeline in self._pipelines.values()))
        pipeline = StreamPipeline(stream, name, self.settings, self._first / ANALYSIS_HZ if self._first else -math.inf)
        if pipeline.channels:
            self._pipelines[stream], self._rings[stream] = pipeline, self._new_ring(pipeline)
            self._spectra.add_channels(len(pipeline.channels))
            for key, combination in wanted_combinations(self.layout).items():
                if self._combinations.setdefault(key, combination) is combination:
                    self._open(combination.stream)

    def _store(self, pipeline: StreamPipeline, outputs: list[Aligned]) -> Iterator[None]:
        welch = self.settings.welch
        for start, rows in outputs:
            if start > self._written + welch.length:  # no stream has samples in between
                yield from self._advance(min(self._written, self._horizon(without=pipeline)))
                for _ in self._advance(min(start, self._horizon(without=pipeline)), silent=True):
                    pass
            stop = start + len(rows)
            yield from self._advance(stop - LEAD_S * ANALYSIS_HZ, silent=start > self._written + LEAD_S * ANALYSIS_HZ)
            if start < self._last:
                self._rings[pipeline.stream].write(start, rows)
            self._written = max(self._written, stop)
        for combination in self._combinations.values():
            if self.origin_s is not None and any(pipeline is part for part, _ in combination.parts):
                for event in combination.follow(self._rings, self.origin_s):
                    self.on_derived(event)
                    yield from self.feed(event)
        horizon = self._horizon()
        if horizon == math.inf:  # nothing more is on its way: take the hop that the last sample lies in
            end_s = max(pipeline.end_s for pipeline in self._pipelines.values())
            horizon = end_s * ANALYSIS_HZ + welch.hop - 0.5
        yield from self._advance(horizon)

    def _horizon(self, without: StreamPipeline | None = None) -> float:
        waited = (
            pipeline for pipeline in self._pipelines.values() if pipeline.state == "live" and not pipeline.too_slow
        )
        return min((pipeline.frontier for pipeline in waited if pipeline is not without), default=math.inf)

    def _advance(self, horizon: float, silent: bool = False) -> Iterator[None]:
        hop = self.settings.welch.hop
        remaining = int(max(0.0, min(horizon, self._last) - self._stop) // hop)
        if silent and remaining > self._spectra.capacity:
            self._stop += (remaining - self._spectra.capacity) * hop
            remaining = self._spectra.capacity
        while remaining:
            count = min(remaining, 64) if silent or self._span_s else 1
            self._stop += count * hop
            remaining -= count
            self._transform(count)
            if self._span_s is None:
                for pipeline in self._pipelines.values():
                    pipeline.health.forget(self._stop / ANALYSIS_HZ - self.settings.window_s - 1)
                if not silent:
                    yield None

    def _transform(self, count: int) -> None:
        welch = self.settings.welch
        self._spectra.push(
            self._read(self._stop - welch.length - (count - 1) * welch.hop, self._stop), self.layout.montage
        )

    def _read(self, start: int, stop: int) -> np.ndarray:
        return np.concatenate([ring.read(start, stop) for ring in self._rings.values()], axis=1)
