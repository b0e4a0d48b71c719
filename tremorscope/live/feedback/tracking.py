"""Runs the tracker on a session's events as they come, and says when its input has stopped."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from acquire.channels.sensors import Sensor, find_sensor
from acquire.channels.split_axes import AxisMerger
from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Chunk, Event, Opened, Stream
from acquire.source import host_clock
from realtime.tracking.track import Track
from realtime.tracking.tracker import Tracker
from tremorscope.analysis.layout import layout_of
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session

_SILENCE_S = 0.2
"""The input counts as stopped once a chunk is this much overdue."""
_CHUNK_SLACK = 1.5
"""The next chunk is due within this many lengths of the last one."""
_LONGEST_CHUNK_S = 1.0
"""A longer chunk is a backlog, and says nothing of the sender's pace."""
_WATCH_EVERY_S = 0.02
_RECENT_PIECES = 1500
"""Enough for the 5 s that the subject sees, even if each value is a piece of its own."""
_AFTER_LAST_SAMPLE_S = 1e-3
"""The closing value is stamped this much after the last sample, so that stamps keep rising."""


@dataclass(frozen=True)
class _Target:
    """The sensor that is tracked, its stream, and its tracker."""

    sensor: Sensor
    stream: Stream
    tracker: Tracker
    merger: AxisMerger | None
    """If the sensor's axes come as streams of their own."""


@dataclass(frozen=True)
class _LastChunk:
    heard_s: float
    """When it came, on the host's clock."""
    stop_s: float
    """The stamp of its last sample."""
    patience_s: float
    """How long the silence after it may last."""


class Tracking:
    """Tracks the sensor of one name, as soon as a stream brings it.

    `axis` fixes the direction. `on_found` gets the sensor and the tracker's rate in Hz when the stream opens.
    `on_track` then gets each piece of the track, with its sensor and its tracker. Both hold up the tracker, so they
    must be quick.
    """

    def __init__(
        self,
        session: Session,
        name: str,
        axis: Sequence[float] | None,
        *,
        on_found: Callable[[Sensor, float], None],
        on_track: Callable[[Track, Sensor, Tracker], None],
    ) -> None:
        self.recent: deque[Track] = deque(maxlen=_RECENT_PIECES)
        """The newest pieces of the track, for the subject's screen."""
        self.problem = f'No sensor is named "{name}".'
        """Why nothing is tracked, while `sensor` is None."""
        self.input_stopped = True
        self._session = session
        self._name = name
        self._axis = None if axis is None else np.array(axis, float)
        self._on_found = on_found
        self._on_track = on_track
        self._target = self._find_target(session.known_streams) if session.known_streams else None
        self._last_chunk: _LastChunk | None = None
        self._closing = threading.Event()
        self._between_events = session.listeners.on_event(Stage.TRACK, self._on_event)
        self._watch = threading.Thread(target=self._watch_for_silence, name="tracker watch", daemon=True)

    @property
    def sensor(self) -> Sensor | None:
        """The tracked sensor, once it is found."""
        return self._target.sensor if self._target else None

    def close(self) -> None:
        """End the track with a value that is not valid, so that no reader keeps acting on the last one."""
        self._closing.set()
        with self._between_events:
            if self._last_chunk:
                self._say_stopped(self._last_chunk.stop_s + _AFTER_LAST_SAMPLE_S)

    def _find_target(self, streams: list[Stream]) -> _Target:
        settings = self._session.settings
        layout = layout_of(streams, settings)
        sensor = find_sensor(layout.sensors, self._name)
        stream = layout.pipelines[sensor.stream].stream
        if stream.type == DERIVED or 0 < stream.rate_hz < _least_rate_hz(settings.band_hz):
            raise TremorscopeError(
                f'"{sensor.name}" cannot be tracked: that needs a measured sensor with a rate that suits the band.'
            )
        tracker = Tracker.of_sensor(layout, sensor, settings)
        if self._axis is not None:
            if self._axis.shape != (len(sensor.columns),) or not 0 < np.linalg.norm(self._axis) < np.inf:
                raise TremorscopeError(
                    f'The axis for "{sensor.name}" needs a number for each of its {len(sensor.columns)} channels, '
                    f"not all 0; got {self._axis.tolist()}."
                )
            tracker.fix_axis(self._axis)
        return _Target(sensor, stream, tracker, AxisMerger(stream) if stream.parts else None)

    def _on_event(self, event: Event) -> None:
        target = self._target
        if isinstance(event, Opened):
            self._on_opened(event.stream)
        elif isinstance(event, Chunk) and target and event.stream is target.stream:
            self._track(event, target.tracker)
        elif isinstance(event, Chunk) and target and target.merger and event.stream in target.stream.parts:
            for joined in target.merger.follow(event):
                self._on_event(joined)

    def _track(self, chunk: Chunk, tracker: Tracker) -> None:
        track = tracker.push(chunk)  # first, so that a tracker which keeps failing counts as silent
        length_s = min(_LONGEST_CHUNK_S, chunk.stop_s - chunk.start_s)
        self._last_chunk = _LastChunk(host_clock(), chunk.stop_s, _SILENCE_S + _CHUNK_SLACK * length_s)
        self.input_stopped = False
        if self._watch.ident is None:
            self._watch.start()
        self._emit(track)
        tracker.catch_up()

    def _on_opened(self, stream: Stream) -> None:
        may_gain_an_axis = self._target and 0 < len(self._target.stream.parts) < 3 and len(stream.channels) == 1
        if self._target is None or may_gain_an_axis:
            try:
                self._target = self._find_target(self._session.streams)
            except TremorscopeError as error:
                self.problem = str(error)
                return
        if stream in (self._target.stream, *self._target.stream.parts):
            self._on_found(self._target.sensor, self._target.tracker.rate_hz)

    def _emit(self, track: Track) -> None:
        if len(track.time_s) and self._target:
            self.recent.append(track)
            self._on_track(track, self._target.sensor, self._target.tracker)

    def _say_stopped(self, time_s: float) -> None:
        self.input_stopped = True
        self._emit(Track.not_valid(np.array([time_s])))

    def _watch_for_silence(self) -> None:
        while not self._closing.wait(_WATCH_EVERY_S):
            with self._between_events, self._session.alarms.guard("The tracker's watch for silence"):
                if self._last_chunk:
                    self._check_silence(self._last_chunk)

    def _check_silence(self, last: _LastChunk) -> None:
        silent_s = host_clock() - last.heard_s
        if silent_s > last.patience_s:
            # A paused replay goes on from where it stood, so only live time moves on in a silence.
            passed_s = silent_s if self._session.is_live else 0.0
            self._say_stopped(last.stop_s + passed_s)


def _least_rate_hz(band_hz: tuple[float, float]) -> float:
    """The rate that gives 2.5 samples a cycle at 4 Hz above the band's lower edge."""
    low_hz, _ = band_hz
    return 2.5 * (low_hz + 4)
