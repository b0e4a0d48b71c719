"""Hands a session's results, events and track to LSL outlets and to callbacks."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from acquire.channels.sensors import Sensor, find_sensor
from acquire.errors import TremorscopeError
from acquire.events import Notice
from drivers.lsl.outlets import Outlets
from drivers.lsl.publisher import READOUTS, TRACKER, Column, Publisher
from realtime.results import Result
from realtime.tracking.threshold_events import EventDetector, TremorEvent
from realtime.tracking.tracker import Track
from tremorscope.analysis.recording import layout_of
from tremorscope.live.feedback.callbacks import Callback
from tremorscope.live.feedback.tracking import Tracking
from tremorscope.live.session import Session

_SWITCH_INTERVAL_S = 0.0005


@dataclass(frozen=True, kw_only=True)
class Feedback:
    """What a live session offers to an experiment. Each callback runs on a thread of its own."""

    publish: bool = False
    """Offer the readouts, the events and any track as LSL streams."""
    track: str | None = None
    """The sensor to follow sample by sample."""
    thresholds: Mapping[str, float] = field(default_factory=dict)
    """RMS values by sensor, whose crossing is an event."""
    on_result: Callable[[Result], object] | None = None
    on_event: Callable[[TremorEvent], object] | None = None
    on_track: Callable[[Track], object] | None = None


def readout_columns(result: Result) -> dict[Column, float | None]:
    columns: dict[Column, float | None] = {}
    for name, sensor in result.sensors.items():
        fresh = sensor.quality != "stalled"
        for key, unit in (("tremor", None), ("frequency_hz", "Hz"), ("rms", sensor.unit), ("h2_h1", None)):
            columns[f"{name}.{key}", unit] = getattr(sensor, key) if fresh else None
    for pair in result.pairs:
        fresh = "stalled" not in (result.sensors[pair.a].quality, result.sensors[pair.b].quality)
        for key, unit in (("coherency", None), ("significant", None), ("phase_rad", "rad")):
            columns[f"{pair.a},{pair.b}.{key}", unit] = getattr(pair, key) if fresh else None
    return columns


class FeedbackDispatcher:
    """Call it with each result, and close it at the end."""

    def __init__(self, session: Session, feedback: Feedback, outlets: Outlets | None) -> None:
        if not all(0 < level < math.inf for level in feedback.thresholds.values()):
            raise TremorscopeError(f"A threshold must be above 0; got {dict(feedback.thresholds)}.")
        for name in feedback.thresholds if session.known_streams else ():
            find_sensor(layout_of(session.known_streams or [], session.settings).sensors, name)
        self._session, self.thresholds = session, feedback.thresholds
        self._crossings = EventDetector(feedback.thresholds)
        self.tracking = Tracking(session, feedback.track) if feedback.track else None
        self._publisher = Publisher(outlets) if outlets and feedback.publish else None
        functions = {"result": feedback.on_result, "event": feedback.on_event, "track": feedback.on_track}
        self._callbacks = {
            key: Callback(f, lambda text: session.send(Notice(text))) for key, f in functions.items() if f
        }
        self._interval_s = sys.getswitchinterval()
        if self.tracking:
            self.tracking.on_found = self._declare_tracker
            self.tracking.listeners.append(self._take_track)
            sys.setswitchinterval(_SWITCH_INTERVAL_S)  # or each thread on a sample's way may wait 5 ms for its turn

    def __call__(self, result: Result) -> None:
        if self._publisher:
            columns = readout_columns(result)
            self._publisher.declare(READOUTS, list(columns), 1 / self._session.settings.hop_s)
            self._publisher.push(
                READOUTS, np.array([self._origin_s + result.stop_s]), np.array([list(columns.values())], float)
            )
        self._announce(self._crossings.of_result(result, self._tracked))
        if callback := self._callbacks.get("result"):
            callback(result)

    @property
    def _origin_s(self) -> float:
        return self._session.origin_s or 0.0

    @property
    def _tracked(self) -> str | None:
        return self.tracking.sensor.name if self.tracking and self.tracking.sensor else None

    def _declare_tracker(self, sensor: Sensor, rate_hz: float) -> None:
        if self._publisher:
            self._publisher.declare(
                TRACKER,
                [("amplitude", sensor.unit), ("frequency_hz", "Hz"), ("phase_rad", "rad"), ("valid", None)],
                rate_hz,
            )

    def _take_track(self, track: Track) -> None:
        if self._publisher:
            self._publisher.push(TRACKER, track.time_s, np.column_stack(track[1:]))
        if callback := self._callbacks.get("track"):
            callback(track)
        if (name := self._tracked) in self.thresholds and name and self.tracking and not self.tracking.input_stopped:
            for time_s, amplitude in zip(track.time_s.tolist(), track.amplitude.tolist(), strict=True):
                self._announce(self._crossings.of_amplitude(name, amplitude / math.sqrt(2), time_s - self._origin_s))

    def _announce(self, events: Iterable[TremorEvent]) -> None:
        for event in events:
            if self._publisher:
                self._publisher.push_event(f"{event.name} {event.sensor}", self._origin_s + event.time_s)
            if callback := self._callbacks.get("event"):
                callback(event)

    def warnings(self, result: Result) -> list[str]:
        """About names that no stream has brought so far."""
        unknown = [
            f'No sensor is named "{name}", so its threshold is idle.'
            for name in self.thresholds
            if name not in result.sensors
        ]
        return unknown + (
            [f"Nothing is tracked. {self.tracking.problem}"] if self.tracking and not self._tracked else []
        )

    def close(self) -> None:
        if self.tracking:
            self.tracking.close()
            sys.setswitchinterval(self._interval_s)
        for callback in self._callbacks.values():
            callback.close()
