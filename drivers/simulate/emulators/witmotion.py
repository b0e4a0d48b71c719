"""A WitMotion sensor that was set to 100 Hz, or one as it leaves the factory."""

import struct

import numpy as np

from drivers.serial import witmotion as commands
from drivers.serial.decoders.witmotion import (
    ACC_FRAME,
    FULL_SCALE,
    FULL_SCALE_COUNTS,
    GYRO_FRAME,
    START_BYTE,
    TIME_FRAME,
    checksum,
)
from drivers.simulate.emulators.base import Body, Emulator

_ANGLE_FRAME = 0x53
_MAGNETIC_FRAME = 0x54
_FRAME_TYPES = (TIME_FRAME, ACC_FRAME, GYRO_FRAME, _ANGLE_FRAME, _MAGNETIC_FRAME)
"""In the order of their bits in the content register, lowest first."""
_ACC_GYRO_AND_ANGLE = 0b01110
_ALL_BUT_TIME = 0b11110

_COMMAND_BYTES = 5
_REGISTER_OFFSET = 2
_VALUE_OFFSET = 3
_RATES_BY_CODE = {code: rate_hz for rate_hz, code in commands.RATE_CODES.items()}
_BAUDS_BY_CODE = {code: baud for baud, code in commands.BAUD_CODES.items()}

_EMPTY_PAYLOAD = bytes(8)
_TEMPERATURE = 2500  # in hundredths of °C
_DATE = (0, 1, 1)  # years since 2000, month and day


class WitEmulator(Emulator):
    """A sensor that streams without being asked. Its angles and its magnetic field are always 0."""

    def __init__(self, body: Body, *, factory: bool = False) -> None:
        super().__init__(body, 10 if factory else 100, streaming=True)
        self.baud = 9600 if factory else 115200
        self.content = _ALL_BUT_TIME if factory else _ACC_GYRO_AND_ANGLE
        """The content register: a bit for each type of frame that is sent."""
        self.saved = False
        """Whether it has been told to save its settings."""
        self._unlocked = False
        self._last_bytes = b""

    def receive(self, byte: int) -> bytes:
        """Obey the last five bytes if they are a command. There is never a reply."""
        command = (self._last_bytes + bytes([byte]))[-_COMMAND_BYTES:]
        self._last_bytes = command
        if command == commands.UNLOCK:
            self._unlocked = True
        elif self._unlocked and command.startswith(commands.COMMAND_PREFIX):
            self._write_register(command[_REGISTER_OFFSET], command[_VALUE_OFFSET])
        return b""

    def _write_register(self, register: int, value: int) -> None:
        if register == commands.RATE_REGISTER:
            self.rate_hz = _RATES_BY_CODE.get(value, self.rate_hz)
            self.start()
        elif register == commands.CONTENT_REGISTER:
            self.content = value
        elif register == commands.BAUD_REGISTER:
            self.baud = _BAUDS_BY_CODE.get(value, self.baud)
        elif register == commands.SAVE_REGISTER:
            self.saved = True

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        """For each sample, one frame of every enabled type."""
        enabled_types = [frame_type for bit, frame_type in enumerate(_FRAME_TYPES) if self.content & (1 << bit)]
        accelerations = _motion_payloads(self.body("acc", times), ACC_FRAME)
        rotations = _motion_payloads(self.body("gyro", times), GYRO_FRAME)
        frames = []
        for time_s, acceleration, rotation in zip(times, accelerations, rotations, strict=True):
            payloads = {TIME_FRAME: _time_payload(time_s), ACC_FRAME: acceleration, GYRO_FRAME: rotation}
            for frame_type in enabled_types:
                frame = bytes([START_BYTE, frame_type]) + payloads.get(frame_type, _EMPTY_PAYLOAD)
                frames.append(frame + bytes([checksum(frame)]))
        return b"".join(frames)


def _motion_payloads(values: np.ndarray, frame_type: int) -> list[bytes]:
    """A payload for each row of `values`, which has shape (samples, 3)."""
    counts = np.round(values / FULL_SCALE[frame_type] * FULL_SCALE_COUNTS)
    clipped = np.clip(counts, -FULL_SCALE_COUNTS, FULL_SCALE_COUNTS - 1).astype(int)
    return [struct.pack("<4h", *axes, _TEMPERATURE) for axes in clipped.tolist()]


def _time_payload(time_s: float) -> bytes:
    seconds, millisecond = divmod(round(time_s * 1000), 1000)
    minutes, second = divmod(seconds, 60)
    hours, minute = divmod(minutes, 60)
    return struct.pack("<6BH", *_DATE, hours % 24, minute, second, millisecond)
