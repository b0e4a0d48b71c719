"""The two ways to time pulses: by the host's clock, or, where a replay does not keep to that, by its samples."""

from collections import deque
from collections.abc import Callable
from threading import Condition, Thread

from acquire.source import host_clock
from realtime.tracking.pulse_planner import OLDEST_READING_S, Pulse, Reading
from realtime.tracking.track import Track

Plan = Callable[[Reading, float], Pulse | None]
"""The next pulse, from a reading and the present time on the sources' common clock."""
Send = Callable[[Pulse], None]
"""It must not raise."""

_WAKE_S = 0.5
_JOIN_S = 3.0
_OFFSETS_KEPT = 50
_STALE_SHARE = 0.8
"""Of the age that a reading may have. One that is older on arrival leaves next to no time for a pulse."""


def _reading(track: Track, index: int) -> Reading | None:
    if not track.valid[index]:
        return None
    return Reading(float(track.time_s[index]), float(track.frequency_hz[index]), float(track.phase_rad[index]))


class SamplePacer:
    """A pulse counts as sent once the samples have passed its time. The same samples always give the same pulses."""

    comes_late = False

    def __init__(self, plan: Plan, send: Send) -> None:
        self._plan = plan
        self._send = send
        self._planned: Pulse | None = None

    def take(self, track: Track) -> None:
        """Send the pulses that fall within this piece."""
        for index, time_s in enumerate(track.time_s.tolist()):
            if self._planned and self._planned.time_s <= time_s:
                self._send(self._planned)
            reading = _reading(track, index)
            self._planned = self._plan(reading, time_s) if reading else None

    def close(self) -> None:
        """Send no more."""
        self._planned = None


class ClockPacer:
    """Sends each pulse at its moment, on a thread of its own, by the newest value of the track.

    `is_live` says that the sources' common clock is the host's. Otherwise the two are tied by the samples' arrivals.
    An exception ends the pulses, and goes to `on_failure`.
    """

    def __init__(self, plan: Plan, send: Send, is_live: bool, on_failure: Callable[[Exception], None]) -> None:
        self.comes_late = False
        """Whether the newest valid value was too old, or from the future, when it came."""
        self._plan = plan
        self._send = send
        self._is_live = is_live
        self._on_failure = on_failure
        self._changed = Condition()
        self._reading: Reading | None = None
        self._offsets_s: deque[float] = deque(maxlen=_OFFSETS_KEPT)
        self._offset_s = 0.0
        """The host's clock less the common one."""
        self._closing = False
        self._thread = Thread(target=self._run, name="pulses", daemon=True)
        self._thread.start()

    def take(self, track: Track) -> None:
        """Plan anew by the newest value. One that is not valid cancels the planned pulse. Returns at once."""
        reading = _reading(track, -1)
        with self._changed:
            if reading is None:
                self._offsets_s.clear()
            else:
                age_s = host_clock() - reading.time_s
                if not self._is_live:
                    self._offsets_s.append(age_s)
                    self._offset_s = min(self._offsets_s)
                self.comes_late = abs(age_s - self._offset_s) > _STALE_SHARE * OLDEST_READING_S
            self._reading = None if self.comes_late else reading
            self._changed.notify()

    def close(self) -> None:
        """Send no more, and let a pulse that is under way end."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join(_JOIN_S)

    def _run(self) -> None:
        try:
            while pulse := self._wait_for_pulse():
                self._send(pulse)
        except Exception as error:
            self._on_failure(error)

    def _wait_for_pulse(self) -> Pulse | None:
        """The next pulse, when it is due. It is planned again on waking, so one that would be late is skipped."""
        with self._changed:
            while not self._closing:
                now_s = host_clock() - self._offset_s
                pulse = self._plan(self._reading, now_s) if self._reading else None
                if pulse and pulse.time_s <= now_s:
                    return pulse
                self._changed.wait(pulse.time_s - now_s if pulse else _WAKE_S)
        return None
