"""Predicts when a pulse must be sent so that it meets the tremor at a chosen phase."""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

OLDEST_READING_S = 0.3
"""No pulse is sent on a value of the track that is older."""
_LATEST_CYCLES = 15 / 360
"""A pulse that is due but no later than this still goes out. Otherwise the cycle is skipped."""
_LEAST_CYCLES_APART = 0.6
"""So that no cycle gets two pulses, however the phase is revised."""


@dataclass(frozen=True)
class Pulse:
    """One pulse of a phase trigger. No field has a default."""

    time_s: float
    """When it was sent, in seconds on the sources' common clock, as the times of a `Track` are."""
    phase_deg: float
    """The phase aimed at, from 0 to under 360. It is 0 at the positive peak."""
    delay_s: float
    """How long after `time_s` the tremor was expected at that phase."""
    frequency_hz: float
    """The tremor's frequency, by which that was predicted."""


class Reading(NamedTuple):
    """One valid value of a track."""

    time_s: float
    frequency_hz: float
    phase_rad: float


class PulsePlanner:
    """Plans one pulse at a time, at least `dead_time_s` apart and at most `most_per_s` in any second."""

    def __init__(self, delay_s: float, dead_time_s: float, most_per_s: int) -> None:
        self._delay_s = delay_s
        self._dead_time_s = dead_time_s
        self._sent_s = deque([-math.inf] * most_per_s, maxlen=most_per_s)

    def plan(self, reading: Reading, phase_deg: float, now_s: float) -> Pulse | None:
        """The next pulse, which is due at `now_s` or later. None if the reading would be too old by then."""
        period_s = 1 / reading.frequency_hz
        cycles_to_go = phase_deg / 360 - reading.phase_rad / math.tau
        in_any_cycle_s = reading.time_s + cycles_to_go * period_s - self._delay_s

        after_last_s = self._sent_s[-1] + max(self._dead_time_s, _LEAST_CYCLES_APART * period_s)
        earliest_s = max(now_s - _LATEST_CYCLES * period_s, after_last_s, self._sent_s[0] + 1)
        due_s = max(now_s, in_any_cycle_s + math.ceil((earliest_s - in_any_cycle_s) / period_s) * period_s)
        if due_s - reading.time_s > OLDEST_READING_S:
            return None
        return Pulse(due_s, phase_deg % 360, self._delay_s, reading.frequency_hz)

    def note_sent(self, pulse: Pulse) -> None:
        """Count this pulse towards the dead time and the cap."""
        self._sent_s.append(pulse.time_s)
