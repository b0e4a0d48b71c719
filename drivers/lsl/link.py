"""One connection to one LSL outlet, read on a thread of its own."""

from collections import deque
from collections.abc import Callable
from statistics import median_low
from threading import Event as Flag
from threading import Thread
from typing import Any, NamedTuple

import numpy as np

from acquire.events import Stream
from acquire.source import host_clock
from acquire.xdf.stream_xml import parse_stream, parse_xml

_CONNECT_S = 3.0
"""The longest wait for each of: the connection, the description, the first clock offset, and the thread's end."""
_INLET_BUFFER_S = 120
"""How much liblsl keeps for us. Beyond that it silently drops the oldest samples."""
_PULL_WAIT_S = 0.05
"""The longest wait for samples, after which the thread checks whether to stop."""
_PAUSE_S = 0.002
"""A pause after each pull, so that a fast sender of single samples makes chunks of several."""
_VALUES_PER_PULL = 2**16
_LEAST_SAMPLES_PER_PULL = 64
"""The room that a pull offers: so many values, but for very wide streams and for markers this many samples."""
_OFFSET_EVERY_S = 2.0
"""liblsl measures the clock offset no more often."""
_OFFSETS_KEPT = 3
"""The fewest whose median ignores a single spoilt one."""


class Delivery(NamedTuple):
    """What a link has read since its last delivery. Its first may have no samples, and only announce the stream."""

    link: "Link"
    stamps: np.ndarray
    """On the sender's clock, shape (samples,)."""
    data: np.ndarray
    """Shape (samples, channels)."""
    offset_s: float
    """What takes the stamps to this computer's LSL clock."""
    arrived_s: float
    """The host's time of the delivery."""


class ClockOffsets:
    """The latest measurements of the offset from a sender's clock to this computer's LSL clock."""

    def __init__(self) -> None:
        self._latest_s: deque[float] = deque(maxlen=_OFFSETS_KEPT)

    @property
    def is_known(self) -> bool:
        """Whether there has been any measurement."""
        return bool(self._latest_s)

    @property
    def best_s(self) -> float:
        """The median of the last three. Until there are three it is the first, and before that 0."""
        if len(self._latest_s) == _OFFSETS_KEPT:
            return median_low(self._latest_s)
        return self._latest_s[0] if self._latest_s else 0.0

    def add(self, offset_s: float) -> None:
        """Take in a measurement in place of the oldest."""
        self._latest_s.append(offset_s)


class Link:
    """Reads the outlet that `info` describes, from the moment it is made until it is closed or the outlet is lost.

    It never recovers by itself: a reopened inlet may stay silent, so each connection gets a fresh link. It uses none
    of liblsl's post-processing, whose dejittering hides gaps.

    Threads: the link's own thread does all the reading, sets the public attributes and calls `deliver`. The
    source's thread reads those attributes, and calls `close` and `join`.

    Bounds: liblsl buffers 120 s and then drops the oldest samples. The link holds samples back only while it waits
    for the first clock offset, for 3 s at most, and drops none.
    """

    def __init__(self, lsl: Any, info: Any, deliver: Callable[[Delivery], None]) -> None:
        self.uid: str = info.uid()
        """Identifies the outlet. A sender that restarts gets a new one."""
        self.name: str = info.name()
        self.stream: Stream | None = None
        """Set before the first delivery."""
        self.problem: str | None = None
        """Why this outlet cannot be used at all."""
        self.failure: Exception | None = None
        """A fault of the program that has ended the link."""
        self.has_offset = True
        """False if the latest delivery had to go without a clock offset."""
        self.heard_s = host_clock()
        """The host's time of the latest delivery."""
        self._lsl = lsl
        self._info = info
        self._deliver = deliver
        self._offsets = ClockOffsets()
        self._next_offset_s = 0.0
        self._held_stamps: list[np.ndarray] = []
        self._held_data: list[np.ndarray] = []
        self._stop = Flag()
        self._thread = Thread(target=self._run, name=f"LSL {self.name}", daemon=True)
        self._thread.start()

    @property
    def alive(self) -> bool:
        """Whether it may still deliver anything."""
        return self._thread.is_alive()

    def close(self) -> None:
        """Ask it to deliver what has arrived and then end. This does not wait."""
        self._stop.set()

    def join(self) -> None:
        """Wait a limited time for it to end."""
        self._thread.join(_CONNECT_S)

    def _run(self) -> None:
        """The body of the link's thread."""
        try:
            inlet = self._lsl.StreamInlet(self._info, max_buflen=_INLET_BUFFER_S, recover=False)
            inlet.open_stream(_CONNECT_S)
            # Only the inlet's own copy of the description has the channels.
            xml = inlet.info(_CONNECT_S).as_xml().encode("utf-8", "replace")
            stream = parse_stream(parse_xml(xml)).stream
            self._read(inlet, stream)
        except (ValueError, NotImplementedError) as error:  # the latter: int64 on some platforms
            self.problem = str(error)
        except RuntimeError:
            pass  # lost, or timed out: discovery finds the outlet again if it comes back
        except Exception as error:
            self.failure = error

    def _read(self, inlet: Any, stream: Stream) -> None:
        """Pull and deliver until closed. Whatever was pulled is delivered, even if the outlet is then lost."""
        samples_per_pull = _samples_per_pull(stream)
        began_s = host_clock()
        try:
            while True:
                is_closing = self._stop.is_set()  # read first, so that one more pull follows the request
                self._measure_offset(inlet)
                self._pull_all(inlet, samples_per_pull, is_closing)
                if self._offsets.is_known or host_clock() - began_s > _CONNECT_S:
                    self._hand_over(stream)
                if is_closing:
                    return
                self._stop.wait(_PAUSE_S)
        finally:
            if self._held_stamps:
                self._hand_over(stream)

    def _measure_offset(self, inlet: Any) -> None:
        """Take liblsl's clock offset if one is due and ready. This never waits."""
        if host_clock() < self._next_offset_s:
            return
        try:
            offset_s = inlet.time_correction(0.0)
        except self._lsl.util.TimeoutError:
            return
        self._offsets.add(offset_s)
        self._next_offset_s = host_clock() + _OFFSET_EVERY_S

    def _pull_all(self, inlet: Any, samples_per_pull: int, is_closing: bool) -> None:
        """Empty the inlet into the held samples. It waits for a first sample only if there is nothing else to do."""
        while True:
            wait_s = 0.0 if self._held_stamps or is_closing else _PULL_WAIT_S
            data, stamps = inlet.pull_chunk(wait_s, samples_per_pull, min_samples=1, as_numpy=True)
            if len(stamps):
                # Copies, since a view would keep the whole buffer of the pull alive.
                self._held_stamps.append(stamps.copy())
                self._held_data.append(data.copy())
            if len(stamps) < samples_per_pull:
                return

    def _hand_over(self, stream: Stream) -> None:
        """Deliver the held samples. The first time it delivers even none, so that a silent stream becomes known."""
        is_announced = self.stream is not None
        if is_announced and not self._held_stamps:
            return
        self.stream = stream
        self.heard_s = host_clock()
        self.has_offset = self._offsets.is_known
        stamps = _joined(self._held_stamps)
        data = _joined(self._held_data)
        self._held_stamps.clear()
        self._held_data.clear()
        self._deliver(Delivery(self, stamps, data, self._offsets.best_s, arrived_s=host_clock()))


def _samples_per_pull(stream: Stream) -> int:
    if not stream.channels:
        return _LEAST_SAMPLES_PER_PULL
    return max(_LEAST_SAMPLES_PER_PULL, _VALUES_PER_PULL // len(stream.channels))


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return np.concatenate(arrays) if arrays else np.empty(0)
