"""A serial port, with bounded waits and errors that name the remedy."""

import errno
import os
from threading import Event as Flag

import serial
from serial.tools import list_ports

from acquire.errors import TremorscopeError, listing
from acquire.source import host_clock

_READ_TIMEOUT_S = 0.02
_WRITE_TIMEOUT_S = 1.0
_LONGEST_REPLY_BYTES = 2**16
_BUFFER_BYTES = 2**20
_SENDING_BUFFER_BYTES = 4096


class Stopped(Exception):
    """The user ended the session during a wait."""


class Port:
    """An open serial port that no other program can use. Reads and writes raise OSError once it is unplugged."""

    def __init__(self, name: str, baud: int, stop: Flag) -> None:
        """Setting `stop` makes `listen` and `ask` raise `Stopped`."""
        self.name = name
        self._stop = stop
        try:
            self._serial = serial.Serial(
                name, baud, timeout=_READ_TIMEOUT_S, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
            )
        except (OSError, ValueError) as error:
            raise TremorscopeError(_why_not_opened(name, error)) from None
        enlarge_buffer(self._serial)

    @property
    def baud(self) -> int:
        """The baud rate that the port is set to."""
        return int(self._serial.baudrate)

    @property
    def unsent(self) -> int:
        """How many written bytes still wait in the system's buffer."""
        return int(self._serial.out_waiting)

    def set_baud(self, baud: int) -> None:
        """Change the baud rate without closing the port, which would reboot some boards."""
        self._serial.baudrate = baud

    def read(self) -> bytes:
        """What has come, after waiting briefly for the first byte."""
        first = self._serial.read(1)
        if not first:
            return b""
        return bytes(first + self._serial.read(self._serial.in_waiting))

    def write(self, data: bytes) -> None:
        """Send bytes, without waiting for a reply."""
        self._serial.write(data)

    def listen(self, seconds: float, until: bytes | None = None) -> bytes:
        """What comes within so many seconds, or until it contains `until`. Of a flood, only the end is kept."""
        heard = b""
        deadline_s = host_clock() + seconds
        while host_clock() < deadline_s:
            if self._stop.is_set():
                raise Stopped
            heard = (heard + self.read())[-_LONGEST_REPLY_BYTES:]
            if until and until in heard:
                break
        return heard

    def ask(self, command: bytes, seconds: float, until: bytes | None = None) -> bytes:
        """Send a command, and `listen` for the reply."""
        self.write(command)
        return self.listen(seconds, until)

    def close(self) -> None:
        """Free the port for other programs."""
        self._serial.close()


def enlarge_buffer(port: serial.Serial) -> None:
    """Only Windows lets the receive buffer be chosen. Its usual 4,096 bytes hold half a second of a Cyton."""
    if hasattr(port, "set_buffer_size"):
        port.set_buffer_size(rx_size=_BUFFER_BYTES, tx_size=_SENDING_BUFFER_BYTES)


def no_answer(port: Port, device_title: str, bytes_heard: int, silence_advice: str) -> TremorscopeError:
    """The error for a device that did not answer as it should. Silence and gibberish have different remedies."""
    if bytes_heard:
        return TremorscopeError(
            f"{port.name} sends bytes, but not those of {device_title} at {port.baud} baud. "
            f"The baud rate is probably wrong: add it after the port, as in {port.name},baud=57600. "
            "Or it is another kind of device."
        )
    return TremorscopeError(f"{port.name}: port open, no data from {device_title}. {silence_advice}")


def _why_not_opened(name: str, error: Exception) -> str:
    """The message for a port that cannot be opened. On Windows, pyserial names the cause only in its text."""
    number = getattr(error, "errno", None)
    text = str(error)
    busy_on_windows = os.name == "nt" and "PermissionError" in text
    if number in (errno.EBUSY, errno.EAGAIN) or busy_on_windows:
        return (
            f"The port {name} is busy. Close the program that is using it, such as a serial monitor or another "
            "recorder."
        )
    if number in (errno.EACCES, errno.EPERM):
        return (
            f"There is no permission to open {name}. Join the group that owns it "
            "(on most Linux systems: sudo usermod -aG dialout $USER), then log in again."
        )
    if number == errno.ENOENT or "FileNotFoundError" in text:
        present = listing(port.device for port in list_ports.comports())
        return f"The port {name} was not found. Plug the device in, or choose another port. Ports present: {present}."
    return f"{name} cannot be opened as a serial port ({text}). `tremorscope sources` lists the ports."
