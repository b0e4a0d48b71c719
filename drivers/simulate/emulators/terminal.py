"""An emulator on a pseudo-terminal. This is the only part of the program that needs POSIX."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event as Flag

from acquire.errors import TremorscopeError
from acquire.source import host_clock
from acquire.user_folder import user_folder
from drivers.simulate.emulators.base import Emulator

_STEP_S = 0.004
"""How often an emulator is run: once for each packet of a Cyton."""
_LARGEST_READ_BYTES = 4096


def _links_folder() -> Path:
    return user_folder() / "emulators"


def emulated_ports() -> dict[str, str]:
    """The device on each port that an emulator of this user serves. One whose process has gone does not count."""
    ports = {}
    for link in sorted(_links_folder().glob("*.*")) if sys.platform != "win32" else ():
        with suppress(OSError, ValueError):
            os.kill(int(link.suffix[1:]), 0)  # sends nothing, and fails if there is no such process
            if link.exists():
                ports[str(link.readlink())] = link.stem
    return ports


class Terminal:
    """A pseudo-terminal, seen from the device's end. Like a real cable, it drops what nobody reads."""

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise TremorscopeError("Serial emulation needs a pseudo-terminal, which Windows lacks. Use --lsl instead.")
        import tty

        self.device_end, self._host_end = os.openpty()
        tty.setraw(self._host_end)
        os.set_blocking(self.device_end, False)
        self.path = os.ttyname(self._host_end)
        """The port that the host opens."""

    def read(self) -> bytes:
        """What the host has sent, without waiting."""
        try:
            return os.read(self.device_end, _LARGEST_READ_BYTES)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        """Send bytes to the host, as many as its buffer has room for."""
        with suppress(BlockingIOError):
            os.write(self.device_end, data)

    @contextmanager
    def listed(self, device: str) -> Iterator[None]:
        """Within the block it is among the `emulated_ports`, since the system lists no pseudo-terminals."""
        link = _links_folder() / f"{device}.{os.getpid()}"
        with suppress(OSError):
            link.parent.mkdir(parents=True, exist_ok=True)
            link.unlink(missing_ok=True)
            link.symlink_to(self.path)
        try:
            yield
        finally:
            with suppress(OSError):
                link.unlink()

    def serve(self, emulator: Emulator, stop: Flag, duration_s: float) -> None:
        """Run the emulator in real time, until `stop` is set or `duration_s` has passed."""
        began_s = host_clock()
        while not stop.wait(_STEP_S) and host_clock() - began_s < duration_s:
            received = self.read()
            self.write(emulator.step(received, host_clock() - began_s))

    def close(self) -> None:
        """Close both ends. To the host, the device is then unplugged."""
        os.close(self.device_end)
        os.close(self._host_end)
