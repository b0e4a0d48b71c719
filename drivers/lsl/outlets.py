"""Events out to LSL, so that a file or a simulation looks like a live device."""

import time
from typing import Any
from weakref import WeakSet

from acquire.events import Chunk, Event, Jump, Marker, Opened, Stream
from acquire.xdf.stream_xml import Tree, description, format_of, xml_text
from drivers.lsl import library

_LINGER_S = 0.5


def _fill(parent: Any, tree: Tree) -> None:
    for tag, value in tree.items():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, str):
                parent.append_child_value(tag, xml_text(item))
            else:
                _fill(parent.append_child(tag), item)


class Outlets:
    """Outlets whose stamps agree. Those of a file or a simulation keep their spacing, and start from now."""

    def __init__(self, *, network: bool = False, on_host_clock: bool = False) -> None:
        self._lsl, self._on_host_clock = library.load(network), on_host_clock
        self._shift_s = -library.clock_difference_s(self._lsl) if on_host_clock else None
        self._open: WeakSet[Any] = WeakSet()

    def open(self, stream: Stream) -> Any:
        """It lasts as long as it is referred to."""
        rate_hz, source_id = (
            stream.rate_hz if stream.channels else 0.0,
            stream.source_id or f"tremorscope-replay-{stream.name}",
        )
        info = self._lsl.StreamInfo(
            xml_text(stream.name), stream.type, len(stream.channels) or 1, rate_hz, format_of(stream), source_id
        )
        _fill(info.desc(), description(stream))
        self._open.add(outlet := self._lsl.StreamOutlet(info))
        return outlet

    def follow(self, event: Event) -> None:
        if isinstance(event, Jump) and not self._on_host_clock:
            self._shift_s = None
        elif isinstance(event, Chunk):
            self.shift_s(event.stop_s)

    def shift_s(self, time_s: float) -> float:
        """What takes a time on the common clock to LSL's."""
        if self._shift_s is None:
            self._shift_s = float(self._lsl.local_clock()) - time_s
        return self._shift_s

    def close(self) -> None:
        """An outlet drops what it has not sent yet, so give its readers a moment first."""
        if any(outlet.have_consumers() for outlet in self._open):
            time.sleep(_LINGER_S)


class Server:
    """Serves every stream that passes."""

    def __init__(self, outlets: Outlets) -> None:
        self._outlets = outlets
        self._served: dict[Stream, Any] = {}

    def __call__(self, event: Event) -> None:
        if isinstance(event, Opened) and event.stream not in self._served:
            self._served[event.stream] = self._outlets.open(event.stream)
        elif isinstance(event, Chunk):
            stamps = event.stamps + event.offset_s + self._outlets.shift_s(event.stop_s)
            self._served[event.stream].push_chunk(event.data, stamps.tolist())
        elif isinstance(event, Marker):
            self._served[event.stream].push_sample([event.text], event.start_s + self._outlets.shift_s(event.start_s))
