"""Hands a session's results, events and track to LSL outlets and to callbacks."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from acquire.channels.sensors import Sensor, find_sensor
from acquire.errors import TremorscopeError
from acquire.events import Notice
from drivers.lsl.outlets import Outlets
from drivers.lsl.publisher import READOUTS, TRACKER, Publisher
from realtime.results import Result
from realtime.tracking.threshold_events import EventDetector, TremorEvent
from realtime.tracking.tracker import Track
from tremorscope.analysis.layout import layout_of
from tremorscope.live.feedback.callbacks import Callback, Value
from tremorscope.live.feedback.channels import readout_channels, tracker_channels
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.feedback.tracking import Tracking
from tremorscope.live.session import Session

_SWITCH_INTERVAL_S = 0.0005
"""How soon Python lets another thread run. At its usual 5 ms, each thread on a sample's way may wait that long."""


class FeedbackDispatcher:
    """Gives the feedback that was asked for. Pass it each result, and close it at the end.

    Results come on the analysis thread. The track comes on the acquisition thread, without waiting for a hop.
    """

    def __init__(self, session: Session, feedback: Feedback, outlets: Outlets | None) -> None:
        _check_thresholds(feedback.thresholds, session)
        self.thresholds = feedback.thresholds
        self._session = session
        self._events = EventDetector(feedback.thresholds)
        self.tracking: Tracking | None = None
        if feedback.track:
            self.tracking = Tracking(session, feedback.track, on_found=self._declare_tracker, on_track=self._take_track)
        self._publisher = Publisher(outlets) if outlets and feedback.publish else None
        self._on_result = self._callback_for(feedback.on_result)
        self._on_event = self._callback_for(feedback.on_event)
        self._on_track = self._callback_for(feedback.on_track)
        self._usual_switch_interval_s = sys.getswitchinterval()
        if self.tracking:
            sys.setswitchinterval(_SWITCH_INTERVAL_S)

    def _callback_for(self, function: Callable[[Value], object] | None) -> Callback[Value] | None:
        if not function:
            return None
        return Callback(function, warn=lambda text: self._session.send(Notice(text)))

    def take_result(self, result: Result) -> None:
        """Publish a hop's readouts, announce the events that it brings, and pass it to the user's callback."""
        if self._publisher:
            channels = readout_channels(result)
            times_s = np.array([self._origin_s + result.stop_s])
            rows = np.array([list(channels.values())], float)  # (1, channels); None becomes NaN
            self._publisher.declare(READOUTS, list(channels), 1 / self._session.settings.hop_s)
            self._publisher.push(READOUTS, times_s, rows)
        self._announce(self._events.of_result(result, self._tracked_name))
        if self._on_result:
            self._on_result(result)

    def warnings(self, result: Result) -> list[str]:
        """A warning for each sensor that the feedback names and that no stream has brought so far."""
        idle = [name for name in self.thresholds if name not in result.sensors]
        warnings = [f'No sensor is named "{name}", so its threshold is idle.' for name in idle]
        if self.tracking and not self._tracked_name:
            warnings.append(f"Nothing is tracked. {self.tracking.problem}")
        return warnings

    def close(self) -> None:
        """End the track, and let the callbacks finish."""
        if self.tracking:
            self.tracking.close()
            sys.setswitchinterval(self._usual_switch_interval_s)
        for callback in (self._on_result, self._on_event, self._on_track):
            if callback:
                callback.close()

    @property
    def _origin_s(self) -> float:
        return self._session.origin_s or 0.0

    @property
    def _tracked_name(self) -> str | None:
        if self.tracking and self.tracking.sensor:
            return self.tracking.sensor.name
        return None

    def _declare_tracker(self, sensor: Sensor, rate_hz: float) -> None:
        if self._publisher:
            self._publisher.declare(TRACKER, tracker_channels(sensor), rate_hz)

    def _take_track(self, track: Track) -> None:
        if self._publisher:
            rows = np.column_stack([track.amplitude, track.frequency_hz, track.phase_rad, track.valid])  # (samples, 4)
            self._publisher.push(TRACKER, track.time_s, rows)
        if self._on_track:
            self._on_track(track)
        self._watch_threshold(track)

    def _watch_threshold(self, track: Track) -> None:
        name = self._tracked_name
        if not name or name not in self.thresholds:
            return
        # The amplitude of 0 that stands for no lock is not a small tremor.
        times_s = track.time_s[track.valid].tolist()
        for time_s, amplitude in zip(times_s, track.amplitude[track.valid].tolist(), strict=True):
            rms = amplitude / math.sqrt(2)
            self._announce(self._events.of_amplitude(name, rms, time_s - self._origin_s))

    def _announce(self, events: Iterable[TremorEvent]) -> None:
        for event in events:
            if self._publisher:
                self._publisher.push_event(f"{event.name} {event.sensor}", self._origin_s + event.time_s)
            if self._on_event:
                self._on_event(event)


def _check_thresholds(thresholds: Mapping[str, float], session: Session) -> None:
    """Refuse an impossible level and, where the streams are known beforehand, a sensor that they lack."""
    if not all(0 < level < math.inf for level in thresholds.values()):
        raise TremorscopeError(f"A threshold must be above 0; got {dict(thresholds)}.")
    if thresholds and session.known_streams:
        sensors = layout_of(session.known_streams, session.settings).sensors
        for name in thresholds:
            find_sensor(sensors, name)
