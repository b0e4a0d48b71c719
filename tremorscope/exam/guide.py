"""Leads through a protocol, and marks each condition in the recording."""

import math
from collections.abc import Callable

from acquire.errors import listing
from acquire.events import Adjust, Chunk, Event, Marker, Opened
from acquire.recordings.conditions import EXAM
from acquire.recordings.player import Player
from drivers.simulate.simulation import Simulation, Task
from realtime.display.panels.strips import Banner
from realtime.results import Result
from realtime.text.sensor_text import troubles_text
from tremorscope.config.protocol import Protocol, Step
from tremorscope.exam.phase import Phase
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session

_CHECK_S = 5.0
"""How long an automatic guide stays at the signal check."""
_PAUSE_S = 2.0
"""How long an automatic guide waits before each countdown, and after the last condition."""
_LIT_SHARE_OF_BEAT = 0.4
"""The metronome's light is on for this first part of each beat."""
_MOST_FAULTS_NAMED = 5


class Guide:
    """The state machine of an examination.

    It marks a condition with `NAME` at its start and `end NAME` at its end. `discard NAME` withdraws the last attempt.
    Time is the session's, so a rehearsal may run fast. An `automatic` guide presses its own start key, and stops the
    session at the end.

    The examiner's commands come from the main window's thread, and chunks on another. So every change is made
    between two events.
    """

    def __init__(self, protocol: Protocol, session: Session, *, automatic: bool) -> None:
        self.protocol = protocol
        self.phase = Phase.CHECK
        self.on_change: Callable[[], None] = lambda: None
        """Called whenever a phase has been entered, on the thread that caused it."""
        self.outcome = ""
        """What has become of the report."""
        self._session = session
        self._automatic = automatic
        self._step_index = 0
        self._last_finished_index: int | None = None
        """The step that ran to its end, as long as no other attempt has begun since."""
        self._phase_start_s: float | None = None
        """None until the first samples come: before that the session has no time."""
        self._between_events = session.listeners.on_event(Stage.GUIDE, self._on_event)
        self._instruct_simulations(None)

    @property
    def step(self) -> Step:
        """The condition that is running or comes next; at the end, the last one."""
        steps = self.protocol.condition
        return steps[min(self._step_index, len(steps) - 1)]

    def start(self) -> None:
        """Leave the signal check, or begin the next condition's countdown. Does nothing before samples have come."""
        with self._between_events:
            if self._phase_start_s is None:
                return
            if self.phase is Phase.CHECK:
                self._enter(Phase.READY)
            elif self.phase is Phase.READY:
                self._enter(Phase.COUNTDOWN)

    def repeat(self) -> None:
        """Give the present condition up and offer it again; between conditions, go back to the last one."""
        with self._between_events:
            if self.phase is Phase.CHECK:
                return
            if self.phase is Phase.RUNNING:
                self._discard_attempt()
            elif self.phase in (Phase.READY, Phase.DONE) and self._step_index > 0:
                self._step_index -= 1
            self._enter(Phase.READY)

    def skip(self) -> None:
        """Give the present condition up, or leave out the one on offer, and go to the next."""
        with self._between_events:
            if self.phase in (Phase.CHECK, Phase.DONE):
                return
            if self.phase is Phase.RUNNING:
                self._discard_attempt()
            self._go_to_next_step()

    def finish(self) -> None:
        """Give up the present condition and all that are left."""
        with self._between_events:
            if self.phase is Phase.RUNNING:
                self._discard_attempt()
            if self.phase is not Phase.DONE:
                self._step_index = len(self.protocol.condition)
                self._enter(Phase.DONE)

    def close(self) -> None:
        """Hear no more of the session, which may go on to another examination."""
        self._session.listeners.remove(self._on_event)

    def advance(self) -> None:
        """Leave the present phase if its time is up, unless it waits for the examiner. Called for every chunk."""
        with self._between_events:
            if self._phase_start_s is None or self._remaining_s() > 0:
                return
            if self.phase is Phase.COUNTDOWN:
                self._begin_condition()
            elif self.phase is Phase.RUNNING:
                self._end_condition(at_s=self._phase_start_s + self.step.duration_s)
            elif self._automatic and self.phase is Phase.DONE:
                self._session.stop()
            elif self._automatic:
                self.start()

    def banner(self, result: Result | None) -> Banner:
        """What the screen tells the examiner and the subject now. `result` is the newest, for the signal check."""
        if self.phase is Phase.CHECK:
            return Banner("Signal check", _signal_check_text(result), keys="Space: go on")
        if self.phase is Phase.DONE:
            return Banner(
                "The examination is over",
                self.outcome or "All the while, the recording goes on.",
                keys="" if self.outcome else "Enter: finish, and write the report · Backspace: repeat the last",
            )
        step = self.step
        title = f"{self._step_index + 1} of {len(self.protocol.condition)}: {step.name}"
        if self.phase is Phase.READY:
            keys = "Space: start · Backspace: repeat the last · X: skip"
            return Banner(title, step.instruction, f"{step.duration_s:g} s", keys=keys)
        return self._timed_banner(title, step)

    def _timed_banner(self, title: str, step: Step) -> Banner:
        """The banner of a countdown or of a running condition. The beat goes on from the one into the other."""
        remaining_s = max(0.0, self._remaining_s())
        if self.phase is Phase.RUNNING:
            time_text = f"{math.ceil(remaining_s)} s"
            progress = round(1 - remaining_s / step.duration_s, 2)
            since_countdown_s = step.duration_s + self.protocol.countdown_s - remaining_s
        else:
            time_text = f"in {math.ceil(remaining_s)}"
            progress = None
            since_countdown_s = self.protocol.countdown_s - remaining_s
        light_is_on = None
        if step.tapping_hz is not None:
            beats = since_countdown_s * step.tapping_hz
            light_is_on = beats % 1 < _LIT_SHARE_OF_BEAT
        keys = "Backspace: again · X: skip"
        return Banner(title, step.instruction, time_text, keys=keys, progress=progress, beat=light_is_on)

    def _on_event(self, event: Event) -> None:
        if not isinstance(event, Chunk):
            return
        if self._phase_start_s is None:
            self._phase_start_s = self._session.now_s
        self.advance()

    def _remaining_s(self) -> float:
        """The time that the present phase has left; negative once it is over."""
        lengths_s = {
            Phase.CHECK: _CHECK_S,
            Phase.COUNTDOWN: self.protocol.countdown_s,
            Phase.RUNNING: self.step.duration_s,
        }
        elapsed_s = self._session.now_s - (self._phase_start_s or 0.0)
        return lengths_s.get(self.phase, _PAUSE_S) - elapsed_s

    def _begin_condition(self) -> None:
        """Mark the start, and empty the analysis window so that the screen shows this condition alone."""
        is_repeat = self._last_finished_index == self._step_index
        if is_repeat:
            self._discard_attempt()
        self._last_finished_index = None
        self._mark(self.step.name)
        self._session.send(Adjust({}, reset=True))
        self._enter(Phase.RUNNING)

    def _end_condition(self, at_s: float) -> None:
        self._mark(f"end {self.step.name}", at_s)
        self._last_finished_index = self._step_index
        self._go_to_next_step()

    def _discard_attempt(self) -> None:
        self._mark(f"discard {self.step.name}")

    def _mark(self, text: str, at_s: float | None = None) -> None:
        """Put a marker into the examination's own stream, now unless a time is stated."""
        if EXAM not in self._session.streams:
            self._session.send(Opened(EXAM))
        if at_s is None:
            at_s = self._session.now_s
        self._session.send(Marker(EXAM, at_s, text))

    def _go_to_next_step(self) -> None:
        self._step_index += 1
        has_next = self._step_index < len(self.protocol.condition)
        self._enter(Phase.READY if has_next else Phase.DONE)

    def _enter(self, phase: Phase) -> None:
        self._phase_start_s = self._session.now_s
        self.phase = phase
        is_at_task = phase in (Phase.COUNTDOWN, Phase.RUNNING)
        self._instruct_simulations(self.step if is_at_task else None)
        if phase is Phase.READY and self.step.target_force_n:
            self._session.send(Adjust({"target_force": self.step.target_force_n}))
        self.on_change()

    def _instruct_simulations(self, step: Step | None) -> None:
        """Have every simulated patient do the step's task, or rest if there is no step."""
        if step is None:
            task = Task("rest")
        else:
            task = Task(step.posture or "posture", step.load_g, step.tapping_hz, step.tapping_side, step.target_force_n)
        for source in self._session.sources:
            if isinstance(source, Player) and isinstance(source.recording, Simulation):
                source.recording.task = task


def _signal_check_text(result: Result | None) -> str:
    """Names the sensors whose signal has a fault, or says that none has."""
    if result is None:
        return "Waiting for the sensors…"
    troubles = {name: troubles_text(sensor) for name, sensor in result.sensors.items()}
    faults = [f"{name} ({trouble})" for name, trouble in troubles.items() if trouble]
    if faults:
        return f"Look at {listing(faults, _MOST_FAULTS_NAMED)} before you go on."
    return (
        f"All {len(result.sensors)} sensors deliver a clean signal. Tap each one, and see that its own trace answers."
    )
