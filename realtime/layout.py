"""Which sensors and pairs the streams make up."""

from collections.abc import Sequence

from acquire.errors import TremorscopeError
from acquire.rules import IGNORED, check_rules
from acquire.sensors import Sensor, default_pairs, find_sensor, group_sensors
from realtime.lane import Lane
from realtime.settings import Settings

Pair = tuple[Sensor, Sensor]


class Layout:
    """A pair or a rule that names nothing is no error here, but `unresolved`: its stream may yet appear."""

    def __init__(self, lanes: Sequence[Lane], settings: Settings) -> None:
        self.lanes = {lane.name: lane for lane in lanes}
        self._made_from = ([list(lane.channels) for lane in lanes], settings.pairs)
        self.sensors = group_sensors((lane.name, lane.channels) for lane in lanes)
        self.first_column: dict[str, int] = {}
        for lane in lanes:
            self.first_column[lane.name] = sum(len(self.lanes[name].channels) for name in self.first_column)
        self.unresolved: list[str] = []
        self.pairs: list[Pair] = [] if settings.pairs else default_pairs(self.sensors)
        try:
            check_rules([lane.stream for lane in lanes], [rule for rule in settings.rules if rule.kind != IGNORED])
        except TremorscopeError as error:
            self.unresolved.append(str(error))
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
