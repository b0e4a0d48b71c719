"""Events out to LSL, so that a file or a simulation looks like a live device."""

import time
from dataclasses import replace
from typing import Any
from weakref import WeakSet

from acquire.events import Chunk, Event, Jump, Marker, Opened, Stream
from acquire.recordings.conditions import TRIGGERS
from acquire.source import host_clock
from acquire.xdf.stream_xml import Tree, description, elements_of, format_of, xml_text
from drivers.lsl import library
from drivers.lsl.relay import QueryRelay

_LINGER_S = 0.5
"""The time that readers get to fetch the last samples."""


class Outlets:
    """Opens a session's LSL outlets, and keeps the one shift that takes all their stamps to LSL's clock.

    `on_host_clock` says that the session's common clock is the host's, as it is for live sources. Otherwise it is
    that of a file or a simulation: its stamps keep their spacing, and start from now, and again after each jump.

    Threads: it has no lock. `follow` is called in the hub's tap, so the first chunk fixes the shift there before
    any result exists. The threads that publish call `open` and `shift_s` too.

    An outlet never blocks: it keeps liblsl's default of 360 s for each reader, and then drops the oldest samples.
    """

    def __init__(self, *, network: bool = False, on_host_clock: bool = False) -> None:
        self._lsl = library.load(network)
        self._on_host_clock = on_host_clock
        self._shift_s: float | None = 0.0 if on_host_clock else None
        """From the common clock to the host's. None until the next time that is seen is taken for the present."""
        self._clock_difference_s = library.ClockDifference(self._lsl)
        self._outlets: WeakSet[Any] = WeakSet()
        self._relay = QueryRelay() if library.configuration(network).is_our_local else None

    def open(self, stream: Stream) -> Any:
        """A pylsl outlet for the stream, which lasts as long as the caller refers to it.

        A marker stream becomes one channel of text, at no regular rate.
        """
        channel_count = len(stream.channels) or 1
        rate_hz = stream.rate_hz if stream.channels else 0.0
        source_id = stream.source_id or f"tremorscope-replay-{stream.name}"
        name = xml_text(stream.name)
        info = self._lsl.StreamInfo(name, stream.type, channel_count, rate_hz, format_of(stream), source_id)
        _append_tree(info.desc(), description(stream))
        outlet = self._lsl.StreamOutlet(info)
        self._outlets.add(outlet)
        return outlet

    def follow(self, event: Event) -> None:
        """Watch the session's events, so that the first chunk of a replay, and the first after a jump, ends now."""
        if isinstance(event, Jump) and not self._on_host_clock:
            self._shift_s = None
        elif isinstance(event, Chunk):
            self.shift_s(event.stop_s)

    def shift_s(self, time_s: float) -> float:
        """What takes the common clock to LSL's. If that is not fixed yet, it is fixed so that `time_s` is now."""
        if self._shift_s is None:
            self._shift_s = host_clock() - time_s
        return self._shift_s - self._clock_difference_s()

    def close(self) -> None:
        """Give any readers a moment, since an outlet that is destroyed drops what it has not sent yet."""
        if any(outlet.have_consumers() for outlet in self._outlets):
            time.sleep(_LINGER_S)
        if self._relay:
            self._relay.close()


def _append_tree(parent: Any, tree: Tree) -> None:
    """Add the tree to one of pylsl's XML elements."""
    for tag, content in elements_of(tree):
        if isinstance(content, str):
            parent.append_child_value(tag, xml_text(content))
        else:
            _append_tree(parent.append_child(tag), content)


class StreamServer:
    """Serves every stream of a session on an outlet of its own, marked if it is `simulated`."""

    def __init__(self, outlets: Outlets, *, simulated: bool = False) -> None:
        self._simulated = simulated
        self._outlets = outlets
        self._outlet_of: dict[Stream, Any] = {}

    def __call__(self, event: Event) -> None:
        """Open an outlet for a new stream, or push a chunk or a marker. Other events have no form in LSL."""
        if isinstance(event, Opened | Marker) and event.stream.name == TRIGGERS.name:
            return  # a stimulator that listens would fire at recorded pulses
        if isinstance(event, Opened) and event.stream not in self._outlet_of:
            marked = replace(event.stream, simulated=self._simulated or event.stream.simulated)
            self._outlet_of[event.stream] = self._outlets.open(marked)
        elif isinstance(event, Chunk):
            stamps = event.stamps + event.offset_s + self._outlets.shift_s(event.stop_s)
            self._outlet_of[event.stream].push_chunk(event.data, stamps.tolist())
        elif isinstance(event, Marker):
            stamp = event.start_s + self._outlets.shift_s(event.start_s)
            self._outlet_of[event.stream].push_sample([event.text], stamp)
