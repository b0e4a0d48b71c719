"""Sources, engine and readout joined up: what every live command and the live API run on."""

import math
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import TYPE_CHECKING

from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Adjust, Channel, Chunk, Event, Jump, Opened, State, Status, Stream
from acquire.hub import Hub
from acquire.recordings.player import Player
from acquire.source import Source, host_clock
from realtime.engine import Engine
from realtime.readout.curves import with_curves
from realtime.readout.debounce import Debouncer
from realtime.readout.result import read_result
from realtime.results import Result
from realtime.settings import Settings
from tremorscope.analysis.checks import check_names
from tremorscope.analysis.layout import feed_without_reading
from tremorscope.live.alarms import Alarms
from tremorscope.live.corrections import rules_for, with_roles, without_stream
from tremorscope.live.listeners import Listeners

if TYPE_CHECKING:
    from realtime.motor_units.live import LiveDrive

_BEHIND_S = 1.0
"""A live analysis that is this far behind stops reading windows until it has caught up."""
_PATIENCE_S = 3.0
"""How long after its duration a live session still waits for streams that have stalled."""
_SPARE_BACKLOG_S = 10.0
"""The analysis may fall a window and this much behind before chunks pass it by. They are still recorded."""
_POLL_S = 0.05
"""The longest wait for events, and so how soon a stop or a refresh is noticed."""
_ROUNDING_S = 1e-6


class Session:
    """One run of the analysis over live sources or a replay.

    Each source has an acquisition thread. The thread that iterates over `results` is the analysis thread.
    The other methods may be called from any thread.

    Attributes
    ----------
    alarms
        What has failed. Only a replay ends when its analysis fails; otherwise the sources and the recording go on,
        and the first such exception is raised at the end.
    listeners
        Hear every event and see every window. Add them before `results` is called.
    streams
        Those that have opened so far, marker streams included.
    known_streams
        The streams to come, if every source knows them beforehand, as files and simulations do.
    is_live
        Whether any source keeps its own pace, so that it cannot wait for the analysis.
    drive
        Decodes motor units, if the settings ask for that.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        settings: Settings,
        *,
        duration_s: float | None = None,
        file: str | None = None,
        curves: bool = False,
    ) -> None:
        """The session ends after `duration_s` of signal, or else with its sources. Without any, it waits for some.

        `file` is named in each result. With `curves`, each result has its arrays.
        """
        if duration_s is not None and not duration_s > 0:
            raise TremorscopeError(f"The duration must be above 0 s; got {duration_s:g}.")
        self.sources = tuple(sources)
        self.file = file
        self.is_live = not sources or not all(source.can_wait for source in sources)
        self.alarms = Alarms(self.send)
        self.listeners = Listeners(self.alarms, self.between_events, is_live=self.is_live)
        self.streams: list[Stream] = []
        self.known_streams = _known_streams(sources) if sources else None
        if self.known_streams is not None:
            check_names(self.known_streams, settings)

        origin_s = sources[0].origin_s if len(sources) == 1 else None
        self._start_engine(settings, origin_s, start_s=0.0)
        self.drive = self._start_drive() if settings.decompose else None
        self._hub = Hub(sources, backlog_s=settings.window_s + _SPARE_BACKLOG_S, tap=self._on_event)

        self._duration_s = duration_s or math.inf
        self._adds_curves = curves
        self._stopping = threading.Event()
        self._refresh_at_s = math.inf
        self._newest_sample_s = 0.0
        self._has_results = False
        self._has_unread_hop = False
        self._analysis_failure: Exception | None = None
        self._last_status: dict[Stream, Status] = {}
        self._idle_rules: list[str] = []

    def _start_engine(self, settings: Settings, origin_s: float | None, start_s: float) -> None:
        self._engine = Engine(settings, origin_s=origin_s, start_s=start_s)
        self._engine.on_derived = self.listeners.tell_derived_event
        self._debounce = Debouncer()

    def _start_drive(self) -> "LiveDrive":
        from realtime.motor_units.live import LiveDrive  # its filters are slow to import

        at_full_speed = all(speed == math.inf for speed in self._speeds)
        return LiveDrive(self.settings, waits=at_full_speed)

    @property
    def settings(self) -> Settings:
        """The settings in force, with any changes that were sent since the start."""
        return self._engine.settings

    @property
    def simulated(self) -> bool:
        """Whether any of the samples are made up."""
        return any(source.simulated for source in self.sources) or any(stream.simulated for stream in self.streams)

    @property
    def _speeds(self) -> list[float]:
        return [source.speed if isinstance(source, Player) else 1.0 for source in self.sources]

    @property
    def in_real_time(self) -> bool:
        """Whether a second of signal takes a second."""
        return all(speed == 1 for speed in self._speeds)

    @property
    def lag_s(self) -> float:
        """How far the analysis is behind its live sources. A replay waits for it, and so has no lag."""
        return self._hub.waiting_s if self.is_live else 0.0

    @property
    def origin_s(self) -> float | None:
        """The moment from which results count their time, on the sources' common clock. None until it is known."""
        return self._engine.origin_s

    @property
    def now_s(self) -> float:
        """The present moment on the sources' common clock."""
        return host_clock() if self.is_live else self._newest_sample_s

    def between_events(self) -> AbstractContextManager[object]:
        """A lock: no other thread's event joins the session's while it is held."""
        return self._hub.between_events()

    def roles(self) -> list[tuple[Stream, Channel]]:
        """Each measured channel with its stream, as the analysis takes it: with the user's rules applied."""
        pipelines = self._engine.layout.pipelines.values()
        measured = [pipeline for pipeline in pipelines if pipeline.stream.type != DERIVED]
        return [(pipeline.stream, channel) for pipeline in measured for channel in pipeline.channels]

    def send(self, event: Event) -> None:
        """Put an event of the user's among those of the sources, and show its effect."""
        self.note(event)
        self.refresh()

    def correct_roles(self, rules: Sequence[str]) -> None:
        """Go on with these further channel rules and an empty window. A recording keeps them."""
        replace(self.settings, channels=rules)  # which refuses a bad one on the caller's thread
        self.send(Adjust({"channels": list(rules)}, reset=True))

    def add_source(self, source: Source) -> None:
        """Take in one more live source. The others and any recording go on, also if it fails."""
        self._hub.add(source)
        self.sources = (*self.sources, source)

    def remove_source(self, source: Source) -> None:
        """End a source. Once it has delivered its last samples, the analysis begins anew without it."""
        self.sources = tuple(each for each in self.sources if each is not source)
        self._hub.remove(source)

    def streams_of(self, source: Source) -> tuple[Stream, ...]:
        """Those that the source has opened so far."""
        return self._hub.streams_of(source)

    def state_of(self, stream: Stream) -> State:
        """As far as the analysis has heard."""
        status = self._last_status.get(stream)
        return status.state if status else "live"

    def failure_of(self, source: Source) -> str | None:
        """Why the source has ended, if it failed."""
        return self._hub.failure_of(source)

    def note(self, event: Event) -> None:
        """The same for an event that changes nothing on the screen."""
        self._hub.put(event)

    def refresh(self, after_s: float = 0.0) -> None:
        """Show the listeners the present window again, within `after_s`."""
        self._refresh_at_s = min(self._refresh_at_s, host_clock() + after_s)

    def stop(self) -> None:
        """Ask `results` to end. Returns at once."""
        self._stopping.set()

    def results(self) -> Generator[Result, None, None]:
        """Start the sources, and yield one result a hop. The sources stop when the generator ends or is closed."""
        self._hub.start()
        try:
            for result in self._run():
                yield result
                if self._is_past_duration(result.stop_s):
                    break
            self._show_again()
        finally:
            self._hub.stop()
            self.listeners.close()
        if self._analysis_failure:
            raise self._analysis_failure
        # Only now is it certain that no stream with these names will come.
        if self.is_live and self._has_results and not self._hub.is_open and self._engine.layout.unresolved:
            raise TremorscopeError(self._engine.layout.unresolved[0])

    def _is_past_duration(self, time_s: float) -> bool:
        return time_s >= self._duration_s - _ROUNDING_S

    def _run(self) -> Iterator[Result]:
        give_up_at_s = math.inf
        while not self._stopping.is_set():
            events = self._hub.take(_POLL_S)
            if events is None:  # every source has ended
                break
            for event in events:
                yield from self._analyse_or_begin_anew(event)

            has_signal = any(stream.channels for stream in self.streams)
            if self.is_live and has_signal and give_up_at_s == math.inf:
                give_up_at_s = host_clock() + self._duration_s + _PATIENCE_S
            if self._has_unread_hop and self.lag_s <= _BEHIND_S:
                yield from self._read_window()
            if host_clock() >= self._refresh_at_s:
                self._show_again()
            if host_clock() > give_up_at_s and not self.lag_s:
                break
            if self._analysis_failure and self._is_past_duration(self._signal_s - _PATIENCE_S):
                break
        if not self._stopping.is_set():
            yield from self._read_hops(self._engine.finish())

    @property
    def _signal_s(self) -> float:
        """The time of the newest sample that has come, counted as the results count it."""
        return self._newest_sample_s - (self.origin_s or 0.0)

    def _report_failure(self, error: Exception) -> None:
        if self.file or isinstance(error, TremorscopeError):
            raise error
        self._analysis_failure = self._analysis_failure or error
        self.alarms.report("The analysis", error)

    def _analyse_or_begin_anew(self, event: Event) -> Iterator[Result]:
        """After an exception the engine's state cannot be trusted, so a new one begins with an empty window."""
        if isinstance(event, Status):
            self._last_status[event.stream] = event
        elif isinstance(event, Opened | Chunk):
            self._last_status.pop(event.stream, None)  # a stream may come back without a status
        try:
            yield from self._analyse(event)
        except Exception as error:
            self._report_failure(error)
            self._begin_anew(self.settings)

    def _begin_anew(self, settings: Settings) -> None:
        """Go on from the present with a new engine and an empty window."""
        self._restart_at(0.0 if self.origin_s is None else self._engine.time_s, settings)
        earlier_events: list[Event] = [*map(Opened, self.streams), *self._last_status.values()]
        for earlier in earlier_events:
            with self.alarms.guard("The analysis"):
                feed_without_reading(self._engine, earlier)

    def _forget(self, stream: Stream) -> None:
        with self.between_events():
            self.streams = [each for each in self.streams if each is not stream]
        if stream.channels:
            settings, idle_rules = without_stream(self.settings, stream, self.streams)
            self._idle_rules += idle_rules
            self._begin_anew(settings)

    def _take_up_idle_rules(self, stream: Stream) -> None:
        """A device that is connected again has the roles that it had, as it has in a recording."""
        if rules := rules_for(self._idle_rules, [stream]):
            self._idle_rules = [text for text in self._idle_rules if text not in rules]
            self._begin_anew(with_roles(self.settings, rules, self.streams))

    def _analyse(self, event: Event) -> Iterator[Result]:
        """The results of the hops that this event completes."""
        if isinstance(event, Jump):
            self._restart_at(event.time_s, self.settings)
        elif isinstance(event, Opened):
            self._take_up_idle_rules(event.stream)
        elif isinstance(event, Adjust) and event.corrects_roles:
            self._begin_anew(with_roles(self.settings, event.changes["channels"], self.streams))
            return
        elif isinstance(event, Status) and event.state == "ended" and self._hub.was_removed(event.stream):
            self._forget(event.stream)
            return
        if self.drive:
            for derived in self.drive.follow(event):
                self.alarms.hear(derived)
                self.listeners.tell_derived_event(derived)
                yield from self._read_hops(self._engine.feed(derived))
        yield from self._read_hops(self._engine.feed(event))

    def _restart_at(self, time_s: float, settings: Settings) -> None:
        """Begin with an empty window, on the same hops that a replay from the start has."""
        start_s = math.ceil(time_s / self.hop_s) * self.hop_s
        self._start_engine(settings, self._engine.origin_s, start_s)

    @property
    def hop_s(self) -> float:
        """The time from one result to the next: the hop of the settings, rounded to samples of the time base."""
        welch = self.settings.welch
        return welch.hop / welch.rate_hz

    def _read_hops(self, hops: Iterator[None]) -> Iterator[Result]:
        """A result for each hop. While the analysis is behind, only the very last hop is read."""
        for _ in hops:
            is_behind = self.lag_s > _BEHIND_S
            if is_behind and not self._is_past_duration(self._engine.time_s):
                self._has_unread_hop = True
            else:
                yield from self._read_window()

    def _read_window(self, shown_again: bool = False) -> list[Result]:
        """The present window's result, or none if reading it fails."""
        self._has_unread_hop = False
        try:
            window = self._engine.window()
            result = read_result(window, file=self.file, simulated=self.simulated)
            result = self._debounce(result, window.settings.alpha)
            if self._adds_curves:
                result = with_curves(window, result)
        except Exception as error:
            self._report_failure(error)
            return []
        self._has_results = True
        self.listeners.tell_window(window, result, shown_again)
        return [result]

    def _show_again(self) -> None:
        self._refresh_at_s = math.inf
        if self._has_results and self.listeners.want_windows and self._engine.layout.sensors:
            self._read_window(shown_again=True)

    def _on_event(self, event: Event) -> None:
        """Runs on the thread that brought the event, before the analysis sees it."""
        if isinstance(event, Opened) and event.stream not in self.streams:
            self.streams.append(event.stream)
        elif isinstance(event, Chunk):
            self._newest_sample_s = max(self._newest_sample_s, event.stop_s)
        elif isinstance(event, Jump):
            self._newest_sample_s = -math.inf
        self.listeners.tell_event(event)
        self.alarms.hear(event)


def _known_streams(sources: Sequence[Source]) -> list[Stream] | None:
    streams: list[Stream] = []
    for source in sources:
        if source.known_streams is None:
            return None
        streams += source.known_streams
    return streams
