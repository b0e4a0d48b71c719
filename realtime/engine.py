"""Turns the events of any source into a sliding window, one hop at a time.

Time comes from the samples alone. A hop is taken when every live stream has delivered it, so the same
events give the same windows however they were chunked or paced.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace

from acquire.channels.sensors import unique_name
from acquire.channels.split_axes import AxisJoiner
from acquire.errors import TremorscopeError
from acquire.events import Adjust, Chunk, Event, Notice, Opened, Status, Stream
from acquire.recordings.base import pieces
from acquire.recordings.spans import Span
from realtime.conditioning.derived import DerivedStream, derivable_streams
from realtime.conditioning.pipeline import StreamPipeline
from realtime.conditioning.samples import AlignedSamples
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.evidence_log import EvidenceLog
from realtime.spectra.principal_axis import PrincipalAxes
from realtime.spectra.window_store import LEAD_S, WindowStore

_LEAD_SAMPLES = LEAD_S * ANALYSIS_HZ
_PIECE_S = 8.0
"""A longer chunk is taken in piece by piece, so that the window keeps up with it within the rings."""
_HOPS_AT_ONCE = 64
"""Hops that nobody reads are transformed in batches of this many, which is quick and bounds the memory."""
_HEALTH_SPARE_S = 1.0
"""How long before the window the records of a stream's health and bursts are kept."""
_MOST_NOTICES = 20
"""Beyond this, the oldest notice is dropped."""
_FIXED_SETTINGS = ("welch", "rules", "reference")
"""The stored samples and transforms depend on these, so they cannot change while running."""


class Engine:
    """Conditions every stream, and moves the window along as far as all have come. For one thread only.

    `origin_s` is the time on the sources' clock that counts as 0, by default that of the first sample. The first
    segment begins `start_s` after it. With `span_s`, the window is that stretch from `start_s` on, whole: it never
    slides, `feed` never pauses, and it is read once at the end. Samples within the `excluded` spans are left out.
    """

    def __init__(
        self,
        settings: Settings,
        *,
        origin_s: float | None = None,
        start_s: float = 0.0,
        span_s: float | None = None,
        excluded: Sequence[Span] = (),
    ) -> None:
        self.settings = settings
        self.origin_s = origin_s
        self.on_derived: Callable[[Event], None] = lambda event: None
        """Gets the chunks and states of the streams that the engine derives from others, or joins."""
        self._excluded = excluded
        self._slides = span_s is None
        self._store = WindowStore(settings, start_s, span_s)
        self._joiner = AxisJoiner(settings.rules)
        self._axes = PrincipalAxes()
        self._evidence = EvidenceLog()
        self._pipelines: dict[Stream, StreamPipeline] = {}
        self._derived_streams: dict[Hashable, DerivedStream] = {}
        self._layout: SensorLayout | None = None
        self._notices: dict[str, None] = {}
        """An ordered set."""

    @property
    def time_s(self) -> float:
        """Where the window ends, in seconds from the origin: never beyond the newest sample."""
        stop = self._store.stop if self._slides else self._store.limit
        stop_s = stop / ANALYSIS_HZ
        end_s = self._end_of_samples_s()
        return stop_s if end_s == -math.inf else min(stop_s, round(end_s, 4))

    @property
    def layout(self) -> SensorLayout:
        """The sensors and pairs of the streams so far. It is made anew when they or the settings have changed."""
        pipelines = list(self._pipelines.values())
        if self._layout is None or not self._layout.describes(pipelines, self.settings):
            self._layout = SensorLayout(pipelines, self.settings)
        return self._layout

    def window(self) -> AnalysisWindow:
        """The present window. It is a view, good until the engine goes on."""
        return AnalysisWindow(
            self.settings,
            self.layout,
            self._store,
            axes=self._axes,
            evidence=self._evidence,
            stop_s=self.time_s,
            notices=tuple(self._notices),
        )

    def feed(self, event: Event) -> Iterator[None]:
        """Take in an event, pausing after each hop that it completes so that the window can be read.

        This is a generator: the event has its full effect only once that is exhausted.
        """
        for each in self._joiner.follow(event):
            yield from self._feed_joined(each)

    def settle(self) -> Iterator[None]:
        """Wait for no further axes of the sensors so far. It pauses as `feed` does."""
        for event in self._joiner.flush():
            yield from self._feed_joined(event)

    def _feed_joined(self, event: Event) -> Iterator[None]:
        if isinstance(event, Chunk) and event.stream.parts:
            self.on_derived(event)
        match event:
            case Opened(stream) if stream.channels and stream not in self._pipelines:
                self._open(stream)
            case Chunk(stream) if stream in self._pipelines and len(event.stamps):
                yield from self._take_in(event)
            case Status(stream) if stream in self._pipelines:
                yield from self._take_in(event)
            case Adjust():
                self._adjust(event)
            case Notice(text):
                self._notices[text] = None
                if len(self._notices) > _MOST_NOTICES:
                    oldest = next(iter(self._notices))
                    del self._notices[oldest]

    def finish(self) -> Iterator[None]:
        """End every live stream, and take the last hops, pausing after each as `feed` does."""
        yield from self.settle()
        for stream, pipeline in self._pipelines.items():  # a derived stream comes after its inputs
            if pipeline.state == "live":
                yield from self._take_in(Status(stream, "ended"))

    # Streams and settings

    def _open(self, stream: Stream) -> None:
        """Add a stream, unless all its channels are ignored, and then any that can now be derived."""
        name = unique_name(stream.name, (pipeline.name for pipeline in self._pipelines.values()))
        counted_from_s = self._store.first / ANALYSIS_HZ if self._store.first else -math.inf
        pipeline = StreamPipeline(stream, name, self.settings, counted_from_s, self._excluded)
        if not pipeline.channels:
            return
        self._pipelines[stream] = pipeline
        self._store.add_stream(stream, len(pipeline.channels))
        self._evidence = EvidenceLog()  # more electrodes change the reference of the others
        for key, derived in derivable_streams(self.layout).items():
            if key not in self._derived_streams:
                self._derived_streams[key] = derived
                self._open(derived.stream)

    def _adjust(self, event: Adjust) -> None:
        try:
            self._change_settings(replace(self.settings, **event.changes))
        except (TremorscopeError, TypeError) as error:
            self._notices[f"A change of the settings was ignored: {error}"] = None
        if event.reset:
            self._store.clear()

    def _change_settings(self, settings: Settings) -> None:
        """Go on with another window length or other pairs, keeping the samples that are at hand."""
        previous = self.settings
        if any(getattr(settings, name) != getattr(previous, name) for name in _FIXED_SETTINGS):
            raise TremorscopeError("The segment, the hop and the channel roles cannot change while running.")
        self.settings = settings
        if settings.window_s != previous.window_s:
            self._store.resize(settings, self.layout.montage)

    # Samples

    def _take_in(self, event: Chunk | Status) -> Iterator[None]:
        """Condition and store a stream's samples, do the same for each stream derived from it, and take the hops."""
        pipeline = self._pipelines[event.stream]
        for output in self._condition(pipeline, event):
            for samples in output:
                yield from self._make_room(pipeline, samples)
                self._store.write(pipeline.stream, samples)
            for derived_event in self._derive_from(pipeline):
                self.on_derived(derived_event)
                yield from self._take_in(derived_event)
            yield from self._take_hops(self._complete_until())

    def _condition(self, pipeline: StreamPipeline, event: Chunk | Status) -> Iterator[list[AlignedSamples]]:
        """The pipeline's output for a change of state, or for each piece of a chunk in turn."""
        if isinstance(event, Status):
            pipeline.state = event.state
            yield [] if event.state == "live" else pipeline.flush()
            return
        if self.origin_s is None:
            self.origin_s = event.start_s
        pipeline.state = "live"
        is_short = event.stop_s - event.start_s <= _PIECE_S
        for piece in [event] if is_short else pieces(event, _PIECE_S):
            yield pipeline.push(piece, self.origin_s)

    def _derive_from(self, pipeline: StreamPipeline) -> Iterator[Chunk | Status]:
        """The new events of the streams that have this pipeline as an input."""
        if self.origin_s is None:
            return
        for derived in self._derived_streams.values():
            if derived.depends_on(pipeline):
                yield from derived.catch_up(self._store.rings, self.origin_s)

    def _make_room(self, pipeline: StreamPipeline, samples: AlignedSamples) -> Iterator[None]:
        """Move the window on as far as it must before these samples of the pipeline are stored."""
        written = self._store.written
        follows_silence = samples.start > written + self.settings.welch.length
        if follows_silence:
            # No stream has samples in between: finish the hops before the silence, and pass over those within it.
            others_delivered = self._delivered_until(without=pipeline)
            yield from self._take_hops(min(written, others_delivered))
            self._skip_hops(min(samples.start, others_delivered))

        # A ring holds only so much beyond the window. If it would overflow, go on without the streams that lag.
        needed_stop = samples.stop - _LEAD_SAMPLES
        if samples.start > written + _LEAD_SAMPLES:
            self._skip_hops(needed_stop)
        else:
            yield from self._take_hops(needed_stop)

    # Hops. Positions are sample indices on the time base.

    def _end_of_samples_s(self) -> float:
        return max((pipeline.end_s for pipeline in self._pipelines.values()), default=-math.inf)

    def _delivered_until(self, without: StreamPipeline | None = None) -> float:
        """How far all streams that are waited for have come; infinite if none is waited for."""
        frontiers = [
            pipeline.frontier
            for pipeline in self._pipelines.values()
            if pipeline.state == "live" and not pipeline.too_slow and pipeline is not without
        ]
        return min(frontiers, default=math.inf)

    def _complete_until(self) -> float:
        """How far the window may move now."""
        delivered = self._delivered_until()
        if delivered < math.inf:
            return delivered
        # Nothing more is on its way, so the hop in which the last sample lies is taken too. Half a sample is taken
        # off so that rounding adds no hop after samples that end exactly on one.
        return self._end_of_samples_s() * ANALYSIS_HZ + self.settings.welch.hop - 0.5

    def _take_hops(self, until: float) -> Iterator[None]:
        """Take every hop up to this position, with a pause after each if the window slides."""
        hops = self._store.hops_until(until)
        if not self._slides:
            self._advance(hops)
            return
        for _ in range(hops):
            self._advance(1)
            yield

    def _skip_hops(self, until: float) -> None:
        """Move up to this position without a pause, transforming only the segments that stay in the window."""
        hops = self._store.hops_until(until)
        kept_hops = min(hops, self._store.spectra.capacity)
        self._store.leap(hops - kept_hops)
        self._advance(kept_hops)

    def _advance(self, hops: int) -> None:
        for done in range(0, hops, _HOPS_AT_ONCE):
            self._store.advance(min(hops - done, _HOPS_AT_ONCE), self.layout, self.settings.band_hz)
            if self._slides:
                self._forget_old_entries()

    def _forget_old_entries(self) -> None:
        before_s = self._store.stop / ANALYSIS_HZ - self.settings.window_s - _HEALTH_SPARE_S
        for pipeline in self._pipelines.values():
            pipeline.health.forget(before_s)
            pipeline.bursts.forget(before_s)
