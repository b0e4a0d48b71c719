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
from acquire.safe_files import create, exists_error
from acquire.source import host_clock
from acquire.xdf.encoder import XdfEncoder, boundary, file_header
from acquire.xdf.event_log import LOG, to_line
from acquire.xdf.stream_xml import Tree
from acquire.xdf.write_queue import WriteQueue

_WRITE_EVERY_S = 0.1
"""The most that a crash of the program costs."""
_SYNC_EVERY_S = 1.0
"""The most that a power cut costs."""
_BOUNDARY_EVERY_S = 5.0
"""The most that is lost after a damaged place in the file, since a reader goes on from the next boundary."""
_MOST_UNSAVED_BYTES = 256 * 2**20
"""How much waits in memory for room on the disk."""
_CLOSE_S = 30.0
"""How long `close` waits for each thread."""


class Recorder:
    """Records the events that it is called with to a new file. Calling it never blocks and never fails.

    `header` goes into the file's header. `announce` is called with a sentence for the user when writing fails, when
    it works again, and when a jump of the replay ends the recording.

    Threads: a call only queues the event, on whichever thread delivers it. The writer thread encodes and writes,
    and it alone changes the encoder, the counts and `alarm`, which any thread may read. The sync thread flushes the
    file to the disk. `announce` is called on the writer thread, or for a jump on the caller's.

    Queues: the events have no bound, but the writer takes them all every 0.1 s unless a write hangs. If writes
    fail, as on a full disk, the encoded bytes wait in memory for room. Beyond 256 MB of those, new chunks are
    dropped and counted; other events are still kept.
    """

    def __init__(self, path: Path, header: Tree, announce: Callable[[str], None]) -> None:
        if path.is_file():
            raise exists_error(path)
        self.path = path
        self.alarm: str | None = None
        """What to show the user for as long as writing fails."""
        self._file = create(path, buffering=0)
        self._announce = announce
        self._events: deque[Event] = deque()
        self._encoder = XdfEncoder()
        self._write_queue = WriteQueue(self._file)
        self._write_queue.add(file_header({"order": "arrival", **header}))
        self._dropped_samples = 0
        self._first_sample_s: float | None = None
        self._newest_sample_s = 0.0
        self._closing = Flag()
        self._writer = Thread(target=self._keep_writing, name="recorder", daemon=True)
        self._syncer = Thread(target=self._keep_syncing, name="recorder", daemon=True)
        self._writer.start()
        self._syncer.start()

    @property
    def recorded_s(self) -> float:
        """The time from the first sample recorded to the newest."""
        if self._first_sample_s is None:
            return 0.0
        return self._newest_sample_s - self._first_sample_s

    @property
    def is_empty(self) -> bool:
        """Whether the file holds no stream at all."""
        return not self._encoder.ids

    def __call__(self, event: Event) -> None:
        """Queue an event. A `Jump` ends the recording, since time in a file cannot jump."""
        if self._closing.is_set():
            return
        if isinstance(event, Jump):
            self._closing.set()
            self._announce(f"The recording to {self.path} ended where the replay jumped.")
        else:
            self._events.append(event)

    def close(self) -> None:
        """End the file properly. Raises if some of the data could not be saved."""
        self._closing.set()
        self._writer.join(_CLOSE_S)
        self._syncer.join(_CLOSE_S)
        if self._write_queue.unsaved_bytes or self._dropped_samples or self._writer.is_alive():
            raise TremorscopeError(
                f"The recording {self.path} is incomplete, since the disk was full or failed. "
                "What it holds can be opened."
            )

    def _keep_writing(self) -> None:
        """The body of the writer thread, which also ends and closes the file."""
        last_boundary_s = host_clock()
        with self._file:
            while not self._closing.wait(_WRITE_EVERY_S):
                batch = self._encode_queued_events()
                if batch and host_clock() - last_boundary_s > _BOUNDARY_EVERY_S:
                    batch += boundary()
                    last_boundary_s = host_clock()
                self._save(batch)
            last_batch = self._encode_queued_events()
            self._save(last_batch + self._encoder.footers())
            with suppress(OSError):
                self._write_queue.cut_off_partial_batch()  # other readers misread a file that ends within a chunk
                os.fsync(self._file.fileno())

    def _keep_syncing(self) -> None:
        """The body of the sync thread. It is not the writer's job, since a slow disk must not hold up the writing."""
        while not self._closing.wait(_SYNC_EVERY_S):
            with suppress(OSError, ValueError):  # ValueError: the writer has just closed the file
                os.fsync(self._file.fileno())

    def _encode_queued_events(self) -> bytes:
        """Only those queued so far, or a fast source could put off the writing for ever."""
        count = len(self._events)
        return b"".join(self._encode(self._events.popleft()) for _ in range(count))

    def _encode(self, event: Event) -> bytes:
        if isinstance(event, Opened):
            return self._encoder.open(event.stream)
        if isinstance(event, Marker):
            return self._encoder.marker(event)
        if isinstance(event, Chunk):
            return self._encode_chunk(event)
        assert not isinstance(event, Jump)
        stamp = self._newest_sample_s or host_clock()
        return self._encoder.marker(Marker(LOG, stamp, to_line(event, self._encoder.ids)))

    def _encode_chunk(self, chunk: Chunk) -> bytes:
        if not len(chunk.stamps):
            return b""
        if self._write_queue.unsaved_bytes > _MOST_UNSAVED_BYTES:
            self._dropped_samples += len(chunk.stamps)
            return b""
        if self._first_sample_s is None:
            self._first_sample_s = chunk.start_s
        self._newest_sample_s = max(self._newest_sample_s, chunk.stop_s)
        return self._encoder.samples(chunk)

    def _save(self, batch: bytes) -> None:
        """Write the batch after any that still wait, and tell the user if that begins or ceases to fail."""
        self._write_queue.add(batch)
        try:
            self._write_queue.save()
        except OSError as error:
            self._raise_alarm(error)
        else:
            self._end_alarm()

    def _raise_alarm(self, error: OSError) -> None:
        if self.alarm is None:
            self.alarm = (
                f"RECORDING FAILS, disk full or lost ({error.strerror}): free some space for {self.path}. "
                "Monitoring goes on."
            )
            self._announce(self.alarm)

    def _end_alarm(self) -> None:
        if self.alarm is not None:
            self.alarm = None
            lost = f"{self._dropped_samples} samples were lost" if self._dropped_samples else "nothing was lost"
            self._announce(f"The recording to {self.path} goes on; {lost}.")
