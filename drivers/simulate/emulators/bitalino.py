"""A BITalino with firmware 5.2: EMG on A1 and A2, EEG on A4, and acceleration on A3, A5 and A6."""

from typing import NamedTuple

import numpy as np

from drivers.bitalino_sensors import CONVERTER_BITS, to_physical
from drivers.serial import bitalino as commands
from drivers.serial.decoders.bitalino import (
    COUNTER_PERIOD,
    COUNTER_SHIFT,
    FRAME_BYTES,
    LONGEST_FRAME_BYTES,
    SLOT_BITS,
    SLOT_SHIFTS,
    checksum,
)
from drivers.simulate.emulators.base import Body, Emulator

_VERSION = b"BITalino_v5.2\n"
_SEND_STATUS = b"\x0b"
_STATUS_BYTES = 17
_START_SIMULATED = 0b10
"""Starts like `START`. A real board then sends signals of its own making."""
_BELOW_RATE_MASK = 0b00111111
_BELOW_INPUTS_MASK = 0b00000011
_LAST_BYTE_SHIFT = 8 * (LONGEST_FRAME_BYTES - 1)
_COUNT_RANGE = np.array([0, 2**CONVERTER_BITS - 1])


class _Sensor(NamedTuple):
    """What an input measures: a kind of the body's channels, and which of them."""

    kind: str
    column: int


_SENSORS = (
    _Sensor("emg", 0),
    _Sensor("emg", -1),
    _Sensor("acc", 0),
    _Sensor("eeg", 0),
    _Sensor("acc", 2),
    _Sensor("acc", 1),
)
"""On the inputs A1 to A6."""


class BitalinoEmulator(Emulator):
    """A BITalino that is idle until it is started. While it streams, it obeys only the commands to stop."""

    def __init__(self, body: Body) -> None:
        super().__init__(body, commands.DEFAULT_RATE_HZ, streaming=False)
        self._enabled: list[_Sensor] = []

    def receive(self, byte: int) -> bytes:
        """Obey a command, each of which is one byte, and return the reply."""
        command = bytes([byte])
        if self._streaming:
            if command in (commands.STOP, commands.OLD_STOP):
                self.halt()
        elif command == commands.SEND_VERSION:
            return _VERSION
        elif command == _SEND_STATUS:
            return _with_checksum(bytes(_STATUS_BYTES))
        elif byte & _BELOW_RATE_MASK == commands.SET_RATE:
            self.rate_hz = commands.RATES_HZ[byte >> commands.RATE_SHIFT]
        elif byte & _BELOW_INPUTS_MASK in (commands.START, _START_SIMULATED):
            self._start_inputs(byte >> commands.INPUTS_SHIFT)
        return b""

    def _start_inputs(self, input_bits: int) -> None:
        if input_bits:
            self._enabled = [sensor for bit, sensor in enumerate(_SENSORS) if input_bits & (1 << bit)]
            self.start()

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        """One frame for each sample."""
        counters = (numbers % COUNTER_PERIOD).astype(np.uint64)
        words = counters << (_LAST_BYTE_SHIFT + COUNTER_SHIFT)
        for sensor, bits, shift in zip(self._enabled, SLOT_BITS, SLOT_SHIFTS, strict=False):
            top_bits = self._counts(sensor, times) >> (CONVERTER_BITS - bits)
            words |= top_bits << shift
        frame_bytes = FRAME_BYTES[len(self._enabled)]
        frames = [word.to_bytes(LONGEST_FRAME_BYTES, "little")[-frame_bytes:] for word in words.tolist()]
        return b"".join(_with_checksum(frame) for frame in frames)

    def _counts(self, sensor: _Sensor, times: np.ndarray) -> np.ndarray:
        """What the converter reads of a sensor. It saturates at the ends of its range."""
        physical_range, _ = to_physical(_COUNT_RANGE, sensor.kind, CONVERTER_BITS)
        values = self.body(sensor.kind, times)[:, sensor.column]
        return np.round(np.interp(values, physical_range, _COUNT_RANGE)).astype(np.uint64)


def _with_checksum(frame: bytes) -> bytes:
    return frame[:-1] + bytes([frame[-1] | checksum(frame)])
