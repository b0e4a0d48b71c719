"""Which sensors and pairs the streams make up."""

from collections.abc import Sequence

import numpy as np

from acquire.channels.rules import IGNORED, check_rules
from acquire.channels.sensors import Sensor, are_alike, default_pairs, find_sensor, group_sensors
from acquire.errors import TremorscopeError
from acquire.events import DERIVED
from realtime.conditioning.montage import Montage
from realtime.conditioning.pipeline import StreamPipeline
from realtime.settings import Settings

Pair = tuple[Sensor, Sensor]


class SensorLayout:
    """A pair or a rule that names nothing is no error here, but `unresolved`: its stream may yet appear."""

    def __init__(self, pipelines: Sequence[StreamPipeline], settings: Settings) -> None:
        self.pipelines = {pipeline.name: pipeline for pipeline in pipelines}
        self._made_from = ([list(pipeline.channels) for pipeline in pipelines], settings)
        self.sensors = group_sensors((pipeline.name, pipeline.channels) for pipeline in pipelines)
        self.first_column: dict[str, int] = {}
        for pipeline in pipelines:
            self.first_column[pipeline.name] = sum(len(self.pipelines[name].channels) for name in self.first_column)
        self.unresolved: list[str] = []
        try:
            check_rules(
                [pipeline.stream for pipeline in pipelines], [rule for rule in settings.rules if rule.kind != IGNORED]
            )
        except TremorscopeError as error:
            self.unresolved.append(str(error))
        self.given, self.graph = self._find(settings.given), self._find(settings.graph)
        named = [self._find(pair) for pair in settings.pairs]
        self.pairs = [(found[0], found[1]) for found in named if len(found) == 2]
        if not settings.pairs:
            self.pairs = [pair for pair in default_pairs(self.sensors) if not set(pair) & set(self.given)]
        if clash := next((s for pair in self.pairs for s in pair if s in self.given), None):
            self.unresolved.append(f'"{clash.name}" cannot be both given and part of a pair. Leave it out of one.')
        self.wrists = [(found[0], found[1]) for pair in settings.wrists if len(found := self._find(pair)) == 2]
        if unlike := next((pair for pair in self.wrists if not are_alike(*pair)), None):
            self.unresolved.append(
                f'"{unlike[0].name}" and "{unlike[1].name}" differ in kind, unit or axes, so they make no wrist.'
            )
            self.wrists = []
        electrodes = [s for s in self.sensors if s.kind == "eeg"]
        labelled = [(s, self.pipelines[s.stream].channels[self.own_columns(s)[0]].name) for s in electrodes]
        self.montage = Montage(labelled, settings.reference, settings.positions)

    def _find(self, names: Sequence[str]) -> list[Sensor]:
        """All of them, or none."""
        try:
            return list(dict.fromkeys(find_sensor(self.sensors, name) for name in names))
        except TremorscopeError as error:
            self.unresolved.append(str(error))
            return []

    def describes(self, pipelines: Sequence[StreamPipeline], settings: Settings) -> bool:
        return self._made_from == ([pipeline.channels for pipeline in pipelines], settings)

    def own_columns(self, sensor: Sensor) -> list[int]:
        """The sensor's columns within its own lane."""
        return [column - self.first_column[sensor.stream] for column in sensor.columns]

    def is_derived(self, sensor: Sensor) -> bool:
        return self.pipelines[sensor.stream].stream.type == DERIVED


def raw_weights(layout: SensorLayout, sensor: Sensor, axis: np.ndarray) -> dict[int, float]:
    """For each of the sensor's columns in the raw stream, its weight times the factor to the sensor's unit."""
    pipeline, own = layout.pipelines[sensor.stream], zip(layout.own_columns(sensor), axis.tolist(), strict=True)
    return {pipeline.columns[column]: weight * pipeline.factors[column] for column, weight in own}
