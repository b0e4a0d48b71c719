"""An OpenBCI Cyton with firmware 3. A channel shows EEG, or EMG once it is set to bipolar."""

import numpy as np

from drivers.serial import cyton as board
from drivers.serial.decoders import cyton as packet
from drivers.simulate.emulators.base import Body, Emulator

_ATTACH_DAISY = b"C"

# The first characters of the commands that have more than one.
_SET_CHANNEL = b"x"
_MEASURE_IMPEDANCE = b"z"
_SET_MODE = b"/"
_SET_RATE = b"~"
_COMMAND_LENGTHS = {_SET_CHANNEL: 9, _MEASURE_IMPEDANCE: 5, _SET_MODE: 2, _SET_RATE: 2}

# Positions in the command that sets a channel.
_CHANNEL_POSITION = 1
_GAIN_POSITION = 3
_SRB2_POSITION = 6
_GAINS_BY_CODE = {str(code): gain for code, gain in enumerate(board.GAINS)}

_ELECTRODE_OFFSET_UV = 1000.0
"""Each EEG channel lies so much above the one before, as real electrodes have offsets of their own."""
_AMPLIFIER_NOISE_UV = 0.5
_ACC_HZ = 25.1
"""The accelerometer has its own clock, so its readings are not in exactly every tenth packet."""
_ACC_STEP_COUNTS = 16
_LARGEST_ACC_STEPS = 2047
"""It has 12 bits, which are sent as the top of 16."""


class CytonEmulator(Emulator):
    """A Cyton that is idle until it is started. While it streams, it obeys commands without replying."""

    def __init__(self, body: Body, *, daisy: bool = False) -> None:
        super().__init__(body, board.PACKET_HZ, streaming=False)
        self._has_daisy = daisy
        self._uses_daisy = daisy
        self._typed = b""
        self._rng = np.random.default_rng(0)
        self._reset_channels()

    def _reset_channels(self) -> None:
        self._gains = np.full(board.CHANNELS_WITH_DAISY, packet.DEFAULT_GAIN)
        self._is_bipolar = np.zeros(board.CHANNELS_WITH_DAISY, bool)

    def receive(self, byte: int) -> bytes:
        """Collect a command's characters. Once it is whole, obey it and return the reply."""
        self._typed += bytes([byte])
        if len(self._typed) < _COMMAND_LENGTHS.get(self._typed[:1], 1):
            return b""
        reply = self._obey(self._typed)
        self._typed = b""
        if reply is None or self._streaming:
            return b""
        return reply.encode() + board.END_OF_REPLY

    def _obey(self, command: bytes) -> str | None:
        """Carry out a whole command, and return its reply if it has one."""
        if command == board.START:
            self.start()
        elif command == board.STOP:
            self.halt()
        elif command == board.SOFT_RESET:
            return self._soft_reset()
        elif command == board.DEFAULT_CHANNELS:
            self._reset_channels()
            return "updating channel settings to default"
        elif command == board.DETACH_DAISY and self._uses_daisy:
            self._uses_daisy = False
            return "daisy removed"
        elif command == _ATTACH_DAISY:
            self._uses_daisy = self._has_daisy
            return "16" if self._has_daisy else "no daisy to attach!8"
        elif command.startswith(_SET_CHANNEL):
            return self._set_channel(command.decode("latin-1"))
        elif command.startswith(_SET_MODE):
            return "Success: default"
        elif command.startswith(_SET_RATE):
            self._initialise_converters()
            return "Success: Sample rate is 250Hz"
        return None

    def _initialise_converters(self) -> None:
        """The firmware does this at a reset and with each new rate. It finds a Daisy again, even a detached one."""
        self._reset_channels()
        self._uses_daisy = self._has_daisy

    def _soft_reset(self) -> str:
        """Return to the state after power-on, and give the banner."""
        self.halt()
        self._initialise_converters()
        banner = "OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n"
        if self._has_daisy:
            banner += "On Daisy ADS1299 Device ID: 0x3E\n"
        return banner + "LIS3DH Device ID: 0x33\nFirmware: v3.1.2\n"

    def _set_channel(self, command: str) -> str:
        key = command[_CHANNEL_POSITION]
        gain = _GAINS_BY_CODE.get(command[_GAIN_POSITION])
        if key not in board.CHANNEL_KEYS or gain is None or not command.endswith("X"):
            return "Failure: 9th char not X"
        channel = board.CHANNEL_KEYS.index(key)
        self._gains[channel] = gain
        self._is_bipolar[channel] = command[_SRB2_POSITION] == "0"
        return f"Success: Channel set for {channel + 1}"

    def frames(self, numbers: np.ndarray, times: np.ndarray) -> bytes:
        """One packet for each sample."""
        packets = np.empty((len(numbers), packet.PACKET_BYTES), np.uint8)
        packets[:, packet.START_OFFSET] = packet.START_BYTE
        packets[:, packet.COUNTER_OFFSET] = numbers % packet.COUNTER_PERIOD
        packets[:, packet.ELECTRODE_BYTES] = _as_24_bits(self._electrode_counts(numbers, times))
        packets[:, packet.AUXILIARY_BYTES] = _as_16_bits(self._acceleration_counts(numbers, times))
        packets[:, packet.STOP_OFFSET] = packet.STOP_BYTE_WITH_ACCELERATION
        return packets.tobytes()

    def _electrode_counts(self, numbers: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Shape (packets, 8). With the Daisy, the even packets carry its channels and the odd ones the board's."""
        channels = np.tile(np.arange(packet.CHANNELS_PER_PACKET), (len(numbers), 1))
        if self._uses_daisy:
            channels[numbers % 2 == 0] += packet.CHANNELS_PER_PACKET
            times = times - board.DAISY_LAG_S
        eeg = self._measure("eeg", times, channels) + _ELECTRODE_OFFSET_UV * channels
        emg = self._measure("emg", times, channels)
        noise = self._rng.normal(0, _AMPLIFIER_NOISE_UV, channels.shape)
        microvolts = np.where(self._is_bipolar[channels], emg, eeg) + noise
        counts = np.round(microvolts * self._gains[channels] / packet.microvolts_per_count(gain=1))
        return np.clip(counts, -packet.LARGEST_COUNT - 1, packet.LARGEST_COUNT)

    def _measure(self, kind: str, times: np.ndarray, channels: np.ndarray) -> np.ndarray:
        """The body's values for channels given as (packets, 8). Its few channels are repeated over the board's."""
        values = self.body(kind, times)
        return np.take_along_axis(values, channels % values.shape[1], axis=1)

    def _acceleration_counts(self, numbers: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Shape (packets, 3), with zeros in the packets that have no new reading."""
        readings_by_now = np.floor(numbers * _ACC_HZ / board.PACKET_HZ)
        readings_before = np.floor((numbers - 1) * _ACC_HZ / board.PACKET_HZ)
        steps = np.round(self.body("acc", times) / packet.G_PER_COUNT / _ACC_STEP_COUNTS)
        counts = _ACC_STEP_COUNTS * np.clip(steps, -_LARGEST_ACC_STEPS, _LARGEST_ACC_STEPS)
        counts[readings_by_now == readings_before] = 0
        return counts


def _as_24_bits(counts: np.ndarray) -> np.ndarray:
    """Counts of shape (packets, values) as big-endian bytes, (packets, 3 × values)."""
    four_bytes = counts.astype(">i4", order="C").view(np.uint8).reshape(*counts.shape, 4)
    return four_bytes[..., 1:].reshape(len(counts), -1)


def _as_16_bits(counts: np.ndarray) -> np.ndarray:
    """Counts of shape (packets, values) as big-endian bytes, (packets, 2 × values)."""
    return counts.astype(">i2", order="C").view(np.uint8)
