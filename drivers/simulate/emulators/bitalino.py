"""A BITalino with firmware 5.2: EMG on A1 and A2, EEG on A4, and acceleration on A3, A5 and A6."""

import numpy as np

from drivers.serial.bitalino import FRAME_BYTES, RATES_HZ, SLOT_BITS, SLOT_SHIFTS, checksum, to_physical
from drivers.simulate.emulators.base import Body, Emulator

_WIRING = (("emg", 0), ("emg", -1), ("acc", 0), ("eeg", 0), ("acc", 2), ("acc", 1))


def _sealed(frame: bytes) -> bytes:
    return frame[:-1] + bytes([frame[-1] | checksum(frame)])


class BitalinoEmulator(Emulator):
    def __init__(self, body: Body) -> None:
        super().__init__(body, 1000, streaming=False)
        self._inputs: list[int] = []

    def command(self, byte: int) -> bytes:
        if byte == 0xFF or (byte == 0x00 and self._streaming):
            self.halt()
        elif self._streaming:
            pass
        elif byte == 0x07:
            return b"BITalino_v5.2\n"
        elif byte == 0x0B:
            return _sealed(bytes(17))
        elif byte & 0x3F == 0x03:
            self.rate_hz = RATES_HZ[byte >> 6]
        elif byte & 3 in (1, 2) and byte >> 2:
            self._inputs = [index for index in range(6) if byte >> (index + 2) & 1]
            self.start()
        return b""

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        words = (numbers % 16).astype(np.uint64) << 60
        for index, bits, shift in zip(self._inputs, SLOT_BITS, SLOT_SHIFTS, strict=False):
            kind, column = _WIRING[index]
            scale = to_physical(np.array([0, 1023]), kind, 10)[0]
            counts = np.round(np.interp(self.body(kind, times)[:, column], scale, (0, 1023))).astype(np.uint64)
            words |= counts >> (10 - bits) << shift
        size = FRAME_BYTES[len(self._inputs) - 1]
        return b"".join(_sealed(word.to_bytes(8, "little")[-size:]) for word in words.tolist())
