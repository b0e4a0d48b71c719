"""A recording as the review has it at one moment: with its edits, its settings, and the sensors that are shown."""

from dataclasses import dataclass, replace
from functools import cached_property

from acquire.channels.sensors import Sensor
from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import conditions_of, is_remark
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.display.model.frame import colours_of
from realtime.display.model.selection import (
    MOST_SENSORS,
    Selection,
    choose_leads,
    choose_muscles,
    left_before_right,
    ranked_sensors,
)
from realtime.display.review.overview import Overview
from realtime.display.review.raw_axes import raw_axes
from realtime.display.review.scene import Mark, Traced
from realtime.settings import Settings
from tremorscope.analysis.layout import layout_of


@dataclass(frozen=True, eq=False)
class Opened:
    """It never changes, so work in the background may use it."""

    recording: Recording
    settings: Settings
    choice: Selection

    @cached_property
    def layout(self) -> SensorLayout:
        return layout_of(self.recording.streams, self.settings)

    @cached_property
    def conditions(self) -> list[Condition]:
        return conditions_of(self.recording)

    @cached_property
    def marks(self) -> list[Mark]:
        """The markers and notes, but not an examination's own, which are its conditions, nor a trigger's pulses."""
        told = [marker for marker in self.recording.markers if is_remark(marker)]
        return sorted(Mark(marker.start_s - self.recording.origin_s, marker.text) for marker in told)

    @cached_property
    def shown(self) -> list[Sensor]:
        """The user's sensors, or else the most telling; left before right."""
        ranked = ranked_sensors(self.layout)
        chosen = [sensor for sensor in ranked if sensor.name in (self.choice.sensors or ())]
        return left_before_right(chosen or ranked[:MOST_SENSORS])

    @property
    def selection(self) -> Selection:
        """The choice with its sensors spelled out, so that the cards agree with the timeline."""
        return replace(self.choice, sensors=tuple(sensor.name for sensor in self.shown))

    @cached_property
    def followed(self) -> list[Sensor]:
        """Those whose tremor the timeline follows."""
        return [sensor for sensor in choose_leads(self._measured(self.shown)) if sensor.kind != "eeg"]

    @cached_property
    def traced(self) -> list[Sensor]:
        """Those that have a trace."""
        return self._measured(choose_muscles(self.layout, self.choice) if self.choice.shows_emg else self.shown)

    def on_timeline(self, sensors: list[Sensor], overview: Overview) -> list[Traced]:
        """Each with its colour and its liveliest axis."""
        colours = colours_of(self.layout, self.shown)
        traced = []
        for sensor in sensors:
            axes = raw_axes(self.layout, sensor)
            liveliest = max(axes, key=lambda axis: overview.outlines[axis.stream].swing(axis.column))
            traced.append(Traced(sensor, colours[sensor.name], liveliest))
        return traced

    def _measured(self, sensors: list[Sensor]) -> list[Sensor]:
        return [sensor for sensor in sensors if not self.layout.is_derived(sensor)]
