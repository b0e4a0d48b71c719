"""Starts and ends the recording of a session, and puts the user's markers into it."""

import json
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.events import Event, Marker, Notice, Opened, Status, Stream
from acquire.recordings.base import MARKERS
from acquire.xdf.recorder import Recorder
from acquire.xdf.stream_xml import Tree
from tremorscope._version import __version__
from tremorscope.live.listeners import Stage
from tremorscope.live.session import Session


class RecordingControl:
    """Its tap runs before any other, so the raw data are safe whatever fails afterwards."""

    def __init__(self, session: Session, announce: Callable[[str], None] = lambda text: None) -> None:
        self.recorder: Recorder | None = None
        self._session, self._announce = session, announce
        self._stalled: set[Stream] = set()
        session.listeners.on_event(Stage.RECORD, self._tap)

    def _tap(self, event: Event) -> None:
        if self.recorder:
            self.recorder(event)
        if isinstance(event, Status):
            (self._stalled.add if event.state == "stalled" else self._stalled.discard)(event.stream)

    def start(self, path: Path, **about: str) -> None:
        session = self._session
        if path.suffix.casefold() != ".xdf" and not path.is_char_device():
            raise TremorscopeError(f"A recording is an XDF file, so its name must end in .xdf; got {path}.")
        header: Tree = {
            "version": __version__,
            "started": time.strftime("%Y-%m-%dT%H:%M:%S%z"),
            "simulated": str(session.simulated).lower(),
            "sources": ", ".join(source.label for source in session.sources),
            "settings": json.dumps(asdict(session.settings)),
            **about,
        }
        if session.streams and session.origin_s is not None:
            welch = session.settings.welch
            header |= {"grid_origin_s": repr(session.origin_s), "grid_step_s": repr(welch.hop / welch.rate_hz)}
        recorder = Recorder(path, header, self._alert)
        with session.between_events():
            for stream in session.streams:
                recorder(Opened(stream))
                if stream in self._stalled:
                    recorder(Status(stream, "stalled"))
            self.recorder = recorder

    def _alert(self, text: str) -> None:
        self._session.send(Notice(text))

    def stop(self) -> None:
        with self._session.between_events():
            recorder, self.recorder = self.recorder, None
        if recorder:
            try:
                recorder.close()
            finally:
                if recorder.is_empty and recorder.path.is_file():  # no source ever opened: leave the name free
                    recorder.path.unlink()
            if not recorder.is_empty:
                self._announce(f"Recorded {recorder.recorded_s:.1f} s to {recorder.path}.")

    def mark(self, text: str, at_s: float | None = None) -> None:
        """Add a marker, now or at an earlier `Session.now_s`."""
        if MARKERS not in self._session.streams:
            self._session.send(Opened(MARKERS))
        self._session.send(Marker(MARKERS, self._session.now_s if at_s is None else at_s, text))
