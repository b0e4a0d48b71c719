"""Turns a track into pulses: at one phase throughout, or in the blocks of an experiment."""

from acquire.errors import TremorscopeError
from acquire.events import Notice
from acquire.failures import log_failure
from acquire.recordings.conditions import is_trigger
from acquire.recordings.player import Player
from drivers.lsl.outlets import Outlets
from realtime.tracking.pulse_planner import OLDEST_READING_S, Pulse, PulsePlanner, Reading
from realtime.tracking.track import Track
from realtime.tracking.tracker import Tracker
from tremorscope.config.experiment import load_experiment
from tremorscope.live.session import Session
from tremorscope.live.triggers.outputs import PulseOutputs
from tremorscope.live.triggers.pacing import ClockPacer, SamplePacer
from tremorscope.live.triggers.request import Trigger
from tremorscope.live.triggers.timetable import Timetable

_VALID_BEFORE_EXPERIMENT_S = 2.0
_LONGEST_STEP_S = 0.1
"""A longer step in the track counts for no more valid time than this."""
_UNATTENDED_S = 3.0
"""If nobody has taken a result for this long, the program that asked for the pulses has hung, or left its loop."""


class Pulser:
    """Give it each piece of the track, and close it at the end. After any failure it sends nothing more."""

    def __init__(self, session: Session, trigger: Trigger, outlets: Outlets | None) -> None:
        _forget_recorded_pulses(session)
        self._session = session
        self._trigger = trigger
        self._timetable = Timetable(load_experiment(trigger.experiment)) if trigger.experiment else None
        self._planner = PulsePlanner(trigger.delay_s, trigger.dead_time_s, int(trigger.max_per_s))
        self._outputs = PulseOutputs(session, trigger, outlets)
        self._failure: str | None = None
        self._sent_count = 0
        self._is_valid = False
        self._has_free_axis = False
        self._valid_s = 0.0
        self._newest_s = 0.0
        self._pacer = (
            ClockPacer(self._plan_in_real_time, self._send, session.is_live, self._fail)
            if session.in_real_time
            else SamplePacer(self._plan, self._send)
        )

    @property
    def status(self) -> str:
        """In a few words. It does not tell the phase of a block, so that the experimenter can stay blind."""
        if self._failure:
            return "trigger failed"
        signal = "" if self._is_valid else ", no signal"
        if not self._timetable:
            return f"pulses at {self._trigger.phase_deg:g}°: {self._sent_count}{signal}"
        if not self._timetable.blocks:
            return "the experiment waits for a tremor"
        return f"block {max(1, self._timetable.begun_count)} of {len(self._timetable.blocks)}{signal}"

    def warnings(self) -> list[str]:
        """Why no pulses are sent though the tracker is valid, or why they may not do what is meant."""
        if self._failure:
            return []  # its alarm is among the warnings already
        if self._pacer.comes_late:
            return [f"No pulses are sent: samples must arrive well within {OLDEST_READING_S:g} s of their stamps."]
        if self._outputs.go_nowhere:
            return ["This is a dry run: pulses are planned and recorded, but go nowhere."]
        if self._trigger.port and self._has_free_axis and not self._timetable:
            return [
                "The axis is not fixed, so in another session this phase may be the opposite one. Use --track-axis."
            ]
        return []

    @property
    def _failure_text(self) -> str:
        return f"The trigger failed ({self._failure}), and sends no more pulses. Check that its line is low."

    def take_track(self, track: Track, sensor_name: str, tracker: Tracker) -> None:
        """Called on the tracker's thread."""
        self._is_valid = bool(track.valid[-1])
        self._has_free_axis = tracker.has_free_axis
        is_unattended = self._session.lag_s > _UNATTENDED_S
        self._pacer.take(Track.not_valid(track.time_s) if is_unattended else track)
        if self._timetable:
            self._follow_timetable(self._timetable, track, sensor_name, tracker)

    def close(self) -> None:
        """End the pulses, and lower the line. Raises TremorscopeError if a failure has ended an experiment."""
        try:
            self._pacer.close()
        finally:
            self._outputs.close()
        if self._failure and self._timetable:
            raise TremorscopeError(f"{self._failure_text} The experiment was cut short.")

    def _follow_timetable(self, timetable: Timetable, track: Track, sensor_name: str, tracker: Tracker) -> None:
        now_s = float(track.time_s[-1])
        if not timetable.blocks:
            step_s = min(_LONGEST_STEP_S, max(0.0, now_s - self._newest_s) / len(track.time_s))
            self._valid_s += step_s * int(track.valid.sum())
            self._newest_s = now_s
            if self._valid_s >= _VALID_BEFORE_EXPERIMENT_S and tracker.axis is not None:
                tracker.fix_axis(tracker.axis)  # a phase means the same only along the same axis
                timetable.begin(now_s, sensor_name, tracker.axis.tolist())
        for block in timetable.begin_due(now_s):
            self._outputs.record(block)
        if timetable.is_over(now_s) or self._failure:
            self._session.stop()

    def _plan_in_real_time(self, reading: Reading, now_s: float) -> Pulse | None:
        """The user may have changed the speed of a replay."""
        return self._plan(reading, now_s) if self._session.in_real_time else None

    def _plan(self, reading: Reading, now_s: float) -> Pulse | None:
        if self._failure:
            return None
        if not self._timetable:
            return self._planner.plan(reading, self._trigger.phase_deg, now_s)
        aim_deg = self._timetable.aim_deg(now_s)
        pulse = None if aim_deg is None else self._planner.plan(reading, aim_deg, now_s)
        return pulse if pulse and self._timetable.aim_deg(pulse.time_s) == aim_deg else None

    def _send(self, pulse: Pulse) -> None:
        self._planner.note_sent(pulse)
        try:
            self._outputs.send(pulse)
        except Exception as error:
            self._fail(error)
        else:
            self._sent_count += 1

    def _fail(self, error: Exception) -> None:
        self._failure = str(error) or type(error).__name__
        self._outputs.close()
        log_failure("The trigger", error)
        self._session.send(Notice(self._failure_text, is_alarm=True))


def _forget_recorded_pulses(session: Session) -> None:
    """Those of a replayed experiment would be mixed up with the new ones."""
    for source in session.sources:
        if isinstance(source, Player):
            source.recording.markers = [marker for marker in source.recording.markers if not is_trigger(marker)]
