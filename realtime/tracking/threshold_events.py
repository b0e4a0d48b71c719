"""Events for an experiment: tremor sets in or ends, or an amplitude crosses a threshold."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from realtime.results import Result

_HOLD_S = 0.5
"""`now` must say that a tremor is there, or is gone, for this long before that is an event."""
_ROUNDING_S = 1e-6
_RELEASE_SHARE = 0.8
"""An amplitude counts as below its threshold again once it has fallen to this share of it."""


@dataclass(frozen=True)
class TremorEvent:
    """A change in one sensor that an experiment can react to. No field has a default."""

    name: str
    """`tremor_onset`, `tremor_offset`, `above_threshold` or `below_threshold`."""
    sensor: str
    """The name of the sensor."""
    time_s: float
    """When the change was found, in seconds since the first sample."""


class EventDetector:
    """Turns a run of results, or of a tracker's amplitudes, into events.

    `thresholds` are on the RMS, by the name of the sensor and in its unit. A crossing must last for `hold_s`. The
    methods are generators, which take their input in only as they are iterated.
    """

    def __init__(self, thresholds: Mapping[str, float], hold_s: float) -> None:
        self._thresholds = thresholds
        self._hold_s = hold_s
        self._trembling: set[str] = set()
        """The sensors whose last event of the two was an onset."""
        self._above: set[str] = set()
        self._changed_since_s: dict[str, float] = {}
        """For each sensor whose results disagree with `_trembling`, since when they have."""
        self._crossed_since_s: dict[str, float] = {}
        """The same for `_above`."""

    def of_result(self, result: Result, tracked: str | None) -> Iterator[TremorEvent]:
        """The events of the next result. They follow `now`, and there are none while that cannot be told.

        The `tracked` sensor's threshold is left to `of_amplitude`, since the tracker is much quicker still.
        """
        for name, sensor in result.sensors.items():
            now = sensor.now
            rms = None
            if now is None or now.tremor is None:
                self._changed_since_s.pop(name, None)
            else:
                rms = now.rms or 0.0
                yield from self._of_verdict(name, now.tremor, result.stop_s)
            if name != tracked:
                yield from self.of_amplitude(name, rms, result.stop_s)

    def of_amplitude(self, name: str, rms: float | None, time_s: float) -> Iterator[TremorEvent]:
        """The event, if any, of this sensor's next RMS: a crossing of its threshold, with hysteresis.

        None is no signal, which is neither above nor below.
        """
        if name not in self._thresholds:
            return
        was_above = name in self._above
        level = self._thresholds[name] * (_RELEASE_SHARE if was_above else 1)
        if rms is None or (rms > level) == was_above:
            self._crossed_since_s.pop(name, None)
            return
        if time_s - self._crossed_since_s.setdefault(name, time_s) < self._hold_s - _ROUNDING_S:
            return
        del self._crossed_since_s[name]
        if was_above:
            self._above.remove(name)
            yield TremorEvent("below_threshold", name, time_s)
        else:
            self._above.add(name)
            yield TremorEvent("above_threshold", name, time_s)

    def _of_verdict(self, name: str, has_tremor: bool, time_s: float) -> Iterator[TremorEvent]:
        if has_tremor == (name in self._trembling):
            self._changed_since_s.pop(name, None)
            return
        since_s = self._changed_since_s.setdefault(name, time_s)
        if time_s - since_s < _HOLD_S:
            return
        del self._changed_since_s[name]
        if has_tremor:
            self._trembling.add(name)
            yield TremorEvent("tremor_onset", name, time_s)
        else:
            self._trembling.remove(name)
            yield TremorEvent("tremor_offset", name, time_s)
