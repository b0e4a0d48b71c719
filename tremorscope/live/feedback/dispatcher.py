"""Hands a session's results, events and track to LSL outlets, to callbacks and to the trigger."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from acquire.channels.sensors import Sensor, find_sensor
from acquire.errors import TremorscopeError
from drivers.lsl.outlets import Outlets
from drivers.lsl.publisher import READOUTS, TRACKER, Publisher
from realtime.results import Result
from realtime.tracking.threshold_events import EventDetector, TremorEvent
from realtime.tracking.track import Track
from realtime.tracking.tracker import Tracker
from tremorscope.analysis.layout import layout_of
from tremorscope.live.callbacks import Callback, Value
from tremorscope.live.feedback.channels import readout_channels, tracker_channels
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.feedback.tracking import Tracking
from tremorscope.live.session import Session
from tremorscope.live.triggers.pulser import Pulser

_SWITCH_INTERVAL_S = 0.0005
"""How soon Python lets another thread run. At its usual 5 ms, each thread on a sample's way may wait that long."""


class FeedbackDispatcher:
    """Gives the feedback that was asked for. Pass it each result, and close it at the end.

    Results come on the analysis thread. The track comes on the tracker's, without waiting for a hop.
    """

    def __init__(self, session: Session, feedback: Feedback, outlets: Outlets | None) -> None:
        _check_request(feedback)
        _check_thresholds(feedback.thresholds, session)
        self.thresholds = feedback.thresholds
        self._session = session
        self._events = EventDetector(feedback.thresholds, feedback.threshold_hold_s)
        self.tracking: Tracking | None = None
        if feedback.track:
            self.tracking = Tracking(
                session, feedback.track, feedback.track_axis, on_found=self._declare_tracker, on_track=self._take_track
            )
        self.pulser = Pulser(session, feedback.trigger, outlets) if feedback.trigger else None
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
        return Callback(function, send=self._session.send)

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
        return warnings + (self.pulser.warnings() if self.pulser else [])

    @property
    def status(self) -> str:
        """What the trigger is doing, in a few words; empty without one."""
        return self.pulser.status if self.pulser else ""

    def close(self) -> None:
        """End the pulses and the track, and let the callbacks finish."""
        try:
            if self.pulser:
                self.pulser.close()
        finally:
            self._end_track_and_callbacks()

    def _end_track_and_callbacks(self) -> None:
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

    def _take_track(self, track: Track, sensor: Sensor, tracker: Tracker) -> None:
        if self.pulser:
            self.pulser.take_track(track, sensor.name, tracker)
        if self._publisher:
            rows = np.column_stack([track.amplitude, track.frequency_hz, track.phase_rad, track.valid])  # (samples, 4)
            self._publisher.push(TRACKER, track.time_s, rows)
        if self._on_track:
            self._on_track(track)
        if sensor.name in self.thresholds:
            self._watch_threshold(track, sensor.name)

    def _watch_threshold(self, track: Track, name: str) -> None:
        for time_s, amplitude, valid in zip(track.time_s.tolist(), track.amplitude.tolist(), track.valid, strict=True):
            rms = amplitude / math.sqrt(2) if valid else None
            self._announce(self._events.of_amplitude(name, rms, time_s - self._origin_s))

    def _announce(self, events: Iterable[TremorEvent]) -> None:
        for event in events:
            if self._publisher:
                self._publisher.push_event(f"{event.name} {event.sensor}", self._origin_s + event.time_s)
            if self._on_event:
                self._on_event(event)


def _check_request(feedback: Feedback) -> None:
    if not feedback.track and (feedback.trigger or feedback.track_axis is not None):
        raise TremorscopeError("A trigger, an experiment and a fixed axis need a tracked sensor. Name it with --track.")
    if not 0 <= feedback.threshold_hold_s < math.inf:
        raise TremorscopeError(f"A threshold's hold time must be 0 s or more; got {feedback.threshold_hold_s:g}.")


def _check_thresholds(thresholds: Mapping[str, float], session: Session) -> None:
    """Refuse an impossible level and, where the streams are known beforehand, a sensor that they lack."""
    if not all(0 < level < math.inf for level in thresholds.values()):
        raise TremorscopeError(f"A threshold must be above 0; got {dict(thresholds)}.")
    if thresholds and session.known_streams:
        sensors = layout_of(session.known_streams, session.settings).sensors
        for name in thresholds:
            find_sensor(sensors, name)
