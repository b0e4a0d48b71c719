"""The BITalino (r)evolution: its handshake and its stream.

A command is a single byte, and is not acknowledged.

    bits        command
    00000111    send the version, as in "BITalino_v5.2"
    rr000011    set the rate; r is its position in `RATES_HZ`
    iiiiii01    start; i has a bit for each enabled input, with A1 lowest
    11111111    stop, from firmware 4.2 on
    00000000    stop; if the board is idle, this changes its battery threshold instead
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from acquire.channels.labels import describe, kind_of
from acquire.events import Channel, Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.bitalino_sensors import CONVERTER_BITS, EEG_GAIN, UNCALIBRATED, AccCalibration, to_physical
from drivers.serial.decoders.bitalino import COUNTER_PERIOD, SLOT_BITS, BitalinoDecoder
from drivers.serial.device import Device
from drivers.serial.port import Port, no_answer
from drivers.source_options import SourceOptions

INPUT_NUMBERS = range(1, 7)
RATES_HZ = (1, 10, 100, 1000)
DEFAULT_RATE_HZ = 1000

SEND_VERSION = b"\x07"
STOP = b"\xff"
OLD_STOP = b"\x00"
SET_RATE = 0b11
RATE_SHIFT = 6
START = 0b01
INPUTS_SHIFT = 2

_FIRST_FIRMWARE_WITH_STOP = (4, 2)
_VERSION_PREFIX = b"BITalino"
_VERSION = re.compile(rb"BITalino[ _]?[vV](?P<major>\d+)\.(?P<minor>\d+)")
_VERSION_WAIT_S = 3.0
_PAUSE_S = 0.1
"""The pause between commands, as the vendor's client makes it."""
_MOST_STRAY_BYTES = 20
"""If more come in a pause, the board is still streaming."""

_BOARD_KIT_INPUTS = {1: "emg", 5: "acc"}
"""The inputs that are enabled if the user names none: the board kit is wired so."""
_FULL_RESOLUTION_SLOTS = SLOT_BITS.count(CONVERTER_BITS)


def rate_command(rate_hz: int) -> bytes:
    """The command that sets one of `RATES_HZ`."""
    return bytes([(RATES_HZ.index(rate_hz) << RATE_SHIFT) | SET_RATE])


def start_command(input_numbers: Iterable[int]) -> bytes:
    """The command that starts these inputs, of which A1 is number 1."""
    enabled = sum(1 << (number - 1) for number in input_numbers)
    return bytes([(enabled << INPUTS_SHIFT) | START])


def stop_command(version_reply: bytes) -> bytes:
    """The command that stops a board that gave this version."""
    version = _VERSION.search(version_reply)
    if version and (int(version["major"]), int(version["minor"])) < _FIRST_FIRMWARE_WITH_STOP:
        return OLD_STOP
    return STOP


class Bitalino(Device):
    """A BITalino, as one stream. Its frames do not say what is plugged in, so the options `a1` to `a6` do."""

    title = "a BITalino"
    silence_advice = "Switch it on, charge it and pair it again; some macOS releases break Bluetooth serial ports."

    def __init__(self, options: SourceOptions, name: str = "bitalino") -> None:
        super().__init__()
        self._rate_hz = options.choice("rate", RATES_HZ, DEFAULT_RATE_HZ)
        self._labels = _input_labels(options)
        self._eeg_gain = options.number("eeg_gain", 1) or EEG_GAIN
        self._calibration = AccCalibration(
            at_minus_1_g=options.number("acc_min", 1, 511) or UNCALIBRATED.at_minus_1_g,
            at_plus_1_g=options.number("acc_max", 512, 1023) or UNCALIBRATED.at_plus_1_g,
        )
        channels = tuple(self._channel(number) for number in self._labels)
        self._stream = Stream(name, self._rate_hz, channels, "BITalino")
        self._stop_command = STOP

    def _channel(self, number: int) -> Channel:
        label = self._distinct_label(number)
        _, unit = to_physical(np.zeros(0), kind_of(label) or "other", CONVERTER_BITS)
        return describe(label, unit=unit)

    def _distinct_label(self, number: int) -> str:
        """An input's label, with an axis or the input's number added if other inputs have the same."""
        label = self._labels[number]
        alike = [other for other, other_label in self._labels.items() if other_label == label]
        if len(alike) == 1:
            return label
        if label == "acc" and len(alike) <= 3:
            axis = "xyz"[alike.index(number)]
            return f"{label}_{axis}"
        return f"{label}_a{number}"

    def start(self, port: Port) -> BitalinoDecoder:
        """Stop the board, ask for its version, set the rate and start the inputs."""
        port.ask(STOP, _PAUSE_S)
        still_streaming = len(port.listen(_PAUSE_S)) > _MOST_STRAY_BYTES
        if still_streaming:
            port.ask(OLD_STOP, 2 * _PAUSE_S)

        reply = port.ask(SEND_VERSION, _VERSION_WAIT_S, until=_VERSION_PREFIX)
        reply += port.listen(_PAUSE_S)
        if _VERSION_PREFIX not in reply:
            raise no_answer(port, self.title, len(reply), self.silence_advice)
        self._stop_command = stop_command(reply)

        port.ask(rate_command(self._rate_hz), _PAUSE_S)
        port.write(start_command(self._labels))
        return BitalinoDecoder(len(self._labels))

    def finish(self, port: Port) -> None:
        """Stop the board, in the way that its firmware knows."""
        port.write(self._stop_command)

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        """A clock with one tick a frame. Warns if a sensor has landed in a slot of low resolution."""
        coarse_channels = self._stream.channels[_FULL_RESOLUTION_SLOTS:]
        if any(channel.kind != "other" for channel in coarse_channels):
            self.notices.append(
                "The BITalino gives its fifth and sixth enabled inputs only 6 bits; enable four or fewer."
            )
        return DeviceClock(1 / self._rate_hz, COUNTER_PERIOD)

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        """One chunk, with the counts converted to each sensor's unit."""
        columns = []
        for counts, channel, bits in zip(stamped.rows.T, self._stream.channels, SLOT_BITS, strict=False):
            values, _ = to_physical(counts, channel.kind, bits, eeg_gain=self._eeg_gain, calibration=self._calibration)
            columns.append(values)
        yield Chunk(self._stream, stamped.stamps, np.column_stack(columns))


def _input_labels(options: SourceOptions) -> dict[int, str]:
    """The label of each enabled input, by its number, in ascending order."""
    labels = {}
    for number in INPUT_NUMBERS:
        label = options.text(f"a{number}")
        if label:
            labels[number] = label
    return labels or _BOARD_KIT_INPUTS
