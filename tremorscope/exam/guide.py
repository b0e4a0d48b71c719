"""Leads through a protocol, and marks each condition in the recording."""

import math
from collections.abc import Callable
from enum import Enum, auto

from acquire.errors import listing
from acquire.events import Adjust, Chunk, Event, Marker, Opened
from acquire.recordings.conditions import EXAM
from acquire.recordings.player import Player
from drivers.simulate.simulation import Simulation, Task
from realtime.display.panels.strips import Banner
from realtime.results import Result
from tremorscope.config.protocol import Protocol, Step
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session

_CHECK_S = 5.0
_PAUSE_S = 2.0


class Phase(Enum):
    CHECK = auto()
    READY = auto()
    COUNTDOWN = auto()
    RUNNING = auto()
    DONE = auto()


class Guide:
    """Time is the session's, so a rehearsal may run fast. If `automatic`, it presses its own start key."""

    def __init__(self, protocol: Protocol, session: Session, *, automatic: bool) -> None:
        self.protocol, self.phase = protocol, Phase.CHECK
        self.on_change: Callable[[], None] = lambda: None
        self.outcome = ""
        """What has become of the report."""
        self._session, self._automatic = session, automatic
        self._index = 0
        self._last_run: int | None = None
        self._since_s: float | None = None
        session.listeners.on_event(Stage.GUIDE, self._tap)
        self._instruct(None)

    @property
    def step(self) -> Step:
        return self.protocol.condition[min(self._index, len(self.protocol.condition) - 1)]

    def start(self) -> None:
        with self._session.between_events():
            if self._since_s is not None and self.phase in (Phase.CHECK, Phase.READY):
                self._enter(Phase.READY if self.phase is Phase.CHECK else Phase.COUNTDOWN)

    def repeat(self) -> None:
        """Give the present condition up and offer it again; between conditions, go back to the last one."""
        with self._session.between_events():
            if self.phase is Phase.RUNNING:
                self._mark(f"discard {self.step.name}")
            elif self.phase in (Phase.READY, Phase.DONE) and self._index:
                self._index -= 1
            if self.phase is not Phase.CHECK:
                self._enter(Phase.READY)

    def skip(self) -> None:
        with self._session.between_events():
            if self.phase is Phase.RUNNING:
                self._mark(f"discard {self.step.name}")
            if self.phase not in (Phase.CHECK, Phase.DONE):
                self._go_on()

    def advance(self) -> None:
        """Let the time take its course."""
        with self._session.between_events():
            if self._since_s is None or self._left_s() > 0:
                return
            if self.phase is Phase.COUNTDOWN:
                if self._last_run == self._index:  # the new attempt replaces the old one
                    self._mark(f"discard {self.step.name}")
                self._last_run = None
                self._mark(self.step.name)
                self._session.send(Adjust({}, reset=True))
                self._enter(Phase.RUNNING)
            elif self.phase is Phase.RUNNING:
                self._mark(f"end {self.step.name}", self._since_s + self.step.duration_s)
                self._last_run = self._index
                self._go_on()
            elif self._automatic and self.phase is Phase.DONE:
                self._session.stop()
            elif self._automatic:
                self.start()

    def _left_s(self) -> float:
        lengths = {
            Phase.CHECK: _CHECK_S,
            Phase.COUNTDOWN: self.protocol.countdown_s,
            Phase.RUNNING: self.step.duration_s,
        }
        return lengths.get(self.phase, _PAUSE_S) - (self._session.now_s - (self._since_s or 0.0))

    def _tap(self, event: Event) -> None:
        if isinstance(event, Chunk):
            self._since_s = self._session.now_s if self._since_s is None else self._since_s
            self.advance()

    def _mark(self, text: str, at_s: float | None = None) -> None:
        if EXAM not in self._session.streams:
            self._session.send(Opened(EXAM))
        self._session.send(Marker(EXAM, self._session.now_s if at_s is None else at_s, text))

    def _go_on(self) -> None:
        self._index += 1
        self._enter(Phase.READY if self._index < len(self.protocol.condition) else Phase.DONE)

    def _enter(self, phase: Phase) -> None:
        self.phase, self._since_s = phase, self._session.now_s
        self._instruct(self.step if phase in (Phase.COUNTDOWN, Phase.RUNNING) else None)
        if phase is Phase.READY and self.step.target_force_n:
            self._session.send(Adjust({"target_force": self.step.target_force_n}))
        self.on_change()

    def _instruct(self, step: Step | None) -> None:
        """A simulated patient does as told, and rests in between."""
        task = Task("rest")
        if step:
            task = Task(step.posture or "posture", step.load_g, step.tapping_hz, step.tapping_side, step.target_force_n)
        for source in self._session.sources:
            if isinstance(source, Player) and isinstance(source.recording, Simulation):
                source.recording.task = task

    def banner(self, result: Result | None) -> Banner:
        if self.phase is Phase.CHECK:
            return Banner("Signal check", _check_text(result), keys="Space: go on")
        if self.phase is Phase.DONE:
            return Banner(
                "The examination is over",
                self.outcome or "All the while, the recording goes on.",
                keys="Enter: write the report · Backspace: repeat the last",
            )
        step, left_s = self.step, max(0.0, self._left_s())
        title = f"{self._index + 1} of {len(self.protocol.condition)}: {step.name}"
        if self.phase is Phase.READY:
            return Banner(
                title,
                step.instruction,
                f"{step.duration_s:g} s",
                keys="Space: start · Backspace: repeat the last · X: skip",
            )
        running = self.phase is Phase.RUNNING
        elapsed_s = (step.duration_s + self.protocol.countdown_s if running else self.protocol.countdown_s) - left_s
        return Banner(
            title,
            step.instruction,
            f"{math.ceil(left_s)} s" if running else f"in {math.ceil(left_s)}",
            keys="Backspace: again · X: skip",
            progress=round(1 - left_s / step.duration_s, 2) if running else None,
            beat=None if step.tapping_hz is None else elapsed_s * step.tapping_hz % 1 < 0.4,
        )


def _check_text(result: Result | None) -> str:
    if result is None:
        return "Waiting for the sensors…"
    faults = [f"{name} ({sensor.quality})" for name, sensor in result.sensors.items() if sensor.quality != "ok"]
    if faults:
        return f"Look at {listing(faults, 5)} before you go on."
    return (
        f"All {len(result.sensors)} sensors deliver a clean signal. Tap each one, and see that its own trace answers."
    )
