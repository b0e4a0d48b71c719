"""Which sensors and pairs the streams make up."""

from collections.abc import Sequence

from acquire.errors import TremorscopeError
from acquire.sensors import Sensor, default_pairs, find_sensor, group_sensors
from realtime.lane import Lane
from realtime.settings import Settings

Pair = tuple[Sensor, Sensor]


class Layout:
    """A pair that names an unknown sensor is left out and put in `unresolved`: its stream may yet appear."""

    def __init__(self, lanes: Sequence[Lane], settings: Settings) -> None:
        self.lanes = {lane.name: lane for lane in lanes}
        self._made_from = ([list(lane.channels) for lane in lanes], settings.pairs)
        self.sensors = group_sensors((lane.name, lane.channels) for lane in lanes)
        self.first_column: dict[str, int] = {}
        for lane in lanes:
            self.first_column[lane.name] = sum(len(self.lanes[name].channels) for name in self.first_column)
        self.unresolved: list[str] = []
        self.pairs: list[Pair] = [] if settings.pairs else default_pairs(self.sensors)
        for a, b in settings.pairs:
            try:
                self.pairs.append((find_sensor(self.sensors, a), find_sensor(self.sensors, b)))
            except TremorscopeError as error:
                self.unresolved.append(str(error))

    def describes(self, lanes: Sequence[Lane], settings: Settings) -> bool:
        return self._made_from == ([lane.channels for lane in lanes], settings.pairs)

    def own_columns(self, sensor: Sensor) -> list[int]:
        """The sensor's columns within its own lane."""
        return [column - self.first_column[sensor.stream] for column in sensor.columns]
