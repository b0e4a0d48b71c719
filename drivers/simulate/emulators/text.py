"""An Arduino that prints its clock and an accelerometer, after the noise and the banner of a boot."""

import numpy as np

from drivers.simulate.emulators.base import Body, Emulator

_BOOT = b"0.98\r\n\xf0\x00\xfe\r\nMPU6050 ready, 100 Hz\r\n"


class TextEmulator(Emulator):
    def __init__(self, body: Body) -> None:
        super().__init__(body, 100, streaming=True)

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        rows = np.column_stack([1000 * numbers / self.rate_hz, self.body("acc", times)]).tolist()
        lines = "".join("millis:{:.0f},acc_x_g:{:.4f},acc_y_g:{:.4f},acc_z_g:{:.4f}\r\n".format(*row) for row in rows)
        return _BOOT * int(numbers[0] == 0) + lines.encode()
