"""The OpenBCI Cyton, with or without the Daisy module: its handshake and its streams.

Commands are ASCII. An idle board answers most of them with a text that ends in `$$$`. The command that sets a channel
has nine characters, as in `x1060110X`:

    character   content
    0           x
    1           the channel, one of `CHANNEL_KEYS`
    2           power: 0 is on
    3           the gain's position in `GAINS`
    4           input: 0 is the electrode
    5           1 includes the channel in the bias
    6           1 measures it against SRB2, the common reference
    7           1 connects SRB1
    8           X
"""

from collections.abc import Iterator

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Chunk, Stream
from acquire.timing.device_clock import Arrival, DeviceClock, Stamped
from drivers.serial.decoders.cyton import CHANNELS_PER_PACKET, COUNTER_PERIOD, DEFAULT_GAIN, CytonDecoder
from drivers.serial.device import Device
from drivers.serial.port import Port, no_answer
from drivers.source_options import SourceOptions

PACKET_HZ = 250.0
_ACC_HZ = 25.0
DAISY_LAG_S = 0.5 / PACKET_HZ
"""With the Daisy, a value is the mean of this conversion and the one before, and so is older than its packet."""
CHANNELS_WITH_DAISY = 16
CHANNEL_KEYS = "12345678QWERTYUI"
GAINS = (1, 2, 4, 6, 8, 12, 24)

START = b"b"
STOP = b"s"
SOFT_RESET = b"v"
DEFAULT_CHANNELS = b"d"
DETACH_DAISY = b"c"
SEND_ACCELERATION = b"/0"
SAMPLE_AT_250_HZ = b"~6"
END_OF_REPLY = b"$$$"
_FAILURE = b"Failure"

# Parts of the command that sets a channel.
_POWER_ON = "0"
_ELECTRODE_INPUT = "0"
_BIPOLAR = "000"
_REFERENCED_AND_IN_BIAS = "110"

_STOP_WAIT_S = 0.15
_BANNER_WAIT_S = 3.0
_REPLY_WAIT_S = 0.7
_CHARACTER_PAUSE_S = 0.012
"""Early firmware drops characters that come faster."""


class Cyton(Device):
    """A Cyton, as a stream of eight electrodes, one of acceleration, and one of eight more for a Daisy."""

    title = "a Cyton"
    silence_advice = "Switch the board to PC and the dongle to GPIO 6, and check the battery."

    # Settled by `clock`.
    _board_stream: Stream
    _daisy_stream: Stream
    _acc_stream: Stream

    def __init__(self, options: SourceOptions, name: str = "cyton") -> None:
        super().__init__()
        self._name = name
        self._gain = options.choice("gain", GAINS, DEFAULT_GAIN)
        self._wants_daisy = options.flag("daisy")
        """None if the user did not say: a Daisy is then used if there is one, unless EMG is wanted."""
        channel_count = CHANNELS_WITH_DAISY if self._wants_daisy else CHANNELS_PER_PACKET
        self._emg_numbers = options.channel_numbers("emg", channel_count)
        self._labels = options.items("labels")
        self._uses_daisy = False
        if self._emg_numbers and self._wants_daisy:
            raise TremorscopeError("With the Daisy each channel has 125 Hz, and raw EMG needs 200. Leave out daisy.")

    def start(self, port: Port) -> CytonDecoder:
        """Reset the board, set its channels, and start it."""
        port.ask(STOP, _STOP_WAIT_S)  # opening the port does not reset the board, so it may be streaming
        banner = port.ask(SOFT_RESET, _BANNER_WAIT_S, until=END_OF_REPLY)
        if _FAILURE in banner:
            raise TremorscopeError(f"The dongle on {port.name} cannot reach the Cyton. {self.silence_advice}")
        if END_OF_REPLY not in banner:
            raise no_answer(port, self.title, len(banner), self.silence_advice)
        for command in self.plan_setup(banner, port.name):
            _send(port, command)
        port.write(START)
        return CytonDecoder(self._gain)

    def plan_setup(self, banner: bytes, port_name: str) -> list[bytes]:
        """Decide from the board's banner whether a Daisy is used, and return the commands that set the board up."""
        has_daisy = b"Daisy" in banner
        declines_daisy = self._wants_daisy is False or bool(self._emg_numbers)
        self._uses_daisy = has_daisy and not declines_daisy
        if self._wants_daisy and not has_daisy:
            raise TremorscopeError(f"The Cyton on {port_name} has no Daisy. Attach it, or leave out daisy.")

        commands = []
        if b"Firmware: v3" in banner:
            # A soft reset does not restore these two. They come first, since setting the rate attaches a Daisy again.
            commands += [SEND_ACCELERATION, SAMPLE_AT_250_HZ]
        if has_daisy and declines_daisy:
            commands.append(DETACH_DAISY)
        commands.append(DEFAULT_CHANNELS)
        channel_count = CHANNELS_WITH_DAISY if self._uses_daisy else CHANNELS_PER_PACKET
        for number in range(1, channel_count + 1):
            if number in self._emg_numbers or self._gain != DEFAULT_GAIN:
                commands.append(self._channel_command(number))
        return commands

    def _channel_command(self, number: int) -> bytes:
        key = CHANNEL_KEYS[number - 1]
        gain_code = GAINS.index(self._gain)
        wiring = _BIPOLAR if number in self._emg_numbers else _REFERENCED_AND_IN_BIAS
        return f"x{key}{_POWER_ON}{gain_code}{_ELECTRODE_INPUT}{wiring}X".encode()

    def finish(self, port: Port) -> None:
        """Stop the board's streaming."""
        port.write(STOP)

    def clock(self, arrivals: list[Arrival]) -> DeviceClock:
        """Settle the streams, and return a clock with one tick a packet."""
        rate_hz = PACKET_HZ / 2 if self._uses_daisy else PACKET_HZ
        self._board_stream = self._electrode_stream(self._name, rate_hz, first_number=1)
        self._daisy_stream = self._electrode_stream(f"{self._name}_daisy", rate_hz, first_number=9)
        axes = tuple(describe(f"acc_{axis}", unit="g") for axis in "xyz")
        self._acc_stream = self.same_stream(Stream(f"{self._name}_acc", _ACC_HZ, axes, "ACC", dtype="float32"))
        return DeviceClock(1 / PACKET_HZ, COUNTER_PERIOD)

    def _electrode_stream(self, name: str, rate_hz: float, first_number: int) -> Stream:
        channels = []
        for number in range(first_number, first_number + CHANNELS_PER_PACKET):
            kind = "emg" if number in self._emg_numbers else "eeg"
            label = self._labels[number - 1] if number <= len(self._labels) else f"{kind}{number}"
            channels.append(describe(label, kind=kind, unit="uV"))
        return self.same_stream(Stream(name, rate_hz, tuple(channels), "EEG"))

    def chunks(self, stamped: Stamped) -> Iterator[Chunk]:
        """A chunk for each stream. Board and Daisy take turns, 4 ms apart, so each has its own stamps."""
        microvolts = stamped.rows[:, :CHANNELS_PER_PACKET]
        acceleration = stamped.rows[:, CHANNELS_PER_PACKET:]
        if self._uses_daisy:
            stamps = stamped.stamps - DAISY_LAG_S
            from_board = stamped.ticks % 2 == 1
            from_daisy = ~from_board & (stamped.ticks > 0)  # the very first packet is invalid
            yield Chunk(self._board_stream, stamps[from_board], microvolts[from_board])
            yield Chunk(self._daisy_stream, stamps[from_daisy], microvolts[from_daisy])
        else:
            yield Chunk(self._board_stream, stamped.stamps, microvolts)
        has_reading = ~np.isnan(acceleration[:, 0])
        yield Chunk(self._acc_stream, stamped.stamps[has_reading], acceleration[has_reading].astype(np.float32))


def _send(port: Port, command: bytes) -> None:
    """Type a command, a character at a time, and fail if the board refuses it."""
    for character in command[:-1]:
        port.ask(bytes([character]), _CHARACTER_PAUSE_S)
    reply = port.ask(command[-1:], _REPLY_WAIT_S, until=END_OF_REPLY)
    if _FAILURE in reply:
        reason = reply.removesuffix(END_OF_REPLY).decode("ascii", "replace")
        raise TremorscopeError(f'The Cyton refused "{command.decode()}" ({reason}). Switch it off and on again.')
