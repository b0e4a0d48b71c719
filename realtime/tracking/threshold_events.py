"""Events for an experiment: tremor sets in or ends, or an amplitude crosses a threshold."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from realtime.results import Result

HOLD_S = 1.0
"""A tremor must be there, or be gone, for this long before that is an event."""
RELEASE = 0.8
"""An amplitude counts as below its threshold again once it is under this share of it."""


@dataclass(frozen=True)
class TremorEvent:
    """`name` is `tremor_onset`, `tremor_offset`, `above_threshold` or `below_threshold`."""

    name: str
    sensor: str
    time_s: float


class EventDetector:
    def __init__(self, thresholds: Mapping[str, float]) -> None:
        """`thresholds` are on the RMS, by sensor."""
        self._thresholds = thresholds
        self._trembling: set[str] = set()
        self._above: set[str] = set()
        self._differs_s: dict[str, float] = {}

    def of_result(self, result: Result, tracked: str | None) -> Iterator[TremorEvent]:
        """The `tracked` sensor's threshold is left to `of_amplitude`, which is much quicker than the window."""
        for name, sensor in result.sensors.items():
            if sensor.kind == "eeg" or sensor.tremor is None or sensor.quality == "stalled":
                self._differs_s.pop(name, None)
                continue
            if sensor.tremor == (name in self._trembling):
                self._differs_s.pop(name, None)
            elif result.stop_s - self._differs_s.setdefault(name, result.stop_s) >= HOLD_S:
                self._trembling ^= {name}
                del self._differs_s[name]
                yield TremorEvent("tremor_onset" if sensor.tremor else "tremor_offset", name, result.stop_s)
            if name != tracked:
                yield from self.of_amplitude(name, sensor.rms or 0.0, result.stop_s)

    def of_amplitude(self, name: str, rms: float, time_s: float) -> Iterator[TremorEvent]:
        if name in self._thresholds:
            was_above = name in self._above
            if (rms > self._thresholds[name] * (RELEASE if was_above else 1)) != was_above:
                (self._above.discard if was_above else self._above.add)(name)
                yield TremorEvent("below_threshold" if was_above else "above_threshold", name, time_s)
