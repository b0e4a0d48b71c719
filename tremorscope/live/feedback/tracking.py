"""Runs the tracker on a session's acquisition thread, and says when its input has stopped."""

from collections import deque
from collections.abc import Callable
from threading import Event as Flag
from threading import Thread

import numpy as np

from acquire.channels.sensors import Sensor, find_sensor
from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Chunk, Event, Opened, Stream
from acquire.source import host_clock
from realtime.conditioning.sensor_layout import raw_weights
from realtime.tracking.tracker import Track, Tracker
from tremormath.emg.rectified import RAW_EMG_MIN_HZ
from tremorscope.analysis.recording import layout_of
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session

_SILENCE_S = 0.2
_WATCH_S = 0.02


class Tracking:
    """`on_found` gets the sensor and the tracker's rate once; `listeners` then get every piece of the track."""

    def __init__(self, session: Session, name: str) -> None:
        self.sensor: Sensor | None = None
        self.on_found: Callable[[Sensor, float], None] = lambda sensor, rate_hz: None
        self.listeners: list[Callable[[Track], None]] = []
        self.recent: deque[Track] = deque(maxlen=1500)
        self.problem = f'No sensor is named "{name}".'
        self._session, self._name = session, name
        self._tracked: tuple[Stream, Tracker] | None = None
        self._heard: tuple[float, float, float] | None = None
        """The host's time of the last chunk, its last stamp, and how long the silence after it may last."""
        self._closing = Flag()
        self.input_stopped = True
        session.listeners.on_event(Stage.TRACK, self._tap)
        if known := session.known_streams:
            self._find(known)
        Thread(target=self._watch, name="tracker watch", daemon=True).start()

    def _find(self, streams: list[Stream]) -> None:
        layout = layout_of(streams, self._session.settings)
        sensor = find_sensor(layout.sensors, self._name)
        stream = layout.pipelines[sensor.stream].stream
        if stream.type == DERIVED or stream.rate_hz < 2.5 * self._session.settings.band_hz[0] + 10:
            raise TremorscopeError(
                f'"{sensor.name}" cannot be tracked: that needs a measured sensor with a declared rate that suits the '
                "band."
            )
        raw_emg = sensor.kind == "emg" and stream.rate_hz >= RAW_EMG_MIN_HZ
        factors = raw_weights(layout, sensor, np.ones(len(sensor.columns)))
        self.sensor, self._tracked = (
            sensor,
            (stream, Tracker(stream.rate_hz, factors, self._session.settings.band_hz, raw_emg=raw_emg)),
        )

    def _tap(self, event: Event) -> None:
        if isinstance(event, Opened):
            try:
                if self._tracked is None:
                    self._find(self._session.streams)
            except TremorscopeError as error:
                self.problem = str(error)
            if self.sensor and self._tracked and event.stream is self._tracked[0]:
                self.on_found(self.sensor, self._tracked[1].rate_hz)
        elif isinstance(event, Chunk) and self._tracked and event.stream is self._tracked[0]:
            self._heard = host_clock(), event.stop_s, _SILENCE_S + 1.5 * min(1.0, event.stop_s - event.start_s)
            self.input_stopped = False
            self._emit(self._tracked[1].push(event))

    def _emit(self, track: Track) -> None:
        if len(track.time_s):
            self.recent.append(track)
            for listener in self.listeners:
                listener(track)

    def _say_stopped(self, time_s: float) -> None:
        self.input_stopped = True
        self._emit(Track(np.array([time_s]), np.zeros(1), np.zeros(1), np.zeros(1), np.zeros(1, bool)))

    def _watch(self) -> None:
        while not self._closing.wait(_WATCH_S):
            with self._session.between_events():
                if self._heard and (silent_s := host_clock() - self._heard[0]) > self._heard[2]:
                    # A paused replay goes on from where it stood, so only live time moves on in a silence.
                    time_s = self._heard[1] + silent_s * self._session.is_live
                    self._say_stopped(time_s)

    def close(self) -> None:
        """The last word is that nothing is valid any more."""
        self._closing.set()
        with self._session.between_events():
            if self._heard:
                self._say_stopped(self._heard[1] + 1e-3)
