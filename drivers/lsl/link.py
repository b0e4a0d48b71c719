"""One connection to one LSL outlet, read on a thread of its own."""

from collections import deque
from collections.abc import Callable
from statistics import median_low
from threading import Event as Flag
from threading import Thread
from typing import Any

import numpy as np

from acquire.events import Stream
from acquire.source import host_clock
from acquire.xdf.stream_xml import parse_stream, parse_xml

_CONNECT_S = 3.0
_WAIT_S = 0.05
_POLL_S = 0.002
"""A pause after each pull, so that a fast sender of single samples makes chunks of several."""
_OFFSET_EVERY_S = 2.0
_PULLED_VALUES = 2**16


class Link:
    """Never recovers by itself: a reopened inlet may stay silent, so each connection gets a fresh one.

    It uses none of liblsl's post-processing, whose dejittering hides gaps. `deliver` gets the link, the raw
    stamps, the samples and the clock offset.
    """

    def __init__(self, lsl: Any, info: Any, deliver: Callable[["Link", np.ndarray, np.ndarray, float], None]) -> None:
        self.uid: str = info.uid()
        self.name: str = info.name()
        self.stream: Stream | None = None
        self.problem: str | None = None
        """Why this outlet cannot be used at all."""
        self.has_offset = True
        self.heard_s = host_clock()
        self._lsl, self._info, self._deliver = lsl, info, deliver
        self._stop = Flag()
        self._thread = Thread(target=self._run, name=f"LSL {self.name}", daemon=True)
        self._thread.start()

    @property
    def alive(self) -> bool:
        return self._thread.is_alive()

    def close(self) -> None:
        self._stop.set()

    def join(self) -> None:
        self._thread.join(_CONNECT_S)

    def _run(self) -> None:
        try:
            inlet = self._lsl.StreamInlet(self._info, max_buflen=120, recover=False)
            inlet.open_stream(_CONNECT_S)
            # Only the inlet's own copy of the description has the channels.
            stream, width = parse_stream(parse_xml(inlet.info(_CONNECT_S).as_xml().encode("utf-8", "replace")))
            self._read(inlet, stream, max(64, _PULLED_VALUES // width) if stream.channels else 64)
        except (ValueError, NotImplementedError) as error:
            self.problem = str(error)
        except RuntimeError:
            pass  # lost, or timed out: discovery finds the outlet again if it comes back

    def _read(self, inlet: Any, stream: Stream, most: int) -> None:
        offsets: deque[float] = deque(maxlen=3)  # their median ignores a single spoilt one
        held: list[tuple[np.ndarray, np.ndarray]] = []
        began_s, due_s = host_clock(), 0.0
        try:
            while True:
                closing = self._stop.is_set()
                if host_clock() >= due_s:
                    try:
                        offsets.append(inlet.time_correction(0.0))
                        due_s = host_clock() + _OFFSET_EVERY_S
                    except self._lsl.util.TimeoutError:
                        pass
                while True:
                    wait_s = 0.0 if held or closing else _WAIT_S
                    data, stamps = inlet.pull_chunk(wait_s, most, min_samples=1, as_numpy=True)
                    if len(stamps):
                        held.append((stamps.copy(), data.copy()))
                    if len(stamps) < most:
                        break
                if offsets or host_clock() - began_s > _CONNECT_S:
                    self._hand_over(stream, held, offsets)
                if closing:
                    return
                self._stop.wait(_POLL_S)
        finally:
            if held:
                self._hand_over(stream, held, offsets)

    def _hand_over(self, stream: Stream, held: list[tuple[np.ndarray, np.ndarray]], offsets: deque[float]) -> None:
        offset_s = median_low(offsets) if len(offsets) == 3 else offsets[0] if offsets else 0.0
        if held or self.stream is None:
            self.stream, self.heard_s, self.has_offset = stream, host_clock(), bool(offsets)
            stamps, data = map(np.concatenate, zip(*held, strict=True)) if held else (np.empty(0), np.empty(0))
            held.clear()
            self._deliver(self, stamps, data, offset_s)
