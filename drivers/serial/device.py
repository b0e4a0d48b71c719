"""The interface of a driver for a serial device."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from acquire.events import Channel, Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.serial.decoders.base import Decoder
from drivers.serial.port import Port


class Device(ABC):
    """The handshake, the clock and the streams of one kind of device.

    It lives for the whole session. For each connection `start` is called, then `clock` once samples have come, and
    then `chunks` for every batch of them.
    """

    title: str
    """What messages call it, as in "no data from …"."""
    silence_advice: str
    """What the user should check if it sends nothing."""
    bauds: tuple[int, ...] = (115200,)
    """The baud rates that are tried in turn, unless the user names one."""
    patience_s = 3.0
    """How long it may take to send its first sample."""
    needs_start = True
    """It must be told to stream, so after a silence it is told again."""
    rate_is_measured = False
    """Its rate is not known beforehand, so `clock` needs the arrivals of the first seconds."""

    def __init__(self) -> None:
        self.notices: list[str] = []
        """Warnings for the user. The source takes them out."""
        self._streams: dict[tuple[str, tuple[Channel, ...]], Stream] = {}

    @abstractmethod
    def start(self, port: Port) -> Decoder:
        """Shake hands, set the device streaming, and return a fresh decoder."""

    def finish(self, port: Port) -> None:  # noqa: B027 (most devices cannot be stopped)
        """Leave the device idle."""

    @abstractmethod
    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        """Settle the streams from the first arrivals of a connection, and return the clock that will stamp them."""

    @abstractmethod
    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        """The decoder's rows, sorted into the device's streams. A chunk may be empty."""

    def same_stream(self, stream: Stream) -> Stream:
        """The stream of an earlier connection if it has this name and these channels, so that it goes on."""
        return self._streams.setdefault((stream.name, stream.channels), stream)
