"""An emulator on a pseudo-terminal. This is the only part of the program that needs POSIX."""

import os
import sys
from contextlib import suppress
from threading import Event as Flag

from acquire.errors import TremorscopeError
from acquire.source import host_clock
from drivers.simulate.emulators.base import Emulator


class Terminal:
    """`path` is the port for the host. Like a real line, it drops what nobody reads."""

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise TremorscopeError("Serial emulation needs a pseudo-terminal, which Windows lacks. Use --lsl instead.")
        import tty

        self.ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self.ours, False)
        self.path = os.ttyname(self._theirs)

    def read(self) -> bytes:
        try:
            return os.read(self.ours, 4096)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError):
            os.write(self.ours, data)

    def serve(self, emulator: Emulator, stop: Flag, duration_s: float) -> None:
        began_s = host_clock()
        while not stop.wait(0.004) and host_clock() - began_s < duration_s:
            self.write(emulator.step(self.read(), host_clock() - began_s))

    def close(self) -> None:
        os.close(self.ours)
        os.close(self._theirs)
