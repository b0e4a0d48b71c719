"""The scales of the traces: found by themselves, or set, held and linked by the user."""

from collections.abc import Mapping, Sequence

from acquire.channels.sensors import Sensor, left_with_right
from realtime.display.model.axes import round_up

_LEAST_FILL = 0.3
"""A trace gets a finer scale once it fills less than this share of its own."""
_HEADROOM = 1.1
_FLAT = 1e-9
_SCALE_LIMITS = (1e-9, 1e12)


class Gains:
    """A scale is the value at the top of a trace's row. It moves in steps of 1, 2 and 5, and only when it must."""

    def __init__(self) -> None:
        self.is_linked = False
        """A sensor and its counterpart on the other side share one scale."""
        self._is_held = False
        self._scales: dict[str, float] = {}
        self._set_by_user: set[str] = set()
        self._groups: dict[str, tuple[str, ...]] = {}
        """For each sensor that was last drawn, all that share its scale."""
        self._steps = 0

    @property
    def state(self) -> object:
        """Changes whenever the user changes anything."""
        return self.is_linked, self._is_held, self._steps

    def hold(self, is_held: bool) -> None:
        """Keep every scale as it is; or let all find themselves again, those that were set too."""
        self._is_held = is_held
        if not is_held:
            self._set_by_user.clear()

    def is_fixed(self, name: str) -> bool:
        """Whether this sensor's scale is held or was set."""
        return self._is_held or not self._set_by_user.isdisjoint(self._groups.get(name, [name]))

    def step(self, name: str, *, magnify: bool) -> None:
        """Draw a sensor one step larger or smaller, and keep it so."""
        scale = round_up(self._scales[name] * (0.35 if magnify else 1.5))
        smallest, largest = _SCALE_LIMITS
        for member in self._groups[name]:
            self._scales[member] = min(largest, max(smallest, scale))
            self._set_by_user.add(member)
        self._steps += 1

    def release(self, name: str) -> None:
        """Let a scale that was set find itself again."""
        self._set_by_user.difference_update(self._groups[name])
        self._steps += 1

    def scales(self, sensors: Sequence[Sensor], peaks: Mapping[str, float]) -> dict[str, float]:
        """By name, the scale of each sensor, given the largest size that its trace now shows."""
        self._groups = {sensor.name: (sensor.name,) for sensor in sensors}
        if self.is_linked:
            for left, right in left_with_right(sensors):
                if left.unit == right.unit:
                    self._groups[left.name] = self._groups[right.name] = (left.name, right.name)
        for group in set(self._groups.values()):
            scale = self._scale_of(group, max(peaks[name] for name in group))
            self._scales |= dict.fromkeys(group, scale)
        return {sensor.name: self._scales[sensor.name] for sensor in sensors}

    def _scale_of(self, group: tuple[str, ...], peak: float) -> float:
        present = max((self._scales[name] for name in group if name in self._scales), default=None)
        if present is not None and (self.is_fixed(group[0]) or _LEAST_FILL * present <= peak <= present):
            return present
        return round_up(_HEADROOM * peak) if peak > _FLAT else 1.0
