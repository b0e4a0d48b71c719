"""Events out to LSL, so that a file or a simulation looks like a live device."""

import time
from typing import Any

from acquire.events import Chunk, Event, Jump, Marker, Opened, Stream
from acquire.stream_xml import Tree, description, format_of, xml_text
from drivers.lsl import library

_LINGER_S = 0.5


def open_outlet(lsl: Any, stream: Stream) -> Any:
    def fill(parent: Any, tree: Tree) -> None:
        for tag, value in tree.items():
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, str):
                    parent.append_child_value(tag, xml_text(item))
                else:
                    fill(parent.append_child(tag), item)

    rate_hz = stream.rate_hz if stream.channels else 0.0
    source_id = stream.source_id or f"tremorscope-replay-{stream.name}"
    info = lsl.StreamInfo(
        xml_text(stream.name), stream.type, len(stream.channels) or 1, rate_hz, format_of(stream), source_id
    )
    fill(info.desc(), description(stream))
    return lsl.StreamOutlet(info)


class Server:
    """Serves every stream that passes. The stamps keep their spacing, and start from now."""

    def __init__(self, *, network: bool = False) -> None:
        self._lsl = library.load(network)
        self._outlets: dict[Stream, Any] = {}
        self._shift_s: float | None = None

    def __call__(self, event: Event) -> None:
        if isinstance(event, Opened) and event.stream not in self._outlets:
            self._outlets[event.stream] = open_outlet(self._lsl, event.stream)
        elif isinstance(event, Jump):
            self._shift_s = None
        elif isinstance(event, Chunk):
            stamps = event.stamps + event.offset_s + self._shift(event.stop_s)
            self._outlets[event.stream].push_chunk(event.data, stamps.tolist())
        elif isinstance(event, Marker):
            self._outlets[event.stream].push_sample([event.text], event.start_s + self._shift(event.start_s))

    def _shift(self, time_s: float) -> float:
        if self._shift_s is None:
            self._shift_s = float(self._lsl.local_clock()) - time_s
        return self._shift_s

    def close(self) -> None:
        """An outlet drops what it has not sent yet, so give its readers a moment first."""
        if any(outlet.have_consumers() for outlet in self._outlets.values()):
            time.sleep(_LINGER_S)
        self._outlets.clear()
