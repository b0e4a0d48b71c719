"""What an experiment asks of the phase trigger."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from acquire.errors import TremorscopeError
from realtime.tracking.pulse_planner import Pulse

LSL = "lsl"
"""In place of a serial port's name: the pulses are LSL markers."""
_LONGEST_DELAY_S = 0.5
_MOST_PER_S = 25
_LONGEST_WIDTH_S = 0.5
_LOWEST_BAUD = 2400


@dataclass(frozen=True, kw_only=True)
class Trigger:
    """Pulses at one phase of the tracked tremor, at most one a cycle. **This is no safety system.**

    No pulse is sent while the tracker is not valid. Every pulse goes into the recording, if there is one.

    Parameters
    ----------
    port : str or None, default None
        A serial port, which gets the byte 1 and then 0; or "lsl", for markers on the stream `tremorscope-triggers`.
    phase_deg : float, default 0
        The phase to aim at. It is 0 at the positive peak, and rises with time.
    delay_s : float, default 0
        Pulses are sent this much ahead of that phase. It is the sum of the stimulator's delay and of that part of the
        sensor's which its stamps do not show; at most 0.5 s.
    on_pulse : callable or None, default None
        Gets each `Pulse` as it is sent, on a thread of its own. It is never called late: if busy, it misses some.
    experiment : str, path or None, default None
        A protocol of blocks, whose phases take the place of `phase_deg`: "phases", "rehearsal" or a TOML file. The
        session ends with it.
    dead_time_s : float, default 0.05
        The least time from one pulse to the next.
    max_per_s : int, default 12
        The most pulses in any one second; at most 25.
    width_s : float, default 0.005
        The time from the byte 1 to the byte 0; at most 0.5 s.
    baud : int, default 115200
        Of the serial port.
    """

    port: str | None = None
    phase_deg: float = 0.0
    delay_s: float = 0.0
    on_pulse: Callable[[Pulse], object] | None = None
    experiment: str | Path | None = None
    dead_time_s: float = 0.05
    max_per_s: int = 12
    width_s: float = 0.005
    baud: int = 115_200

    def __post_init__(self) -> None:
        if self.port is not None and not self.port.strip():
            raise TremorscopeError("The trigger's port has no name. Name a serial port, or lsl.")
        if self.on_pulse is not None and not callable(self.on_pulse):
            raise TremorscopeError(f"on_pulse must be a function; got {self.on_pulse!r}.")
        if self.baud < _LOWEST_BAUD:
            raise TremorscopeError(f"The trigger's baud rate must be {_LOWEST_BAUD} or more; got {self.baud}.")
        if self.width_s > _LONGEST_WIDTH_S:
            raise TremorscopeError(f"A pulse's width is in seconds, up to {_LONGEST_WIDTH_S:g}; got {self.width_s:g}.")
        if not math.isfinite(self.phase_deg):
            raise TremorscopeError(f"The trigger's phase must be a number of degrees; got {self.phase_deg}.")
        if not 0 <= self.delay_s <= _LONGEST_DELAY_S:
            raise TremorscopeError(
                f"The trigger's delay is in seconds, from 0 to {_LONGEST_DELAY_S:g}; got {self.delay_s:g}."
            )
        if not 0 < self.width_s < self.dead_time_s < math.inf:
            raise TremorscopeError(
                f"A pulse's width ({self.width_s:g} s) must lie between 0 and the dead time ({self.dead_time_s:g} s)."
            )
        if self.max_per_s not in range(1, _MOST_PER_S + 1):
            raise TremorscopeError(f"The most pulses a second must be from 1 to {_MOST_PER_S}; got {self.max_per_s}.")
