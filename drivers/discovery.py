"""The LSL streams and serial ports that this computer offers, as they come and go."""

from threading import Event as Flag
from threading import Thread
from typing import NamedTuple

from serial.tools import list_ports

from acquire.errors import TremorscopeError, counted
from drivers.lsl import library
from drivers.lsl.publisher import OWN_NAMES
from drivers.lsl.source import FoundStream, watch_streams
from drivers.simulate.emulators.terminal import emulated_ports

_LOOK_EVERY_S = 0.5
_JOIN_S = 5.0


class FoundPort(NamedTuple):
    """A serial port. Nothing is sent to it, so only an emulator's `device` is known."""

    name: str
    description: str
    device: str | None = None


def list_serial_ports() -> list[FoundPort]:
    """The system's ports, and those of our emulators."""
    real = [FoundPort(port.device, port.description) for port in sorted(list_ports.comports())]
    return real + [FoundPort(name, f"emulated {device}", device) for name, device in emulated_ports().items()]


def stream_text(stream: FoundStream) -> str:
    """As "EMG, 4 channels, 1000 Hz"."""
    rate = f"{stream['rate_hz']:g} Hz" if stream["rate_hz"] else "irregular"
    return f"{stream['type'] or 'no type'}, {counted(stream['channels'], 'channel')}, {rate}"


class Discovery:
    """Looks twice a second on a thread of its own, until it is closed. Any thread may read what it has found."""

    def __init__(self, *, network: bool) -> None:
        self.streams: list[FoundStream] = []
        """One for each name."""
        self.ports: list[FoundPort] = []
        self.lsl_note = ""
        """Where LSL is searched, or why it cannot be."""
        self._network = network
        self._closing = Flag()
        self._thread = Thread(target=self._keep_looking, name="discovery", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stop looking."""
        self._closing.set()
        self._thread.join(_JOIN_S)

    def _keep_looking(self) -> None:
        try:
            present_streams = watch_streams(self._network)
            self.lsl_note = library.configuration(self._network).scope
        except TremorscopeError as error:
            present_streams = list
            self.lsl_note = str(error)
        while not self._closing.is_set():
            by_name = {stream["name"]: stream for stream in present_streams() if stream["name"] not in OWN_NAMES}
            self.streams = [by_name[name] for name in sorted(by_name)]
            self.ports = list_serial_ports()
            self._closing.wait(_LOOK_EVERY_S)
