"""Sources, engine and readout joined up: what every live command and the live API run on."""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import AbstractContextManager
from threading import Event as Flag
from typing import TYPE_CHECKING

from acquire.errors import TremorscopeError
from acquire.events import DERIVED, Channel, Chunk, Event, Jump, Opened, Stream
from acquire.hub import Hub
from acquire.recordings.player import Player
from acquire.source import Source, host_clock
from realtime.engine import Engine
from realtime.readout.debounce import Debouncer
from realtime.readout.result import read_result
from realtime.results import Result
from realtime.settings import Settings
from tremorscope.analysis.recording import check_names
from tremorscope.live.listeners import Listeners

if TYPE_CHECKING:
    from realtime.motor_units.live import LiveDrive

_BEHIND_S = 1.0
"""A live analysis that is this far behind stops reading windows until it has caught up."""
_PATIENCE_S = 3.0


class Session:
    """Reads its sources through the engine, and tells its `listeners` of every event and window."""

    def __init__(
        self,
        sources: Sequence[Source],
        settings: Settings,
        *,
        duration_s: float | None = None,
        file: str | None = None,
    ) -> None:
        if duration_s is not None and not duration_s > 0:
            raise TremorscopeError(f"The duration must be above 0 s; got {duration_s:g}.")
        self.sources, self.file = sources, file
        self.simulated = any(source.simulated for source in sources)
        self.is_live = not all(source.can_wait for source in sources)
        self.listeners = Listeners()
        self.streams: list[Stream] = []
        self.known_streams: list[Stream] | None = None
        if all(source.known_streams is not None for source in sources):
            self.known_streams = [stream for source in sources for stream in source.known_streams or ()]
            check_names(self.known_streams, settings)
        self._duration_s = duration_s or math.inf
        self._start_engine(settings, sources[0].origin_s if len(sources) == 1 else None, 0.0)
        self.drive: LiveDrive | None = None
        if settings.decompose:
            from realtime.motor_units import live as live_drive

            self.drive = live_drive.LiveDrive(settings, waits=all(speed == math.inf for speed in self._speeds))
        self._hub = Hub(sources, backlog_s=settings.window_s + 10, tap=self._tap)
        self._stopping = Flag()
        self._refresh_at = math.inf
        self._unread = False
        self._newest_s = 0.0
        self.has_results = False

    def _start_engine(self, settings: Settings, origin_s: float | None, start_s: float) -> None:
        self._engine, self._steady = Engine(settings, origin_s=origin_s, start_s=start_s), Debouncer()
        self._engine.on_derived = self.listeners.tell_derived_event

    @property
    def settings(self) -> Settings:
        return self._engine.settings

    @property
    def _speeds(self) -> list[float]:
        return [source.speed if isinstance(source, Player) else 1.0 for source in self.sources]

    @property
    def in_real_time(self) -> bool:
        return all(speed == 1 for speed in self._speeds)

    @property
    def lag_s(self) -> float:
        return self._hub.waiting_s if self.is_live else 0.0

    @property
    def origin_s(self) -> float | None:
        return self._engine.origin_s

    @property
    def now_s(self) -> float:
        """The present moment on the sources' common clock."""
        return host_clock() if self.is_live else self._newest_s

    def between_events(self) -> AbstractContextManager[object]:
        return self._hub.between_events()

    def roles(self) -> list[tuple[Stream, Channel]]:
        """What each channel is taken for."""
        return [
            (pipeline.stream, channel)
            for pipeline in self._engine.layout.pipelines.values()
            if pipeline.stream.type != DERIVED
            for channel in pipeline.channels
        ]

    def send(self, event: Event) -> None:
        """Put an event of the user's among those of the sources."""
        self._hub.put(event)
        self.refresh()

    def refresh(self, after_s: float = 0.0) -> None:
        """Show the listeners the present window again."""
        self._refresh_at = min(self._refresh_at, host_clock() + after_s)

    def stop(self) -> None:
        self._stopping.set()

    def results(self) -> Generator[Result, None, None]:
        """Runs the session on the calling thread, with one result a hop."""
        self._hub.start()
        try:
            for result in self._run():
                yield result
                if result.stop_s >= self._duration_s - 1e-6:
                    break
            self._show_again()
        finally:
            self._hub.stop()
        # Only now is it certain that no stream with these names will come.
        if self.is_live and self.has_results and self._engine.layout.unresolved:
            raise TremorscopeError(self._engine.layout.unresolved[0])

    def _run(self) -> Iterator[Result]:
        deadline = math.inf
        while not self._stopping.is_set() and (events := self._hub.take(0.05)) is not None:
            for event in events:
                if isinstance(event, Jump):
                    hop_s = self.settings.welch.hop / self.settings.welch.rate_hz
                    self._start_engine(self.settings, self._engine.origin_s, math.ceil(event.time_s / hop_s) * hop_s)
                for derived in self.drive.follow(event) if self.drive else ():
                    self.listeners.tell_derived_event(derived)
                    yield from self._read_hops(self._engine.feed(derived))
                yield from self._read_hops(self._engine.feed(event))
            if self.is_live and deadline == math.inf and any(stream.channels for stream in self.streams):
                deadline = host_clock() + self._duration_s + _PATIENCE_S  # in case the streams stall for good
            if self._unread and self.lag_s <= _BEHIND_S:
                yield self._read()
            if host_clock() >= self._refresh_at:
                self._show_again()
            if host_clock() > deadline and not self.lag_s:
                break
        if not self._stopping.is_set():
            yield from self._read_hops(self._engine.finish())

    def _read_hops(self, hops: Iterator[None]) -> Iterator[Result]:
        for _ in hops:
            self._unread = self.lag_s > _BEHIND_S and self._engine.time_s < self._duration_s - 1e-6
            if not self._unread:
                yield self._read()

    def _read(self, again: bool = False) -> Result:
        self._unread, self.has_results = False, True
        window = self._engine.window()
        result = self._steady(read_result(window, file=self.file, simulated=self.simulated))
        self.listeners.tell_window(window, result, again)
        return result

    def _show_again(self) -> None:
        self._refresh_at = math.inf
        if self.has_results and self.listeners.want_windows:
            self._read(again=True)

    def _tap(self, event: Event) -> None:
        if isinstance(event, Opened) and event.stream not in self.streams:
            self.streams.append(event.stream)
        elif isinstance(event, Chunk):
            self._newest_s = max(self._newest_s, event.stop_s)
        elif isinstance(event, Jump):
            self._newest_s = -math.inf
        self.listeners.tell_event(event)
