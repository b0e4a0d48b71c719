"""Leads through a protocol, and marks each condition in the recording."""

from collections.abc import Callable

from acquire.errors import TremorscopeError
from acquire.events import Adjust, Chunk, Event, Marker, Opened, Stream
from acquire.recordings.conditions import ADDED, EXAM
from acquire.recordings.spans import Span
from realtime.display.panels.strips import Banner
from realtime.results import Result
from tremorscope.config.protocol import Protocol, Step
from tremorscope.exam import banners
from tremorscope.exam.phase import Phase
from tremorscope.exam.rehearsal import instruct_simulations
from tremorscope.exam.schedule import Schedule
from tremorscope.exam.watch import Watch
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session

_CHECK_S = 5.0
"""How long an automatic guide stays at the signal check."""
_PAUSE_S = 2.0
"""How long an automatic guide waits before each countdown, and after the last condition."""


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
        self.on_cue: Callable[[], None] = lambda: None
        """Called likewise when the arms are to be raised."""
        self.outcome = ""
        """What has become of the report."""
        self._session = session
        self._automatic = automatic
        self.schedule = Schedule(protocol.condition)
        self.watch = Watch(self.schedule, session)
        self._is_cued = False
        """Whether the running condition has come to the raising of the arms."""
        self._phase_start_s: float | None = None
        """None until the first samples come: before that the session has no time."""
        self._between_events = session.listeners.on_event(Stage.GUIDE, self._on_event)
        instruct_simulations(session.sources, None, is_cued=False)

    @property
    def step(self) -> Step:
        """The condition that is running or comes next; at the end, the last one."""
        return self.schedule.present.step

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
            elif self.phase in (Phase.READY, Phase.DONE) and self.schedule.index > 0:
                self.schedule.index = self._index_to_go_back_to()
            self._enter(Phase.READY)

    def skip(self) -> None:
        """Give the present condition up, or leave out the one on offer, and go to the next."""
        with self._between_events:
            if self.phase in (Phase.CHECK, Phase.DONE):
                return
            if self.phase is Phase.RUNNING:
                self._discard_attempt()
            self._go_to_next_step()

    def add(self, name: str, baseline: str) -> None:
        """Offer a further condition now, before any that are left. Raises if its name or its baseline will not do."""
        with self._between_events:
            if self.phase not in (Phase.READY, Phase.DONE):
                raise TremorscopeError("A condition can be added only between two others, or after the last.")
            self.schedule.add(name, baseline)
            self._enter(Phase.READY)

    def finish(self) -> None:
        """Give up the present condition and all that are left."""
        with self._between_events:
            if self.phase is Phase.RUNNING:
                self._discard_attempt()
            if self.phase is not Phase.DONE:
                self.schedule.index = len(self.schedule.entries)
                self._enter(Phase.DONE)

    def close(self) -> None:
        """Hear no more of the session, which may go on to another examination."""
        self._session.listeners.remove(self._on_event)
        self.watch.close()

    def advance(self) -> None:
        """Leave the present phase if its time is up, unless it waits for the examiner. It is called for every chunk."""
        with self._between_events:
            if self._phase_start_s is None:
                return
            self._cue_if_due()
            if self._remaining_s() > 0:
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
        schedule = self.schedule
        title = f"{schedule.index + 1} of {len(schedule.entries)}: {self.step.name}"
        if self.phase is Phase.CHECK:
            banner = banners.check_banner(result)
        elif self.phase is Phase.DONE:
            banner = banners.done_banner(self.outcome)
        elif self.phase is Phase.READY:
            banner = banners.ready_banner(title, self.step)
        else:
            is_running = self.phase is Phase.RUNNING
            countdown_s = self.protocol.countdown_s
            since_countdown_s = countdown_s + is_running * self.step.duration_s - max(0.0, self._remaining_s())
            banner = banners.timed_banner(title, self.step, countdown_s, since_countdown_s, is_running=is_running)
        return banner if self.outcome else banner._replace(status=self._status(), alarm=" ".join(self.alarms()))

    def alarms(self) -> list[str]:
        """Sentences on any stall, and between conditions on each that has fallen short."""
        stall = self.watch.stall()
        if self.phase is Phase.RUNNING:
            return [f"{stall} These seconds are not usable."] if stall else []
        return self.offers_to_repeat() + ([stall] if stall else [])

    def offers_to_repeat(self) -> list[str]:
        """A question for each condition that has fallen short, the newest first."""
        judged = [entry for entry in reversed(self.schedule.attempted) if self.watch.is_judged(entry)]
        return [offer for offer in map(self.watch.offer_to_repeat, judged) if offer]

    def _status(self) -> str:
        entry = self.schedule.present
        if self.phase is Phase.RUNNING:
            return f"{self.watch.usable_so_far_s(entry):.0f} s usable so far"
        if self.phase is Phase.READY and entry.attempt:
            return "This is done already. A new attempt takes the place of the earlier one."
        return ""

    def _index_to_go_back_to(self) -> int:
        """That of the condition that has just ended, if it lies further back and fell short; else the one before."""
        schedule = self.schedule
        if attempted := schedule.attempted:
            newest = attempted[-1]
            index = schedule.entries.index(newest)
            if index < schedule.index and self.watch.is_judged(newest) and self.watch.offer_to_repeat(newest):
                return index
        return schedule.index - 1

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
        entry = self.schedule.present
        entry.earlier = entry.attempt
        start_s = self._session.now_s
        self._mark(EXAM, entry.step.name, start_s)
        if entry.is_added:
            self._mark(ADDED, entry.step.model_dump_json(), start_s)
        entry.attempt = Span(start_s, start_s + entry.step.duration_s)
        self._session.send(Adjust({}, reset=True))
        self._enter(Phase.RUNNING, start_s)

    def _cue_if_due(self) -> None:
        step = self.step
        if self.phase is not Phase.RUNNING or self._is_cued or step.raise_at_s is None:
            return
        if step.duration_s - self._remaining_s() >= step.raise_at_s:
            self._is_cued = True
            instruct_simulations(self._session.sources, step, is_cued=True)
            self.on_cue()

    def _end_condition(self, at_s: float) -> None:
        """Only now is an earlier attempt withdrawn, by a `discard` that is dated to its end."""
        entry = self.schedule.present
        if entry.earlier:
            self._mark(EXAM, f"discard {entry.step.name}", entry.earlier.stop_s)
            entry.earlier = None
        self._mark(EXAM, f"end {entry.step.name}", at_s)
        self._go_to_next_step()

    def _discard_attempt(self) -> None:
        entry = self.schedule.present
        self._mark(EXAM, f"discard {entry.step.name}", self._session.now_s)
        entry.attempt, entry.earlier = entry.earlier, None

    def _mark(self, stream: Stream, text: str, at_s: float) -> None:
        if stream not in self._session.streams:
            self._session.send(Opened(stream))
        self._session.send(Marker(stream, at_s, text))

    def _go_to_next_step(self) -> None:
        self.schedule.go_on()
        self._enter(Phase.DONE if self.schedule.is_through else Phase.READY)

    def _enter(self, phase: Phase, at_s: float | None = None) -> None:
        self._phase_start_s = self._session.now_s if at_s is None else at_s
        self.phase = phase
        self._is_cued = False
        is_at_task = phase in (Phase.COUNTDOWN, Phase.RUNNING)
        instruct_simulations(self._session.sources, self.step if is_at_task else None, is_cued=False)
        if phase is Phase.READY and self.step.target_force_n:
            self._session.send(Adjust({"target_force": self.step.target_force_n}))
        self.on_change()
