"""Where a pulse goes: a serial line or LSL, the user's function, a simulated patient, and the recording."""

import time
from collections.abc import Callable

from acquire.errors import TremorscopeError
from acquire.events import Notice, Opened
from acquire.recordings.conditions import TRIGGERS
from acquire.recordings.player import Player
from acquire.source import host_clock
from drivers.lsl.outlets import Outlets
from drivers.simulate.responsive import ResponsivePatient
from realtime.tracking.pulse_planner import Pulse
from tremorscope.analysis.response.log import Block, marker_of
from tremorscope.live.callbacks import Callback
from tremorscope.live.session import Session
from tremorscope.live.triggers.request import LSL, Trigger

_LATEST_CALL_S = 0.02
"""In real time, the user's function is not called with a pulse that has waited for longer."""


class PulseOutputs:
    """Sends pulses, from one thread at a time. `outlets` are needed if the trigger's port is LSL."""

    def __init__(self, session: Session, trigger: Trigger, outlets: Outlets | None) -> None:
        if trigger.port and not session.in_real_time:
            raise TremorscopeError("Pulses go to a port only in real time. Leave out --speed, or --trigger.")
        if session.is_live and not (trigger.port or trigger.on_pulse):
            raise TremorscopeError(
                "The pulses would go nowhere. Name their port with --trigger PORT, or --trigger lsl."
            )
        self._session = session
        self._patients = [
            (source.recording, source.origin_s or 0.0)
            for source in session.sources
            if isinstance(source, Player) and isinstance(source.recording, ResponsivePatient)
        ]
        self.go_nowhere = not (trigger.port or trigger.on_pulse or self._patients)
        self._trigger = trigger
        self._outlets = outlets
        self._outlet = outlets.open(TRIGGERS) if outlets and trigger.port == LSL else None
        self._line = None
        if trigger.port and trigger.port != LSL:
            from drivers.serial.trigger_line import TriggerLine

            self._line = TriggerLine(trigger.port, trigger.baud)
        self._callback = self._callback_for(trigger.on_pulse) if trigger.on_pulse else None

    def send(self, pulse: Pulse) -> None:
        """Takes the pulse's width if there is a line. Raises OSError if that fails."""
        if self._line:
            self._line.lift()
        try:
            self._tell_at_once(pulse)
            if self._line:
                time.sleep(self._trigger.width_s)
                self._line.lower()
        finally:
            self.record(pulse)  # last, since it may have to wait for the session's lock

    def record(self, entry: Pulse | Block) -> None:
        """Put a marker among the session's events."""
        with self._session.between_events():
            if TRIGGERS not in self._session.streams:
                self._session.note(Opened(TRIGGERS))
            self._session.note(marker_of(entry))

    def close(self) -> None:
        """Lower the line. Later calls do nothing."""
        if self._line:
            self._line.close()
        if self._callback:
            self._callback.close()

    def _tell_at_once(self, pulse: Pulse) -> None:
        if self._outlet and self._outlets:
            self._outlet.push_sample([marker_of(pulse).text], pulse.time_s + self._outlets.shift_s(pulse.time_s))
        if self._callback:
            self._callback((pulse, host_clock()))
        for patient, origin_s in self._patients:
            patient.pulse(pulse.time_s - origin_s)

    def _callback_for(self, on_pulse: Callable[[Pulse], object]) -> Callback[tuple[Pulse, float]]:
        def on_pulse_unless_late(sent: tuple[Pulse, float]) -> None:
            pulse, sent_s = sent
            if self._session.in_real_time and host_clock() - sent_s > _LATEST_CALL_S:
                text = "The callback for pulses is too slow, and misses some. They are still recorded as sent."
                self._session.send(Notice(text))
            else:
                on_pulse(pulse)

        return Callback(on_pulse_unless_late, self._session.send)
