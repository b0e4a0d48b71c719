"""OpenBCI Cyton, with or without the Daisy module."""

from collections.abc import Iterator

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.serial.decoders.base import CountedFrames
from drivers.serial.device import Device
from drivers.serial.port import Port, no_answer
from drivers.source_options import Options

PACKET_HZ = 250.0
ACC_HZ = 25.0
G_PER_COUNT = 0.000125
GAINS = (1, 2, 4, 6, 8, 12, 24)
CHANNEL_KEYS = "12345678QWERTYUI"
END = b"$$$"


def microvolts_per_count(gain: int) -> float:
    return 4.5e6 / gain / (2**23 - 1)


class CytonDecoder(CountedFrames):
    """Rows are eight channels in µV and three of acceleration in g, which are NaN when there is no new reading.

    Packets have no checksum, so a damaged value inside a well-formed packet goes unnoticed.
    """

    size, wrap, agreeing = 33, 256, 3

    def __init__(self, gain: int = 24) -> None:
        super().__init__()
        self._scale = microvolts_per_count(gain)

    def counter(self, frame: bytes) -> int | None:
        return frame[1] if frame[0] == 0xA0 and 0xC0 <= frame[32] <= 0xC6 else None

    def values(self, frames: np.ndarray) -> np.ndarray:
        counts = np.pad(frames[:, 2:26].reshape(-1, 8, 3), ((0, 0), (0, 0), (0, 1))).view(">i4")[..., 0] >> 8
        acceleration = frames[:, 26:32].copy().view(">i2") * G_PER_COUNT
        acceleration[(frames[:, 32] != 0xC0) | ~frames[:, 26:32].any(axis=1)] = np.nan
        return np.column_stack([counts * self._scale, acceleration])


class Cyton(Device):
    title = "a Cyton"
    silence_advice = "Switch the board to PC and the dongle to GPIO 6, and check the battery."

    def __init__(self, options: Options, name: str = "cyton") -> None:
        super().__init__()
        self._name = name
        self._gain = options.choice("gain", GAINS, 24)
        self._wants_daisy = options.flag("daisy")
        self._emg = options.channel_numbers("emg", 16 if self._wants_daisy else 8)
        self._labels = options.items("labels")
        self._daisy = False
        if self._emg and self._wants_daisy:
            raise TremorscopeError("With the Daisy each channel has 125 Hz, and raw EMG needs 200. Leave out daisy.")

    def start(self, port: Port) -> CytonDecoder:
        port.ask(b"s", 0.15)  # opening the port does not reset the board, so it may be streaming
        banner = port.ask(b"v", 3.0, END)
        if b"Failure" in banner:
            raise TremorscopeError(f"The dongle on {port.name} cannot reach the Cyton. {self.silence_advice}")
        if END not in banner:
            raise no_answer(port, self.title, len(banner), self.silence_advice)
        self._daisy = b"Daisy" in banner
        if self._wants_daisy and not self._daisy:
            raise TremorscopeError(f"The Cyton on {port.name} has no Daisy. Attach it, or leave out daisy.")
        if self._daisy and (self._emg or self._wants_daisy is False):
            self._daisy = False
            self._command(port, b"c")
        self._command(port, b"d")
        if b"Firmware: v3" in banner:  # these two survive a soft reset
            self._command(port, b"/0")
            self._command(port, b"~6")
        for number in range(1, 17 if self._daisy else 9):
            if number in self._emg or self._gain != 24:
                wiring = "000" if number in self._emg else "110"  # bipolar, or against SRB2 and in the bias
                self._command(port, f"x{CHANNEL_KEYS[number - 1]}0{GAINS.index(self._gain)}0{wiring}X".encode())
        port.write(b"b")
        return CytonDecoder(self._gain)

    def _command(self, port: Port, command: bytes) -> None:
        for key in command[:-1]:
            port.ask(bytes([key]), 0.012)  # early firmware drops characters that come faster
        reply = port.ask(command[-1:], 0.7, END)
        if b"Failure" in reply:
            text = reply.removesuffix(END).decode("ascii", "replace")
            raise TremorscopeError(f'The Cyton refused "{command.decode()}" ({text}). Switch it off and on again.')

    def finish(self, port: Port) -> None:
        port.write(b"s")

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        rate_hz = PACKET_HZ / (1 + self._daisy)
        self._board = self._electrodes(self._name, rate_hz, 1)
        self._module = self._electrodes(f"{self._name}_daisy", rate_hz, 9)
        axes = tuple(describe(f"acc_{axis}", unit="g") for axis in "xyz")
        self._motion = self.same_stream(Stream(f"{self._name}_acc", ACC_HZ, axes, "ACC", dtype="float32"))
        return DeviceClock(1 / PACKET_HZ, CytonDecoder.wrap)

    def _electrodes(self, name: str, rate_hz: float, first: int) -> Stream:
        channels = []
        for number in range(first, first + 8):
            kind = "emg" if number in self._emg else "eeg"
            label = self._labels[number - 1] if number <= len(self._labels) else f"{kind}{number}"
            channels.append(describe(label, kind=kind, unit="uV"))
        return self.same_stream(Stream(name, rate_hz, tuple(channels), "EEG"))

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        ticks, rows, stamps = stamped
        if self._daisy:
            # The halves take turns, 4 ms apart, so each is a stream with its own times. A value is the mean
            # of this conversion and the one before, and the very first packet is invalid.
            for stream, own in ((self._board, ticks % 2 == 1), (self._module, (ticks % 2 == 0) & (ticks > 0))):
                yield Chunk(stream, stamps[own] - 0.5 / PACKET_HZ, rows[own, :8])
        else:
            yield Chunk(self._board, stamps, rows[:, :8])
        fresh = ~np.isnan(rows[:, 8])
        yield Chunk(self._motion, stamps[fresh], rows[fresh, 8:].astype(np.float32))
