"""The interface behind which every device, network stream, file and simulation stands."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from threading import Event as Flag

from acquire.events import Event, Stream
from acquire.timing.host_clock import host_clock

__all__ = ["Source", "host_clock"]


class Source(ABC):
    """Something that delivers events as time passes.

    A live one maps its stamps onto `host_clock`. The hub runs `events` on a thread of its own.
    Other threads only read the attributes.
    """

    label: str
    """What to call it on the screen."""
    spec = ""
    """The text that opens it again, if it was opened by one."""
    simulated = False
    """Its samples are made up, and results must say so."""
    can_wait = False
    """Nothing is lost while its consumer is busy, so it may be held up instead of being buffered."""
    waiting_text = ""
    """What to tell the user while it has no stream."""
    origin_s: float | None = None
    """The moment on the common clock that results count their time from; by default that of the first sample."""

    @property
    def known_streams(self) -> tuple[Stream, ...] | None:
        """All its streams, if they are known before it runs."""
        return None

    @abstractmethod
    def events(self, stop: Flag) -> Iterator[Event]:
        """Deliver events until `stop` is set or there are no more. No wait in here may be unbounded."""
