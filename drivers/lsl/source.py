"""All LSL streams, or those of one name, as a source: found as they appear, and again when they return.

A stream outlives its links. When its sender restarts, the new outlet gets a new link, which takes the stream over.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from queue import Empty, SimpleQueue
from threading import Event as Flag
from typing import Any, TypedDict

from acquire.errors import TremorscopeError, listing
from acquire.events import STALL_S, Chunk, Event, Notice, Opened, Status, Stream
from acquire.failures import alarm_for
from acquire.source import Source, host_clock
from acquire.timing.host_anchor import HostAnchor
from drivers.lsl import library
from drivers.lsl.link import Delivery, Link
from drivers.lsl.publisher import OWN_NAMES

_LISTING_S = 1.5
"""How long `list_streams` waits for outlets to answer."""
_LOOK_EVERY_S = 0.1
"""How often new outlets and dead links are looked for."""
_FORGET_AFTER_S = 3.0
"""An outlet that has not answered for this long no longer counts as found."""
_DELIVERY_WAIT_S = 0.05
"""The longest wait for a delivery, after which the source checks whether to stop."""
_RETRY_S = 1.0
"""How long an outlet is left alone after its link was lost."""
_SURELY_FOUND = 16
"""An outlet takes one or two of the 32 ports that liblsl probes. Later ones get a port at random."""
CROWD_WARNING = (
    f"One computer has {_SURELY_FOUND} or more LSL outlets, and further ones may go unseen. If a stream is missing, "
    "raise PortRange in an lsl_api.cfg that its program and tremorscope both use."
)


class FoundStream(TypedDict):
    """What an outlet says of itself without a connection."""

    name: str
    type: str
    channels: int
    rate_hz: float
    host: str


def list_streams(network: bool) -> list[FoundStream]:
    """The outlets that answer within 1.5 s, on this computer or, with `network`, on the local network."""
    return [_described(info) for info in library.load(network).resolve_streams(_LISTING_S)]


def watch_streams(network: bool) -> Callable[[], list[FoundStream]]:
    """A function that gives the outlets which answer at present, without waiting. The search ends with it."""
    resolver = library.load(network).ContinuousResolver(forget_after=_FORGET_AFTER_S)
    return lambda: [_described(info) for info in resolver.results()]


def _described(info: Any) -> FoundStream:
    return FoundStream(
        name=info.name(),
        type=info.type(),
        channels=info.channel_count(),
        rate_hz=info.nominal_srate(),
        host=info.hostname(),
    )


def is_crowded(hosts: list[str]) -> bool:
    """Whether, by the hosts of the outlets that were found, some computer may have run out of LSL's ports."""
    return max(Counter(hosts).values(), default=0) >= _SURELY_FOUND


class LslSource(Source):
    """Reads every LSL stream, or all that are called `name`, apart from those that we publish.

    `network` extends the search to the local network. It gives up if no stream of samples comes within `wait_s`.

    Threads: each link's thread only puts deliveries into one queue. Everything else happens on the thread that runs
    `events`. That queue has no bound and drops nothing; it stays short because the hub never holds up a live source.
    """

    def __init__(self, name: str | None = None, *, network: bool = False, wait_s: float = 10.0) -> None:
        self.label = f"LSL: {name}" if name else "LSL"
        self._name = name
        self._network = network
        self._wait_s = wait_s
        self._lsl = library.load(network)
        self.waiting_text = f"No LSL stream found yet. {library.configuration(network).scope}"
        self._deliveries: SimpleQueue[Delivery] = SimpleQueue()
        self._link_of_uid: dict[str, Link] = {}
        self._stream_of_link: dict[Link, Stream] = {}
        """For each link that has delivered."""
        self._link_of_stream: dict[Stream, Link] = {}
        """For each stream that was ever opened, its newest link. Samples from an older one are ignored."""
        self._retry_at_s: dict[str, float] = {}
        """By uid, the host's time before which an outlet is not connected again."""
        self._anchor = HostAnchor()
        self._clock_difference_s = library.ClockDifference(self._lsl)
        self._has_told_of_failure = False
        self._has_told_of_crowd = False

    def events(self, stop: Flag) -> Iterator[Event]:
        """The events of all wanted streams, with their stamps on the host's clock."""
        resolver = self._lsl.ContinuousResolver(forget_after=_FORGET_AFTER_S)
        began_s = host_clock()
        next_look_s = 0.0
        try:
            while not stop.is_set():
                yield from self._take_deliveries(_DELIVERY_WAIT_S)
                if host_clock() >= next_look_s:
                    next_look_s = host_clock() + _LOOK_EVERY_S
                    found = resolver.results()
                    yield from self._remove_dead_links()
                    self._connect_new_outlets(found)
                    yield from self._warn_of_crowd(found)
                    if host_clock() - began_s > self._wait_s and not self._has_stream_of_samples():
                        raise self._nothing_found([info.name() for info in found])
        finally:
            self._close_links()
        yield from self._take_deliveries(0.0)

    def _warn_of_crowd(self, found: list[Any]) -> Iterator[Notice]:
        if is_crowded([info.hostname() for info in found]) and not self._has_told_of_crowd:
            self._has_told_of_crowd = True
            yield Notice(CROWD_WARNING)

    def _has_stream_of_samples(self) -> bool:
        return any(stream.channels for stream in self._link_of_stream)

    def _nothing_found(self, other_names: list[str]) -> TremorscopeError:
        wanted = f'named "{self._name}"' if self._name else "of samples"
        advice = "Start the device's LSL program first."
        if other_names:
            advice = f"These were found: {listing(other_names)}."
        if self._has_told_of_crowd:
            advice += f" {CROWD_WARNING}"
        scope = library.configuration(self._network).scope
        return TremorscopeError(f"No LSL stream {wanted} was found in {self._wait_s:g} s. {advice} {scope}")

    def _connect_new_outlets(self, found: list[Any]) -> None:
        for info in found:
            uid = info.uid()
            if not self._wants(info.name()) or uid in self._link_of_uid:
                continue
            if host_clock() >= self._retry_at_s.get(uid, 0.0):
                self._link_of_uid[uid] = Link(self._lsl, info, self._deliveries.put)

    def _wants(self, name: str) -> bool:
        if name in OWN_NAMES:
            return False
        return self._name is None or name == self._name

    def _close_links(self) -> None:
        """Ask all of them first, so that they end side by side."""
        for link in self._link_of_uid.values():
            link.close()
        for link in self._link_of_uid.values():
            link.join()

    def _remove_dead_links(self) -> Iterator[Event]:
        """Forget the links that have ended, and report the streams that stall or cannot be used."""
        dead_links = [link for link in self._link_of_uid.values() if not link.alive]
        for link in dead_links:
            yield from self._take_deliveries(0.0)  # its last samples come before its stall
            del self._link_of_uid[link.uid]
            if link.problem:
                self._retry_at_s[link.uid] = math.inf
                yield Notice(f'The LSL stream "{link.name}" cannot be used: {link.problem}.')
            else:
                self._retry_at_s[link.uid] = host_clock() + _RETRY_S
            if link.failure and not self._has_told_of_failure:
                self._has_told_of_failure = True
                yield alarm_for("Reading an LSL stream", link.failure, "It is connected anew.")
            stream = self._stream_of_link.pop(link, None)
            if stream and stream.channels and self._link_of_stream[stream] is link:
                yield Status(stream, "stalled")

    def _take_deliveries(self, timeout_s: float) -> Iterator[Event]:
        """The events of the deliveries that are queued now, or else of the first that comes within `timeout_s`."""
        for _ in range(max(1, self._deliveries.qsize())):
            try:
                delivery = self._deliveries.get(timeout=timeout_s)
            except Empty:
                return
            link = delivery.link
            if link not in self._stream_of_link and link.stream:
                yield from self._assign_stream(link, link.stream)
            stream = self._stream_of_link[link]
            if len(delivery.stamps) and self._link_of_stream[stream] is link:
                yield from self._on_host_clock(stream, delivery)

    def _assign_stream(self, link: Link, described: Stream) -> Iterator[Event]:
        """Take a new link for the return of a stream that went silent, or else for a new stream."""
        stream = self._find_returning_stream(described)
        if stream is None:
            stream = described
            yield Opened(stream)
        else:
            self._link_of_stream[stream].close()
        self._stream_of_link[link] = stream
        self._link_of_stream[stream] = link
        if not link.has_offset:
            yield Notice(f'"{stream.name}" gave no clock offset at first; its phase against other streams may be off.')

    def _find_returning_stream(self, described: Stream) -> Stream | None:
        """The known stream that a new link continues, if any. One with the same source id is preferred."""
        candidates = [known for known in self._link_of_stream if self._may_continue(known, described)]
        for known in candidates:
            if known.source_id == described.source_id:
                return known
        return candidates[0] if candidates else None

    def _may_continue(self, known: Stream, described: Stream) -> bool:
        """Whether the two look the same and the known one's link is dead, or is silent and from the same device."""
        if not known.looks_like(described):
            return False
        old_link = self._link_of_stream[known]
        if not old_link.alive:
            return True
        if not known.channels:
            return False  # the silence of markers means nothing
        return known.source_id == described.source_id and host_clock() - old_link.heard_s > STALL_S

    def _on_host_clock(self, stream: Stream, delivery: Delivery) -> Iterator[Event]:
        """A delivery as chunks or markers whose offset leads to the host's clock."""
        offset_s = delivery.offset_s + self._clock_difference_s()
        chunk = Chunk(stream, delivery.stamps, delivery.data, offset_s)
        if stream.channels:
            yield from self._anchor.place(chunk, delivery.arrived_s)
            return
        for marker in chunk.markers():
            shift_s = self._anchor.marker_shift(marker.start_s, delivery.arrived_s)
            yield replace(marker, offset_s=marker.offset_s + shift_s)
