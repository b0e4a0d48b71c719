"""The sources and channels of a running session, as the user connects and corrects them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from acquire.errors import TremorscopeError, counted, listing
from acquire.events import Stream
from acquire.source import Source
from drivers.registry import open_sources, target_of
from realtime.display.model.selection import Selection
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.config.options import Setup
from tremorscope.viewer.channel_rows import (
    ChannelRow,
    Correction,
    Place,
    channel_qualities,
    channel_rows,
    correction_rules,
)
from tremorscope.viewer.run import Run


class SourceRow(NamedTuple):
    """A source, and how it does."""

    source: Source
    status: str
    has_failed: bool


class Connections:
    """For the thread that draws. `remember` gets the setup whenever the user has changed it."""

    def __init__(self, run: Run, *, network: bool, remember: Callable[[Setup, Settings], None]) -> None:
        self.view = run.view
        self._qualities: dict[Place, str] = {}
        self._is_watched = False
        self._run = run
        self._session = run.view.session
        self._network = network
        self._remember = remember
        self._was_changed = False
        self._remembered: tuple[Setup, Settings] | None = None
        self._session.listeners.on_window(self._on_window)

    def _on_window(self, window: AnalysisWindow, result: Result, shown_again: bool) -> None:
        if self._is_watched:
            self._qualities = channel_qualities(window, result)

    def watch(self, is_watched: bool) -> None:
        """The qualities are judged only while someone looks at them."""
        self._qualities = {}
        self._is_watched = is_watched
        self._session.refresh()

    def quality_of(self, row: ChannelRow) -> str | None:
        """`ok`, or what is wrong with the channel. None until it has been judged."""
        state = self._session.state_of(row.stream)
        return self._qualities.get((row.stream, row.column)) if state == "live" else state

    def is_live(self, stream: Stream) -> bool:
        """Whether it delivers samples."""
        return self._session.state_of(stream) == "live"

    def stall_text(self, streams: Sequence[Stream]) -> str | None:
        """What to say if any of these has stalled."""
        names = [stream.name for stream in streams if self._session.state_of(stream) == "stalled"]
        return f"No samples come from {listing(names)}. Check the device, its cable or its program." if names else None

    @property
    def takes_sources(self) -> bool:
        """A replay or a simulated patient keeps its own time, which no device can join."""
        return self._session.is_live

    @property
    def setup(self) -> Setup:
        """That of the run, with the sources as they are now. One that failed stays only if the run began with it."""
        if not self.takes_sources:
            return self._run.setup
        kept = [
            source.spec
            for source in self._session.sources
            if source.spec in self._run.setup.sources or (source.spec and not self._session.failure_of(source))
        ]
        return replace(self._run.setup, sources=tuple(kept))

    def sources(self) -> list[SourceRow]:
        """Each source with its streams, or with what it waits for, or with why it failed."""
        rows = []
        for source in self._session.sources:
            failure = self._session.failure_of(source) or self.stall_text(self._session.streams_of(source))
            streams = [stream for stream in self._session.streams_of(source) if stream.channels]
            summary = "; ".join(
                f"{counted(len(stream.channels), 'channel')} at {stream.rate_hz:g} Hz" for stream in streams
            )
            is_markers = bool(self._session.streams_of(source))
            status = failure or summary or ("markers" if is_markers else source.waiting_text)
            rows.append(SourceRow(source, status, has_failed=failure is not None))
        return rows

    def is_connected(self, spec: str) -> bool:
        """Whether a source that has not failed takes in that port or stream."""
        targets = {target_of(source.spec) for source in self._session.sources if not self._session.failure_of(source)}
        return target_of(spec) in targets or (spec.startswith("lsl:") and "lsl" in targets)

    def add(self, spec: str) -> None:
        """Connect a source, in place of an earlier attempt at its port that failed."""
        if self.is_connected(spec):
            raise TremorscopeError(f"{target_of(spec)} is connected already. Remove it first, to change its options.")
        (source,) = open_sources([spec], network=self._network, wait_s=math.inf)
        for earlier in self._session.sources:
            if target_of(earlier.spec) == target_of(spec):
                self._session.remove_source(earlier)
        self._session.add_source(source)
        self._was_changed = True

    def remove(self, source: Source) -> None:
        """Disconnect a source. Any recording goes on with the others."""
        self._refuse_while_tracking()
        self._session.remove_source(source)
        self._forget_choice()

    def channels(self) -> list[ChannelRow]:
        """Those of all streams that have opened."""
        return channel_rows(self._session.streams, self._session.settings)

    def correct(self, corrections: list[Correction]) -> None:
        """Give channels other roles. The window is emptied, and a replay fills it again."""
        self._refuse_while_tracking()
        self._session.correct_roles(correction_rules(corrections))
        self._forget_choice()
        if self.view.player:
            self.view.seek(self.view.player.position_s)

    def follow(self) -> None:
        """Have a changed setup remembered, unless it is of no device. Call it now and then."""
        present = self.setup, replace(self._session.settings, target_force=None)
        if self._was_changed and self.takes_sources and self._session.streams and present != self._remembered:
            self._remembered = present
            if self.setup.sources:
                self._remember(*present)

    def _refuse_while_tracking(self) -> None:
        if self.view.runner.feedback.tracking:
            raise TremorscopeError("The tracker depends on the channels as they are. Start again to change them.")

    def _forget_choice(self) -> None:
        self._was_changed = True
        self._qualities = {}
        self.view.select(Selection(shows_emg=self.view.selection.shows_emg))
