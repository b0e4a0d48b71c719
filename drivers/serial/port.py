"""A serial port, with bounded waits and errors that name the remedy."""

import errno
import os
from threading import Event as Flag

import serial
from serial.tools import list_ports

from acquire.errors import TremorscopeError, listing
from acquire.source import host_clock

_POLL_S = 0.02


class Stopped(Exception):
    """The user ended the session during a wait."""


class Port:
    """Reads and writes raise OSError once the device is unplugged."""

    def __init__(self, name: str, baud: int, stop: Flag) -> None:
        self.name, self._stop = name, stop
        try:
            self._serial = serial.Serial(name, baud, timeout=_POLL_S, write_timeout=1.0, exclusive=True)
        except (OSError, ValueError) as error:
            raise TremorscopeError(_why_not(name, error)) from None

    @property
    def baud(self) -> int:
        return int(self._serial.baudrate)

    def set_baud(self, baud: int) -> None:
        self._serial.baudrate = baud

    def read(self) -> bytes:
        """What has come, after waiting briefly for the first byte."""
        first = self._serial.read(1)
        return bytes(first + self._serial.read(self._serial.in_waiting)) if first else b""

    def write(self, data: bytes) -> None:
        self._serial.write(data)

    def listen(self, seconds: float, until: bytes | None = None) -> bytes:
        """What comes within so many seconds, or up to `until`."""
        heard, deadline = b"", host_clock() + seconds
        while host_clock() < deadline and not (until and until in heard):
            if self._stop.is_set():
                raise Stopped
            heard = (heard + self.read())[-(2**16) :]
        return heard

    def ask(self, command: bytes, seconds: float, until: bytes | None = None) -> bytes:
        self.write(command)
        return self.listen(seconds, until)

    def close(self) -> None:
        self._serial.close()


def _why_not(name: str, error: Exception) -> str:
    number, text = getattr(error, "errno", None), str(error)
    if number in (errno.EBUSY, errno.EAGAIN) or (os.name == "nt" and "PermissionError" in text):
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


def no_answer(port: Port, device: str, heard: int, advice: str) -> TremorscopeError:
    """Silence and gibberish have different causes."""
    if heard:
        return TremorscopeError(
            f"{port.name} sends bytes, but not those of {device} at {port.baud} baud. The baud rate is probably wrong: "
            f"add it after the port, as in {port.name},baud=57600. Or it is another kind of device."
        )
    return TremorscopeError(f"{port.name}: port open, no data from {device}. {advice}")
