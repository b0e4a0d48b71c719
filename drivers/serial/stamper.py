"""From a device's decoded samples to stamped chunks, across its restarts and reconnections."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from acquire.errors import TremorscopeError
from acquire.events import Event, Opened, Stream
from acquire.timing.device_clock import RATE_MEASURING_S, Arrival, DeviceClock, Stamped
from drivers.serial.decoders.base import Decoded
from drivers.serial.device import Device


class Stamper:
    """Puts a device's samples on the host's clock, and opens each stream before its first chunk.

    It is told the time, and does no I/O. Samples are held back while the device's rate is being measured, and by the
    `DeviceClock` while they are late.
    """

    def __init__(self, device: Device) -> None:
        self.streams: list[Stream] = []
        """The streams that have been opened, in any connection."""
        self._device = device
        self._clock: DeviceClock | None = None
        self._waiting: list[Arrival] = []
        """The arrivals that the clock has not seen yet."""

    def push(self, decoded: Decoded, now_s: float) -> Iterator[Event]:
        """Take in a batch that has just arrived, and deliver what can be stamped by now."""
        if decoded.restarted:
            yield from self.flush()
        self._waiting.append(Arrival(decoded.ticks, decoded.rows, now_s))
        measuring_rate = self._clock is None and self._device.rate_is_measured
        if not measuring_rate or now_s - self._waiting[0].time_s >= RATE_MEASURING_S:
            yield from self._stamp_waiting()

    def poll(self, now_s: float) -> Iterator[Event]:
        """Deliver the samples that the clock has held for long enough."""
        if self._clock is not None:
            yield from self._deliver(self._clock.poll(now_s))

    def flush(self) -> Iterator[Event]:
        """Deliver all that is held and drop the clock, since the device will count anew."""
        if self._waiting:
            with suppress(TremorscopeError):  # too few samples to tell their rate
                yield from self._stamp_waiting()
        if self._clock is not None:
            yield from self._deliver(self._clock.restart())
        self._clock = None

    def _stamp_waiting(self) -> Iterator[Event]:
        arrivals = self._waiting
        self._waiting = []
        if self._clock is None:
            self._clock = self._device.clock(arrivals)
        for arrival in arrivals:
            yield from self._deliver(self._clock.push(arrival))

    def _deliver(self, released: Iterable[Stamped]) -> Iterator[Event]:
        for stamped in released:
            for chunk in self._device.chunks(stamped):
                if not len(chunk.stamps):
                    continue
                if chunk.stream not in self.streams:
                    self.streams.append(chunk.stream)
                    yield Opened(chunk.stream)
                yield chunk
