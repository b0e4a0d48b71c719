"""Which sensors and pairs the streams make up.

A channel has three numbers: its column in the raw stream, its index in its pipeline (which drops ignored channels),
and its column among the channels of all pipelines side by side, which is what `Sensor.columns` holds.
"""

from collections.abc import Sequence

import numpy as np

from acquire.channels.housings import gyroscopes_by_accelerometer
from acquire.channels.rules import IGNORED, ChannelRule, check_rules
from acquire.channels.sensors import Sensor, are_alike, default_pairs, find_sensor, group_sensors
from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Channel
from realtime.conditioning.montage import Montage
from realtime.conditioning.pipeline import StreamPipeline
from realtime.settings import Settings

Pair = tuple[Sensor, Sensor]


class SensorLayout:
    """The sensors of some streams, and what the names in the settings mean among them.

    A pair or a rule that names nothing is no error here, but `unresolved`: its stream may yet appear.
    """

    def __init__(self, pipelines: Sequence[StreamPipeline], settings: Settings) -> None:
        self._settings = settings
        self._channels = [list(pipeline.channels) for pipeline in pipelines]
        self._first_columns = _first_columns(pipelines)
        self.pipelines = {pipeline.name: pipeline for pipeline in pipelines}
        """By the name that `Sensor.stream` holds."""
        self.sensors = group_sensors((pipeline.name, pipeline.channels) for pipeline in pipelines)
        self.gyroscope_of = gyroscopes_by_accelerometer([each for each in self.sensors if not self.is_derived(each)])
        """For each accelerometer that has one, the gyroscope in its housing."""

        self.unresolved: list[str] = []
        """A message for each setting that cannot be followed with these sensors."""
        self._check_rules()
        self._check_axes()
        self.given = self._find_all(settings.given)
        self.graph = self._find_all(settings.graph)
        self.pairs = self._choose_pairs()
        self.wrists = self._choose_wrists()
        """The (hand, forearm) sensors that the settings name."""

        labels = {sensor: self.first_channel(sensor).name for sensor in self.sensors if sensor.kind == "eeg"}
        self.montage = Montage(labels, settings.reference, settings.positions)

    def describes(self, pipelines: Sequence[StreamPipeline], settings: Settings) -> bool:
        """Whether this layout still holds: no stream has come, and no channel's kind or setting has changed."""
        if self._channels != [pipeline.channels for pipeline in pipelines]:
            return False
        return self._settings is settings or self._settings == settings

    def own_columns(self, sensor: Sensor) -> list[int]:
        """The indices of the sensor's channels in its own pipeline."""
        first_column = self._first_columns[sensor.stream]
        return [column - first_column for column in sensor.columns]

    def first_channel(self, sensor: Sensor) -> Channel:
        """The sensor's only channel, or that of its first axis."""
        index = sensor.columns[0] - self._first_columns[sensor.stream]
        return self.pipelines[sensor.stream].channels[index]

    def is_derived(self, sensor: Sensor) -> bool:
        """Whether the sensor is computed from others, and not measured."""
        return self.pipelines[sensor.stream].stream.type == DERIVED

    def _check_rules(self) -> None:
        streams = [pipeline.stream for pipeline in self.pipelines.values()]
        # A stream that is ignored whole has no pipeline, so its rule would seem to name nothing.
        rules = [rule for rule in self._settings.rules if rule.kind != IGNORED]
        try:
            check_rules(streams, rules)
        except TremorscopeError as error:
            self.unresolved.append(str(error))

    def _check_axes(self) -> None:
        for text in self._settings.axes:
            name = text.partition("=")[0].strip()
            axis_count = len(ChannelRule.parse_axes(text))
            if not any(sensor.name == name and len(sensor.columns) == axis_count for sensor in self.sensors):
                self.unresolved.append(
                    f'The axes of "{name}" cannot be joined. They must be movement or of unknown kind, agree in kind, '
                    "unit, side and rate, and be in one stream or each in a stream of its own."
                )

    def _find_all(self, names: Sequence[str]) -> list[Sensor]:
        """The sensors of these names, each once; or none at all if a name is unknown."""
        try:
            sensors = [find_sensor(self.sensors, name) for name in names]
        except TremorscopeError as error:
            self.unresolved.append(str(error))
            return []
        return list(dict.fromkeys(sensors))

    def _find_pairs(self, named_pairs: Sequence[tuple[str, str]]) -> list[Pair]:
        """Those of the pairs whose names mean two different sensors."""
        pairs = []
        for names in named_pairs:
            match self._find_all(names):
                case [first, second]:
                    pairs.append((first, second))
        return pairs

    def _choose_pairs(self) -> list[Pair]:
        """The pairs of the settings; without any, the default ones that hold no given sensor."""
        if not self._settings.pairs:
            return [(a, b) for a, b in default_pairs(self.sensors) if a not in self.given and b not in self.given]
        pairs = self._find_pairs(self._settings.pairs)
        clashing = [sensor.name for pair in pairs for sensor in pair if sensor in self.given]
        if clashing:
            self.unresolved.append(f'"{clashing[0]}" cannot be both given and part of a pair. Leave it out of one.')
        return pairs

    def _choose_wrists(self) -> list[Pair]:
        """The wrists of the settings; or none at all if the sensors of one cannot be subtracted."""
        wrists = self._find_pairs(self._settings.wrists)
        for hand, forearm in wrists:
            if not are_alike(hand, forearm):
                self.unresolved.append(
                    f'"{hand.name}" and "{forearm.name}" differ in kind, unit or axes, so they make no wrist.'
                )
                return []
        return wrists


def _first_columns(pipelines: Sequence[StreamPipeline]) -> dict[str, int]:
    """Where each pipeline's channels begin among those of all."""
    first_columns = {}
    column = 0
    for pipeline in pipelines:
        first_columns[pipeline.name] = column
        column += len(pipeline.channels)
    return first_columns


def raw_weights(layout: SensorLayout, sensor: Sensor, axis: np.ndarray) -> dict[int, float]:
    """By column of the raw stream, the weights that give the sensor's signal along `axis`, (axes,), in its unit."""
    pipeline = layout.pipelines[sensor.stream]
    return {
        pipeline.columns[index]: weight * pipeline.factors[index]
        for index, weight in zip(layout.own_columns(sensor), axis.tolist(), strict=True)
    }
