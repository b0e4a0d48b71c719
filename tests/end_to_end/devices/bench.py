"""An emulated device on a pseudo-terminal, with a plug that can be pulled."""

import threading
import time

from drivers.simulate.emulators.terminal import Terminal

_STEP_S = 0.004
_INPUT_SPEED = 4  # its place among a terminal's attributes


class Bench:
    """A device that runs in a thread behind the path `port`. A host at another baud rate reads gibberish."""

    def __init__(self, folder, make_emulator, every_s=_STEP_S):
        """Each plugging in makes a fresh emulator. Its bytes are passed on in lumps, `every_s` apart."""
        self.port = folder / "port"
        self.heard = b""
        """All that the host has sent."""
        self.mangle = lambda data: data
        """What the cable does to the device's bytes."""
        self._make_emulator = make_emulator
        self._every_s = every_s
        self.plug()

    def plug(self):
        self.emulator = self._make_emulator()
        self._terminal = Terminal()
        self.port.symlink_to(self._terminal.path)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def unplug(self):
        self._stop.set()
        self._thread.join()
        self.port.unlink()
        self._terminal.close()

    def _run(self):
        began_s = time.monotonic()
        written_s = 0.0
        pending = b""
        while not self._stop.wait(_STEP_S):
            received = self._terminal.read()
            now_s = time.monotonic() - began_s
            self.heard += received
            pending += self._answer(received, now_s)
            if received or now_s - written_s >= self._every_s:
                self._terminal.write(pending)
                written_s = now_s
                pending = b""

    def _answer(self, received, now_s):
        if self._bauds_agree():
            return self.mangle(self.emulator.step(received, now_s))
        sent = self.mangle(self.emulator.step(b"", now_s))
        return bytes(byte * 7 % 128 + 128 for byte in sent + received)

    def _bauds_agree(self):
        import termios

        host_speed = termios.tcgetattr(self._terminal.device_end)[_INPUT_SPEED]
        return host_speed == getattr(termios, f"B{self.emulator.baud}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.port.is_symlink():
            self.unplug()
