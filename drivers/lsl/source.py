"""All LSL streams, or those of one name, as a source: found as they appear, and again when they return."""

from collections.abc import Iterator
from dataclasses import replace
from queue import Empty, SimpleQueue
from threading import Event as Flag
from typing import Any

import numpy as np

from acquire.errors import TremorscopeError, listing
from acquire.events import Chunk, Event, Notice, Opened, Status, Stream
from acquire.recordings.base import STALL_S
from acquire.source import Source, host_clock
from acquire.timing.host_anchor import HostAnchor
from drivers.lsl import library
from drivers.lsl.link import Link
from drivers.lsl.publisher import OWN_NAMES

_LOOK_EVERY_S = 0.1
_RETRY_S = 1.0


def list_streams(network: bool) -> list[dict[str, Any]]:
    return [
        {
            "name": i.name(),
            "type": i.type(),
            "channels": i.channel_count(),
            "rate_hz": i.nominal_srate(),
            "host": i.hostname(),
        }
        for i in library.load(network).resolve_streams(1.5)
    ]


def _identity(stream: Stream) -> tuple[object, ...]:
    """What stays the same when a sender restarts. Its source id may not: pylsl makes one up each time."""
    return stream.name, stream.type, stream.rate_hz, stream.dtype, stream.channels


class LslSource(Source):
    def __init__(self, name: str | None = None, *, network: bool = False, wait_s: float = 10.0) -> None:
        self.label = f"LSL: {name}" if name else "LSL"
        self._name, self._network, self._wait_s = name, network, wait_s
        self._lsl = library.load(network)
        self.waiting_text = f"No LSL stream found yet. {library.configuration(network).scope}"
        self._arrivals: SimpleQueue[tuple[Link, np.ndarray, np.ndarray, float, float]] = SimpleQueue()
        self._links: dict[str, Link] = {}
        self._serving: dict[Stream, Link] = {}
        self._streams: dict[Link, Stream] = {}
        self._not_before: dict[str, float] = {}
        self._anchor = HostAnchor()

    def events(self, stop: Flag) -> Iterator[Event]:
        resolver = self._lsl.ContinuousResolver(forget_after=3.0)
        began_s, look_s = host_clock(), 0.0
        try:
            while not stop.is_set():
                yield from self._drain(0.05)
                if host_clock() >= look_s:
                    look_s, found = host_clock() + _LOOK_EVERY_S, resolver.results()
                    yield from self._bury()
                    self._connect(found)
                    if host_clock() - began_s > self._wait_s and not any(s.channels for s in self._serving):
                        raise self._nothing_found([info.name() for info in found])
        finally:
            for link in self._links.values():
                link.close()
            for link in self._links.values():
                link.join()
        yield from self._drain(0.0)

    def _nothing_found(self, names: list[str]) -> TremorscopeError:
        wanted = f'named "{self._name}"' if self._name else "of samples"
        others = f" These were found: {listing(names)}." if names else " Start the device's LSL program first."
        scope = library.configuration(self._network).scope
        return TremorscopeError(f"No LSL stream {wanted} was found in {self._wait_s:g} s.{others} {scope}")

    def _connect(self, found: list[Any]) -> None:
        for info in found:
            uid = info.uid()
            if self._wants(info) and uid not in self._links and host_clock() >= self._not_before.get(uid, 0.0):
                self._links[uid] = Link(self._lsl, info, self._arrive)

    def _arrive(self, link: Link, stamps: np.ndarray, data: np.ndarray, offset_s: float) -> None:
        self._arrivals.put((link, stamps, data, offset_s, host_clock()))

    def _wants(self, info: Any) -> bool:
        return info.name() not in OWN_NAMES and self._name in (None, info.name())

    def _bury(self) -> Iterator[Event]:
        for link in [link for link in self._links.values() if not link.alive]:
            yield from self._drain(0.0)
            del self._links[link.uid]
            self._not_before[link.uid] = np.inf if link.problem else host_clock() + _RETRY_S
            if link.problem:
                yield Notice(f'The LSL stream "{link.name}" cannot be used: {link.problem}.')
            stream = self._streams.pop(link, None)
            if stream and stream.channels and self._serving[stream] is link:
                yield Status(stream, "stalled")

    def _drain(self, timeout_s: float) -> Iterator[Event]:
        for _ in range(max(1, self._arrivals.qsize())):
            try:
                link, stamps, data, offset_s, now_s = self._arrivals.get(timeout=timeout_s)
            except Empty:
                return
            if link not in self._streams and link.stream:
                yield from self._adopt(link, link.stream)
            stream = self._streams[link]
            if len(stamps) and self._serving[stream] is link:
                yield from self._deliver(
                    Chunk(stream, stamps, data, offset_s + library.clock_difference_s(self._lsl)), now_s
                )

    def _adopt(self, link: Link, stream: Stream) -> Iterator[Event]:
        """Take a new connection for the return of a stream that went silent, or else for a new stream."""
        silent = [
            known
            for known, old in self._serving.items()
            if _identity(known) == _identity(stream)
            and (
                not old.alive
                or (known.channels and known.source_id == stream.source_id and host_clock() - old.heard_s > STALL_S)
            )
        ]
        if silent:
            stream = max(silent, key=lambda known: known.source_id == stream.source_id)
            self._serving[stream].close()
        else:
            yield Opened(stream)
        self._streams[link], self._serving[stream] = stream, link
        if not link.has_offset:
            yield Notice(f'"{stream.name}" gave no clock offset at first; its phase against other streams may be off.')

    def _deliver(self, chunk: Chunk, now_s: float) -> Iterator[Event]:
        if not chunk.stream.channels:
            for marker in chunk.markers():
                yield replace(marker, offset_s=marker.offset_s + self._anchor.marker_shift(marker.start_s, now_s))
            return
        yield from self._anchor.place(chunk, now_s)
