"""BITalino (r)evolution."""

import re
from collections.abc import Iterator

import numpy as np

from acquire.channels.labels import describe, kind_of
from acquire.events import Channel, Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.serial.decoders.base import CountedFrames
from drivers.serial.device import Device
from drivers.serial.port import Port, no_answer
from drivers.source_options import Options

RATES_HZ = (1, 10, 100, 1000)
FRAME_BYTES = (3, 4, 6, 7, 8, 8)
SLOT_BITS = (10, 10, 10, 10, 6, 6)
SLOT_SHIFTS = (42, 32, 22, 12, 6, 0)
"""Where each slot lies when the frame is read backwards, from its last byte, as 64 bits."""
EEG_GAIN = 40000.0
ACC_COUNTS = (400.0, 608.0)
"""The vendor's 10-bit readings at −1 g and +1 g, for a sensor that was not calibrated."""
_PAUSE_S = 0.1


def _remainder(value: int) -> int:
    for bit in range(11, 3, -1):
        value ^= (0b10011 << (bit - 4)) * (value >> bit & 1)
    return value


_REMAINDERS = [_remainder(value) for value in range(4096)]


def checksum(frame: bytes) -> int:
    """The frame, with its CRC nibble cleared, modulo x⁴ + x + 1."""
    remainder = 0
    for byte in (*frame[:-1], frame[-1] & 0xF0):
        remainder = _REMAINDERS[remainder << 8 | byte]
    return remainder


def to_physical(
    counts: np.ndarray,
    kind: str,
    bits: int,
    *,
    eeg_gain: float = EEG_GAIN,
    acc_counts: tuple[float, float] = ACC_COUNTS,
) -> tuple[np.ndarray, str]:
    """The vendor's transfer functions. Any other kind of sensor stays in counts."""
    share = counts / 2**bits
    if kind in ("emg", "eeg"):
        return (share - 0.5) * 3.3e6 / (1009 if kind == "emg" else eeg_gain), "uV"
    if kind == "acc":
        return 2 * (1024 * share - acc_counts[0]) / (acc_counts[1] - acc_counts[0]) - 1, "g"
    return counts, "counts"


class BitalinoDecoder(CountedFrames):
    """Rows are the counts of the enabled inputs. A run of 16 lost frames does not show in the counter."""

    wrap, agreeing = 16, 4

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self._inputs, self.size = inputs, FRAME_BYTES[inputs - 1]

    def counter(self, frame: bytes) -> int | None:
        return frame[-1] >> 4 if checksum(frame) == frame[-1] & 0x0F else None

    def values(self, frames: np.ndarray) -> np.ndarray:
        words = np.pad(frames, ((0, 0), (8 - self.size, 0))).view("<i8")
        return (words >> SLOT_SHIFTS[: self._inputs] & 2 ** np.array(SLOT_BITS[: self._inputs]) - 1).astype(float)


class Bitalino(Device):
    title = "a BITalino"
    silence_advice = "Switch it on, charge it and pair it again; some macOS releases break Bluetooth serial ports."

    def __init__(self, options: Options, name: str = "bitalino") -> None:
        super().__init__()
        self._rate_hz = options.choice("rate", RATES_HZ, 1000)
        named = {number: label for number in range(1, 7) if (label := options.text(f"a{number}"))}
        self._inputs = named or {1: "emg", 5: "acc"}  # as the board kit is wired
        self._eeg_gain = options.number("eeg_gain", 1) or EEG_GAIN
        low, high = options.number("acc_min", 1, 511), options.number("acc_max", 512, 1023)
        self._acc_counts = (low or ACC_COUNTS[0], high or ACC_COUNTS[1])
        self._stream = Stream(name, self._rate_hz, tuple(map(self._channel, self._inputs)), "BITalino")
        self._stop_command = b"\xff"

    def _channel(self, number: int) -> Channel:
        label = self._inputs[number]
        alike = [other for other, text in self._inputs.items() if text == label]
        if len(alike) > 1:
            label += f"_{'xyz'[alike.index(number)]}" if label == "acc" and len(alike) <= 3 else f"_a{number}"
        return describe(label, unit=to_physical(np.zeros(0), kind_of(label) or "other", 10)[1])

    def start(self, port: Port) -> BitalinoDecoder:
        port.ask(b"\xff", _PAUSE_S)
        if len(port.listen(_PAUSE_S)) > 20:  # firmware before 4.2 stops only on 00, which does harm when idle
            port.ask(b"\x00", 2 * _PAUSE_S)
        reply = port.ask(b"\x07", 3.0, b"BITalino") + port.listen(_PAUSE_S)
        if b"BITalino" not in reply:
            raise no_answer(port, self.title, len(reply), self.silence_advice)
        version = re.search(rb"BITalino[ _]?[vV](\d+)\.(\d+)", reply)
        self._stop_command = b"\x00" if version and (int(version[1]), int(version[2])) < (4, 2) else b"\xff"
        port.ask(bytes([RATES_HZ.index(self._rate_hz) << 6 | 3]), _PAUSE_S)
        port.write(bytes([sum(1 << number + 1 for number in self._inputs) | 1]))
        return BitalinoDecoder(len(self._inputs))

    def finish(self, port: Port) -> None:
        port.write(self._stop_command)

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        if any(channel.kind != "other" for channel in self._stream.channels[4:]):
            self.notices.append(
                "The BITalino gives its fifth and sixth enabled inputs only 6 bits; enable four or fewer."
            )
        return DeviceClock(1 / self._rate_hz, BitalinoDecoder.wrap)

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        columns = [
            to_physical(counts, channel.kind, bits, eeg_gain=self._eeg_gain, acc_counts=self._acc_counts)[0]
            for counts, channel, bits in zip(stamped.rows.T, self._stream.channels, SLOT_BITS, strict=False)
        ]
        yield Chunk(self._stream, stamped.stamps, np.column_stack(columns))
