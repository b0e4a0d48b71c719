"""Starts and ends the recording of a session, and puts the user's markers into it."""

import json
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.events import Event, Marker, Opened, Status, Stream
from acquire.recordings.base import MARKERS
from acquire.xdf.recorder import Recorder
from acquire.xdf.stream_xml import Tree
from tremorscope._version import __version__
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session


class RecordingControl:
    """Records a session to one XDF file at a time. A recording may start and stop while the session runs.

    It hears each event before any other listener, so the raw data are safe whatever fails afterwards.
    """

    def __init__(self, session: Session, announce: Callable[[str], None] = lambda text: None) -> None:
        self.recorder: Recorder | None = None
        """Writes the file. None while nothing is recorded."""
        self._session = session
        self._announce = announce
        self._stalled: set[Stream] = set()
        session.listeners.on_event(Stage.RECORD, self._on_event)

    def start(self, path: Path, **about: str) -> None:
        """Begin a new file. `about` goes into its header, as a pseudonym does."""
        if path.suffix.casefold() != ".xdf" and not path.is_char_device():
            raise TremorscopeError(f"A recording is an XDF file, so its name must end in .xdf; got {path}.")
        recorder = Recorder(path, self._header(about), self._session.send)
        with self._session.between_events():
            # The file must hold what happened before it began: which streams are open, and which have stalled.
            for stream in self._session.streams:
                recorder(Opened(stream))
                if stream in self._stalled:
                    recorder(Status(stream, "stalled"))
            self.recorder = recorder

    def stop(self) -> None:
        """Finish the file, if there is one. If no source ever opened, it is removed, which leaves its name free."""
        with self._session.between_events():
            recorder = self.recorder
            self.recorder = None
        if recorder is None:
            return
        try:
            recorder.close()
        finally:
            if recorder.is_empty and recorder.path.is_file():
                recorder.path.unlink()
        if not recorder.is_empty:
            self._announce(f"Recorded {recorder.recorded_s:.1f} s to {recorder.path}.")

    def mark(self, text: str, at_s: float | None = None) -> None:
        """Add a marker, now or at an earlier `Session.now_s`."""
        session = self._session
        if MARKERS not in session.streams:
            session.send(Opened(MARKERS))
        time_s = session.now_s if at_s is None else at_s
        session.send(Marker(MARKERS, time_s, text))

    def _header(self, about: dict[str, str]) -> Tree:
        session = self._session
        header: Tree = {
            "version": __version__,
            "started": time.strftime("%Y-%m-%dT%H:%M:%S%z"),
            "simulated": str(session.simulated).lower(),
            "sources": ", ".join(source.label for source in session.sources),
            "settings": json.dumps(asdict(session.settings)),
            **about,
        }
        is_running = bool(session.streams) and session.origin_s is not None
        if is_running:
            # Where the hops fall, so that a replay of the file has the same windows as the live run had.
            header["grid_origin_s"] = repr(session.origin_s)
            header["grid_step_s"] = repr(session.hop_s)
        return header

    def _on_event(self, event: Event) -> None:
        if self.recorder:
            self.recorder(event)
        if isinstance(event, Status):
            if event.state == "stalled":
                self._stalled.add(event.stream)
            else:
                self._stalled.discard(event.stream)
