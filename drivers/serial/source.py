"""A serial device as a source, which reconnects by itself."""

from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import cycle
from threading import Event as Flag

from acquire.errors import TremorscopeError
from acquire.events import Event, Notice, Status
from acquire.source import Source, host_clock
from drivers.serial.decoders.base import Decoder
from drivers.serial.device import Device
from drivers.serial.port import Port, Stopped, no_answer
from drivers.serial.reception import Reception
from drivers.serial.stamper import Stamper

_RETRY_S = 0.25
"""The pause between attempts to reconnect."""
_BAUD_TRIAL_S = 1.2
"""How long a baud rate that gives only gibberish is tried before the next."""


class SerialSource(Source):
    """The source for any `Device`. A failure is an error until data have come, and is waited out from then on."""

    def __init__(self, label: str, port: str, device: Device, baud: int | None) -> None:
        """Without `baud`, the device's usual baud rates are tried."""
        self.label = label
        self.waiting_text = f"Connecting to {device.title} on {port}…"
        self._port_name = port
        self._device = device
        self._bauds = (baud,) if baud else device.bauds
        self._stamper = Stamper(device)
        self._notices_sent: set[str] = set()

    def events(self, stop: Flag) -> Iterator[Event]:
        """Deliver the device's events until `stop` is set. While it is unplugged, its streams are stalled."""
        while not stop.is_set():
            try:
                yield from self._connection(stop)
            except Stopped:
                pass
            except (TremorscopeError, OSError) as error:
                yield from self._stamper.flush()
                if not self._stamper.streams:
                    raise self._for_the_user(error) from None
                for stream in self._stamper.streams:
                    yield Status(stream, "stalled")
                stop.wait(_RETRY_S)

    def _for_the_user(self, error: TremorscopeError | OSError) -> TremorscopeError:
        if isinstance(error, TremorscopeError):
            return error
        return TremorscopeError(f"{self._port_name} went away before any data came. Check the cable.")

    def _connection(self, stop: Flag) -> Iterator[Event]:
        """Open the port, keep the device streaming, and leave it idle in the end."""
        with closing(Port(self._port_name, self._bauds[0], stop)) as port:
            try:
                while not stop.is_set():
                    yield from self._start_and_read(port, stop)
                    yield from self._stamper.flush()
            finally:
                with suppress(OSError):
                    self._device.finish(port)

    def _start_and_read(self, port: Port, stop: Flag) -> Iterator[Event]:
        """Start the device, and read until the session ends or the device needs starting again."""
        decoder = self._device.start(port)
        reception = Reception(began_s=host_clock())
        next_bauds = cycle(self._bauds[1:] + self._bauds[:1])
        baud_set_s = reception.began_s
        while not stop.is_set():
            data = port.read()
            now_s = host_clock()
            yield from self._decode(data, now_s, decoder, reception)
            yield from self._new_notices(decoder, reception)

            if reception.last_batch_s is None:
                self._check_patience(port, reception, now_s)
                if len(self._bauds) > 1 and reception.bytes_heard and now_s - baud_set_s > _BAUD_TRIAL_S:
                    port.set_baud(next(next_bauds))
                    baud_set_s = now_s
            elif self._device.needs_start and reception.has_fallen_silent(now_s):
                return
            elif self._bauds[0] != port.baud:
                self._bauds = (port.baud,)  # this one works, so later connections use it

    def _decode(self, data: bytes, now_s: float, decoder: Decoder, reception: Reception) -> Iterator[Event]:
        reception.bytes_heard += len(data)
        for decoded in decoder.feed(data):
            reception.note_batch(len(decoded.ticks), now_s)
            yield from self._stamper.push(decoded, now_s)
        yield from self._stamper.poll(now_s)

    def _check_patience(self, port: Port, reception: Reception, now_s: float) -> None:
        """Fail if the first sample is overdue, unless the device has worked before and will resume by itself."""
        device = self._device
        overdue = now_s - reception.began_s > device.patience_s
        if overdue and (device.needs_start or not self._stamper.streams):
            raise no_answer(port, device.title, reception.bytes_heard, device.silence_advice)

    def _new_notices(self, decoder: Decoder, reception: Reception) -> Iterator[Notice]:
        """The warnings about the device and the link, each only once a session."""
        texts = self._device.notices
        self._device.notices = []
        if decoder.rejected:
            texts.append(
                f"Data from {self._port_name} failed their checksum or framing and were dropped; check the link."
            )
        if reception.is_lumpy:
            texts.append(
                f"{self._port_name} delivers its data in lumps. Nothing is lost, but the display lags; "
                "for an FTDI adapter, set the driver's latency timer to 1 ms."
            )
        for text in texts:
            if text not in self._notices_sent:
                self._notices_sent.add(text)
                yield Notice(text)
