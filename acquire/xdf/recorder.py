"""Writes every event to an XDF file as it comes, in the order in which the engine sees it."""

import os
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event as Flag
from threading import Thread

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Jump, Marker, Opened
from acquire.safe_files import create
from acquire.source import host_clock
from acquire.xdf import encoder as xdf
from acquire.xdf.event_log import LOG, to_line
from acquire.xdf.stream_xml import Tree

_WRITE_EVERY_S = 0.1
_SYNC_EVERY_S = 1.0
_BOUNDARY_EVERY_S = 5.0
_MOST_UNSAVED = 256 * 2**20
_CLOSE_S = 30.0


class Recorder:
    """Call it with each event; that never blocks and never fails.

    If the disk fills up, `alarm` says so and `announce` is called. The data are then kept in memory, up to a
    limit, and written as soon as there is room.
    """

    def __init__(self, path: Path, header: Tree, announce: Callable[[str], None]) -> None:
        if path.is_file():
            raise TremorscopeError(f"{path} exists already, and is not overwritten. Choose another name.")
        self.path = path
        self.alarm: str | None = None
        self._file = create(path, buffering=0)
        self._announce = announce
        self._events: deque[Event] = deque()
        self._encoder = xdf.XdfEncoder()
        self._unsaved = deque([xdf.file_header({"order": "arrival", **header})])
        self._unsaved_bytes, self._partly, self._saved_bytes = len(self._unsaved[0]), 0, 0
        self._dropped = 0
        self._first_s: float | None = None
        self._newest_s = 0.0
        self._closing = Flag()
        self._threads = [Thread(target=job, name="recorder", daemon=True) for job in (self._write, self._sync)]
        for thread in self._threads:
            thread.start()

    @property
    def recorded_s(self) -> float:
        return 0.0 if self._first_s is None else self._newest_s - self._first_s

    @property
    def is_empty(self) -> bool:
        return not self._encoder.ids

    def __call__(self, event: Event) -> None:
        if isinstance(event, Jump) and not self._closing.is_set():
            self._closing.set()
            self._announce(f"The recording to {self.path} ended where the replay jumped.")
        if not self._closing.is_set():
            self._events.append(event)

    def close(self) -> None:
        """End the file properly. Raises if some of the data could not be saved."""
        self._closing.set()
        for thread in self._threads:
            thread.join(_CLOSE_S)
        if self._unsaved or self._dropped or self._threads[0].is_alive():
            raise TremorscopeError(
                f"The recording {self.path} is incomplete, since the disk was full or failed. "
                "What it holds can be opened."
            )

    def _write(self) -> None:
        boundary_s = host_clock()
        with self._file:
            while True:
                closing = self._closing.wait(_WRITE_EVERY_S)
                batch = b"".join(self._encode(self._events.popleft()) for _ in range(len(self._events)))
                if closing:
                    batch += self._encoder.footers()
                elif batch and host_clock() - boundary_s > _BOUNDARY_EVERY_S:
                    batch, boundary_s = batch + xdf.boundary(), host_clock()
                self._save(batch)
                if closing:
                    break
            with suppress(OSError):
                if self._partly:  # other readers misread a file that ends within a chunk
                    self._file.truncate(self._saved_bytes)
                os.fsync(self._file.fileno())

    def _sync(self) -> None:
        """Against a power cut. On a thread of its own, since a slow disk must not hold up the writing."""
        while not self._closing.wait(_SYNC_EVERY_S):
            with suppress(OSError, ValueError):
                os.fsync(self._file.fileno())

    def _encode(self, event: Event) -> bytes:
        if isinstance(event, Opened):
            return self._encoder.open(event.stream)
        if isinstance(event, Marker):
            return self._encoder.marker(event)
        if isinstance(event, Chunk):
            if not len(event.stamps):
                return b""
            if self._unsaved_bytes > _MOST_UNSAVED:
                self._dropped += len(event.stamps)
                return b""
            self._first_s = event.start_s if self._first_s is None else self._first_s
            self._newest_s = max(self._newest_s, event.stop_s)
            return self._encoder.samples(event)
        assert not isinstance(event, Jump)
        return self._encoder.marker(Marker(LOG, self._newest_s or host_clock(), to_line(event, self._encoder.ids)))

    def _save(self, batch: bytes) -> None:
        if batch:
            self._unsaved.append(batch)
            self._unsaved_bytes += len(batch)
        try:
            while self._unsaved:
                self._partly += self._file.write(self._unsaved[0][self._partly :])
                if self._partly == len(self._unsaved[0]):
                    self._unsaved.popleft()
                    self._saved_bytes += self._partly
                    self._unsaved_bytes, self._partly = self._unsaved_bytes - self._partly, 0
        except OSError as error:
            if self.alarm is None:
                self.alarm = (
                    f"RECORDING FAILS, disk full or lost ({error.strerror}): free some space for {self.path}. "
                    "Monitoring goes on."
                )
                self._announce(self.alarm)
            return
        if self.alarm:
            self.alarm = None
            lost = f"{self._dropped} samples were lost" if self._dropped else "nothing was lost"
            self._announce(f"The recording to {self.path} goes on; {lost}.")
