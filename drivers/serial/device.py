"""What a driver for a serial device provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from acquire.events import Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.serial.decoders.base import Decoder
from drivers.serial.port import Port


class Device(ABC):
    """Lives for the whole session, through any number of connections."""

    title: str
    """As in "no data from …"."""
    silence_advice: str
    bauds: tuple[int, ...] = (115200,)
    """Tried in turn, unless the user names one."""
    patience_s = 3.0
    """How long it may take to send its first sample."""
    needs_start = True
    """It must be told to stream, so after a silence it is told again."""
    learns_pace = False
    """Its rate has to be measured before `clock` can be made."""

    def __init__(self) -> None:
        self.notices: list[str] = []
        self._streams: dict[tuple[object, ...], Stream] = {}

    @abstractmethod
    def start(self, port: Port) -> Decoder:
        """Shake hands, set the device streaming, and return a fresh decoder."""

    def finish(self, port: Port) -> None:  # noqa: B027 (most devices cannot be stopped)
        """Leave the device idle."""

    @abstractmethod
    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        """The clock for this connection, given its first arrivals."""

    @abstractmethod
    def chunks(self, stamped: Stamped) -> Iterator[Chunk]: ...

    def same_stream(self, stream: Stream) -> Stream:
        """The stream of an earlier connection if this one is like it, so that it goes on after the gap."""
        return self._streams.setdefault((stream.name, stream.channels), stream)
