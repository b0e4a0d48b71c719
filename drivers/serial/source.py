"""A serial device as a source, which reconnects by itself."""

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import cycle
from threading import Event as Flag

from acquire.errors import TremorscopeError
from acquire.events import Event, Notice, Opened, Status, Stream
from acquire.source import Source, host_clock
from acquire.timing.device_clock import LEARN_S, Arrival, DeviceClock, Stamped
from drivers.serial.decoders.base import Decoder
from drivers.serial.device import Device
from drivers.serial.port import Port, Stopped, no_answer

_RETRY_S = 0.25
_SILENCE_S = 2.5
_BAUD_TRIAL_S = 1.2
_LUMP_S = 0.2


class SerialSource(Source):
    """A failure to connect is an error the first time, and is waited out from then on."""

    def __init__(self, label: str, port: str, device: Device, baud: int | None) -> None:
        self.label = label
        self.waiting_text = f"Connecting to {device.title} on {port}…"
        self._port, self._device = port, device
        self._bauds = (baud,) if baud else device.bauds
        self._streams: list[Stream] = []
        self._said: set[str] = set()
        self._clock: DeviceClock | None = None
        self._early: list[Arrival] = []

    def events(self, stop: Flag) -> Iterator[Event]:
        while not stop.is_set():
            try:
                with closing(Port(self._port, self._bauds[0], stop)) as port:
                    try:
                        while not stop.is_set():
                            yield from self._listen(port, stop)
                            yield from self._release()
                    finally:
                        with suppress(OSError):
                            self._device.finish(port)
            except Stopped:
                pass
            except (TremorscopeError, OSError) as error:
                yield from self._release()
                if not self._streams:
                    lost = TremorscopeError(f"{self._port} went away before any data came. Check the cable.")
                    raise (error if isinstance(error, TremorscopeError) else lost) from None
                yield from (Status(stream, "stalled") for stream in self._streams)
                stop.wait(_RETRY_S)

    def _listen(self, port: Port, stop: Flag) -> Iterator[Event]:
        """Read until the session ends, or until the device needs starting again."""
        device = self._device
        decoder, bauds = device.start(port), cycle(self._bauds[1:] + self._bauds[:1])
        began_s = switched_s = host_clock()
        heard, decoded_s, lumps = 0, None, 0
        while not stop.is_set():
            data, now_s = port.read(), host_clock()
            heard += len(data)
            for decoded in decoder.feed(data):
                lumps = lumps + 1 if decoded_s and now_s - decoded_s > _LUMP_S and len(decoded.ticks) > 10 else lumps
                decoded_s = now_s
                if decoded.restarted:
                    yield from self._release()
                yield from self._take(Arrival(decoded.ticks, decoded.rows, now_s))
            if self._clock:
                yield from self._deliver(self._clock.poll(now_s))
            yield from self._notices(decoder, lumps)
            if decoded_s is None:
                if now_s - began_s > device.patience_s and (device.needs_start or not self._streams):
                    raise no_answer(port, device.title, heard, device.silence_advice)
                if len(self._bauds) > 1 and heard and now_s - switched_s > _BAUD_TRIAL_S:
                    port.set_baud(next(bauds))
                    switched_s = now_s
            elif now_s - decoded_s > _SILENCE_S and device.needs_start:
                return
            elif self._bauds[0] != port.baud:
                self._bauds = (port.baud,)

    def _take(self, arrival: Arrival) -> Iterator[Event]:
        self._early.append(arrival)
        if self._clock or not self._device.learns_pace or arrival.time_s - self._early[0].time_s >= LEARN_S:
            yield from self._stamp_early()

    def _stamp_early(self) -> Iterator[Event]:
        early, self._early = self._early, []
        self._clock = self._clock or self._device.clock(early)
        for arrival in early:
            yield from self._deliver(self._clock.push(arrival))

    def _release(self) -> Iterator[Event]:
        """Hand over all that is held, since the device will count anew."""
        if self._early:
            with suppress(TremorscopeError):  # too few samples to tell their rate
                yield from self._stamp_early()
        if self._clock:
            yield from self._deliver(self._clock.restart())
        self._clock = None

    def _deliver(self, released: Iterable[Stamped]) -> Iterator[Event]:
        for stamped in released:
            for chunk in self._device.chunks(stamped):
                if len(chunk.stamps):
                    if chunk.stream not in self._streams:
                        self._streams.append(chunk.stream)
                        yield Opened(chunk.stream)
                    yield chunk

    def _notices(self, decoder: Decoder, lumps: int) -> Iterator[Notice]:
        texts, self._device.notices = self._device.notices, []
        if decoder.rejected:
            texts.append(f"Data from {self._port} failed their checksum or framing and were dropped; check the link.")
        if lumps >= 5:
            texts.append(
                f"{self._port} delivers its data in lumps. Nothing is lost, but the display lags; "
                "for an FTDI adapter, set the driver's latency timer to 1 ms."
            )
        for text in texts:
            if text not in self._said:
                self._said.add(text)
                yield Notice(text)
