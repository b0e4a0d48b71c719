"""Writes every event to an XDF file as it comes, in the order in which the engine sees it."""

import errno
import os
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event as Flag
from threading import Thread

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Event, Jump, Marker, Notice, Opened
from acquire.failures import alarm_for, log_failure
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
"""How much waits in memory for room on the disk, or for a write that hangs."""
_HANG_S = 5.0
"""A writer that has not come round for this long hangs, as on a network drive that has gone."""
_CANNOT_SYNC = (errno.EINVAL, errno.ENOTSUP, errno.EROFS, errno.EBADF)
"""What a pipe, a device or a closed file answers."""
_CLOSE_S = 30.0
"""How long `close` waits for each thread."""


class Recorder:
    """Records the events that it is called with to a new file. Calling it never blocks and never fails.

    `header` goes into the file's header. `announce` gets a notice when writing fails, when it works again, and when
    a jump of the replay ends the recording.

    Threads: a call only queues the event, on whichever thread delivers it. The writer thread encodes and writes,
    and the sync thread flushes the file to the disk. Calls must come one at a time. `announce` is called on any of
    the three.

    Failures: an event that cannot be encoded is lost alone. Bytes that cannot be written are tried again.

    Bounds: if writes fail or hang, samples wait in memory. Beyond 256 MB, new chunks are dropped and counted; other
    events are still kept.
    """

    def __init__(self, path: Path, header: Tree, announce: Callable[[Notice], None]) -> None:
        if path.is_file():
            raise exists_error(path)
        self.path = path
        self._disk_alarm: str | None = None
        self._fault_alarm: str | None = None
        self._file = create(path, buffering=0)
        self._announce = announce
        self._events: deque[Event] = deque()
        self._encoder = XdfEncoder()
        self._write_queue = WriteQueue(self._file)
        self._write_queue.add(file_header({"order": "arrival", **header}))
        self._dropped_samples = 0
        self._unencoded_events = 0
        self._queued_bytes = 0
        self._taken_bytes = 0
        """Of all chunks so far. Each of the two is changed by one thread alone."""
        self._came_round_s = time.monotonic()
        self._first_sample_s: float | None = None
        self._newest_sample_s = 0.0
        self._last_boundary_s = host_clock()
        self._closing = Flag()
        self._writer = Thread(target=self._keep_writing, name="recorder", daemon=True)
        self._syncer = Thread(target=self._keep_syncing, name="recorder", daemon=True)
        self._writer.start()
        self._syncer.start()

    @property
    def alarm(self) -> str | None:
        """What to show the user: for as long as writing fails, and for good once something is lost to a fault."""
        return self._disk_alarm or self._fault_alarm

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
            self._announce(Notice(f"The recording to {self.path} ended where the replay jumped."))
            return
        waiting_bytes = self._queued_bytes - self._taken_bytes + self._write_queue.unsaved_bytes
        if isinstance(event, Chunk) and waiting_bytes > _MOST_UNSAVED_BYTES:
            self._dropped_samples += len(event.stamps)
        else:
            self._queued_bytes += _size_of(event)
            self._events.append(event)
        if time.monotonic() - self._came_round_s > _HANG_S:
            self._raise_disk_alarm(TimeoutError(errno.ETIMEDOUT, "it does not answer"))

    def close(self) -> None:
        """End the file properly. Raises if some of the data could not be saved."""
        self._closing.set()
        self._writer.join(_CLOSE_S)
        self._syncer.join(_CLOSE_S)
        if self._write_queue.unsaved_bytes or self._dropped_samples or self._writer.is_alive():
            cause = "the disk was full or failed"
        elif self._unencoded_events or self._events:
            cause = f"{self._unencoded_events + len(self._events)} of its pieces met a fault in the program"
        else:
            return
        raise TremorscopeError(f"The recording {self.path} is incomplete, since {cause}. What it holds can be opened.")

    def _keep_writing(self) -> None:
        """The body of the writer thread, which also ends and closes the file."""
        with self._file:
            while not self._closing.wait(_WRITE_EVERY_S):
                self._attempt(self._write_events)
            self._attempt(self._write_events)
            self._attempt(lambda: self._save(self._encoder.footers()))
            with suppress(OSError):
                self._write_queue.cut_off_partial_batch()  # other readers misread a file that ends within a chunk
            self._attempt(self._sync)

    def _keep_syncing(self) -> None:
        """The body of the sync thread. It is not the writer's job, since a slow disk must not hold up the writing."""
        while not self._closing.wait(_SYNC_EVERY_S):
            self._attempt(self._sync)

    def _attempt(self, step: Callable[[], None]) -> None:
        try:
            step()
        except Exception as error:
            self._raise_fault_alarm(error)

    def _sync(self) -> None:
        try:
            os.fsync(self._file.fileno())
        except ValueError:
            pass  # the writer has just closed the file
        except OSError as error:
            if error.errno not in _CANNOT_SYNC:
                raise

    def _write_events(self) -> None:
        """Only those queued so far, or a fast source could put off the writing for ever."""
        encoded = []
        for _ in range(len(self._events)):
            event = self._events.popleft()
            self._taken_bytes += _size_of(event)
            try:
                encoded.append(self._encode(event))
            except Exception as error:
                self._unencoded_events += 1
                self._raise_fault_alarm(error)
        if encoded and host_clock() - self._last_boundary_s > _BOUNDARY_EVERY_S:
            encoded.append(boundary())
            self._last_boundary_s = host_clock()
        self._save(b"".join(encoded))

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
            self._raise_disk_alarm(error)
            return
        finally:
            self._came_round_s = time.monotonic()
        self._end_disk_alarm()

    def _raise_fault_alarm(self, error: Exception) -> None:
        if self._fault_alarm is None:
            alarm = alarm_for("THE RECORDER", error, "It goes on with what can be saved.")
            self._fault_alarm = alarm.text
            self._announce(alarm)

    def _raise_disk_alarm(self, error: OSError) -> None:
        if self._disk_alarm is None:
            text = (
                f"RECORDING FAILS, disk full or lost ({error.strerror or error}): free some space for {self.path}. "
                "Monitoring goes on."
            )
            self._disk_alarm = text
            log_failure("Writing the recording", error)
            self._announce(Notice(text))

    def _end_disk_alarm(self) -> None:
        if self._disk_alarm is not None:
            self._disk_alarm = None
            lost = f"{self._dropped_samples} samples were lost" if self._dropped_samples else "nothing was lost"
            self._announce(Notice(f"The recording to {self.path} goes on; {lost}."))


def _size_of(event: Event) -> int:
    return event.data.nbytes + event.stamps.nbytes if isinstance(event, Chunk) else 0
