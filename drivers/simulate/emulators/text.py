"""An Arduino that prints its clock and an accelerometer, after the noise and the banner of a boot."""

import numpy as np

from drivers.simulate.emulators.base import Body, Emulator

_RATE_HZ = 100
_BOOT_OUTPUT = b"0.98\r\n\xf0\x00\xfe\r\nMPU6050 ready, 100 Hz\r\n"
"""The end of a line from before the reset, some bytes that are no text, and a greeting."""
_LINE = "millis:{:.0f},acc_x_g:{:.4f},acc_y_g:{:.4f},acc_z_g:{:.4f}\r\n"


class TextEmulator(Emulator):
    """A board that prints labelled lines without being asked, and ignores what it is sent."""

    def __init__(self, body: Body) -> None:
        super().__init__(body, _RATE_HZ, streaming=True)

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        """One line for each sample, with the boot's output before the very first."""
        milliseconds = 1000 * numbers / self.rate_hz
        rows = np.column_stack([milliseconds, self.body("acc", times)])
        lines = "".join(_LINE.format(*row) for row in rows.tolist()).encode()
        if numbers[0] == 0:
            return _BOOT_OUTPUT + lines
        return lines
