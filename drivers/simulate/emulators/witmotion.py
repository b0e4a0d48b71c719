"""A WitMotion sensor that was set to 100 Hz, or one as it leaves the factory."""

import struct

import numpy as np

from drivers.serial.witmotion import ACC, BAUD, CONTENT, FULL_SCALE, GYRO, RATE, RATE_CODES, SAVE, TIME, UNLOCK
from drivers.simulate.emulators.base import Body, Emulator

_BAUDS = {0x02: 9600, 0x06: 115200}


class WitEmulator(Emulator):
    def __init__(self, body: Body, *, factory: bool = False) -> None:
        super().__init__(body, 10 if factory else 100, streaming=True)
        self.baud, self.content = (9600, 0x1E) if factory else (115200, 0x0E)
        self.saved = self._unlocked = False
        self._typed = b""

    def command(self, byte: int) -> bytes:
        self._typed = self._typed[-4:] + bytes([byte])
        if self._typed == UNLOCK:
            self._unlocked = True
        elif self._unlocked and len(self._typed) == 5 and self._typed.startswith(UNLOCK[:2]):
            register, value = self._typed[2:4]
            if register == RATE:
                self.rate_hz = {code: rate for rate, code in RATE_CODES.items()}.get(value, self.rate_hz)
                self.start()
            self.content = value if register == CONTENT else self.content
            self.baud = _BAUDS.get(value, self.baud) if register == BAUD else self.baud
            self.saved |= register == SAVE
        return b""

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        words = {
            kind: np.clip(np.round(self.body(name, times) / FULL_SCALE[kind] * 32768), -32768, 32767)
            .astype(int)
            .tolist()
            for kind, name in ((ACC, "acc"), (GYRO, "gyro"))
        }
        frames = []
        for index, time_s in enumerate(times):
            seconds, milliseconds = divmod(round(time_s * 1000), 1000)
            payloads = {kind: struct.pack("<4h", *rows[index], 2500) for kind, rows in words.items()}
            payloads[TIME] = struct.pack(
                "<6BH", 0, 1, 1, seconds // 3600 % 24, seconds // 60 % 60, seconds % 60, milliseconds
            )
            for kind in range(TIME, TIME + 5):
                if self.content >> (kind - TIME) & 1:
                    frame = bytes([0x55, kind]) + payloads.get(kind, bytes(8))
                    frames.append(frame + bytes([sum(frame) & 0xFF]))
        return b"".join(frames)
