"""An emulated device on a pseudo-terminal, with a plug that can be pulled."""

import threading
import time

import numpy as np

from drivers.simulate.emulators.terminal import Terminal
from tests.support import sine


def known_tremor(frequency_hz=5.3):
    rng = np.random.default_rng(0)

    def body(kind, times):
        wave = sine(times, frequency_hz)[:, None]
        noise = rng.standard_normal((len(times), 3))
        return {
            "acc": 0.1 * wave + 0.002 * noise + [0, 0, 1],
            "gyro": 20 * wave + noise,
            "eeg": 10 * wave + noise,
            "emg": 100 * (1 + 0.8 * wave) * noise,
        }[kind]

    return body


class Bench:
    """`make` gives a fresh emulator each time the device is plugged in. A host at another baud rate reads gibberish."""

    def __init__(self, folder, make, every_s=0.004):
        self.port, self._make, self._every_s = folder / "port", make, every_s
        self.heard, self.mangle = b"", lambda data: data
        self.plug()

    def plug(self):
        self.emulator, self._terminal, self._stop = self._make(), Terminal(), threading.Event()
        self.port.symlink_to(self._terminal.path)
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def _run(self):
        import termios

        began, written, pending = time.monotonic(), 0.0, b""
        while not self._stop.wait(0.004):
            received, now = self._terminal.read(), time.monotonic() - began
            agree = termios.tcgetattr(self._terminal.ours)[4] == getattr(termios, f"B{self.emulator.baud}")
            self.heard += received
            data = self.mangle(self.emulator.step(received * agree, now))
            pending += data if agree else bytes(byte * 7 % 128 + 128 for byte in data + received)
            if now - written >= self._every_s or received:
                self._terminal.write(pending)
                written, pending = now, b""

    def unplug(self):
        self._stop.set()
        self._thread.join()
        self.port.unlink()
        self._terminal.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.port.is_symlink():
            self.unplug()
