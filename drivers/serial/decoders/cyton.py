"""The packets of an OpenBCI Cyton.

A packet has 33 bytes and no checksum. Numbers are big-endian, in two's complement.

    byte     content
    0        A0
    1        counter, 0 to 255
    2–25     eight electrode channels of 24 bits each
    26–31    auxiliary bytes: acceleration x, y and z of 16 bits each, or six zeros if there is no new reading
    32       stop byte, C0 to C6. Only with C0 do the auxiliary bytes hold acceleration
"""

import numpy as np

from drivers.serial.decoders.counted_frames import CountedFrames

PACKET_BYTES = 33
START_OFFSET = 0
COUNTER_OFFSET = 1
ELECTRODE_BYTES = slice(2, 26)
AUXILIARY_BYTES = slice(26, 32)
STOP_OFFSET = 32

START_BYTE = 0xA0
STOP_BYTE_WITH_ACCELERATION = 0xC0
_LAST_STOP_BYTE = 0xC6

COUNTER_PERIOD = 256
CHANNELS_PER_PACKET = 8
BYTES_PER_CHANNEL = 3
LARGEST_COUNT = 2**23 - 1
DEFAULT_GAIN = 24
G_PER_COUNT = 0.000125
_REFERENCE_UV = 4.5e6
"""The converter's reference voltage: what the largest count stands for at a gain of 1."""


def microvolts_per_count(gain: int) -> float:
    """The scale of an electrode channel. Packets do not carry the gain, so the host must remember it."""
    return _REFERENCE_UV / gain / LARGEST_COUNT


class CytonDecoder(CountedFrames):
    """Decodes rows of eight electrode channels in µV, and three of acceleration in g.

    The acceleration is NaN where there is no new reading. A damaged value in a well-formed packet goes unnoticed.
    """

    frame_bytes = PACKET_BYTES
    counter_period = COUNTER_PERIOD
    frames_to_lock = 3

    def __init__(self, gain: int = DEFAULT_GAIN) -> None:
        super().__init__()
        self._microvolts_per_count = microvolts_per_count(gain)

    def counter(self, frame: bytes) -> int | None:
        """The packet's counter, or None if its start byte or its stop byte is wrong."""
        if frame[START_OFFSET] == START_BYTE and STOP_BYTE_WITH_ACCELERATION <= frame[STOP_OFFSET] <= _LAST_STOP_BYTE:
            return frame[COUNTER_OFFSET]
        return None

    def values(self, frames: np.ndarray) -> np.ndarray:
        """The rows, as (packets, 11), of packets given as (packets, 33)."""
        microvolts = _electrode_counts(frames) * self._microvolts_per_count
        return np.column_stack([microvolts, _acceleration_g(frames)])


def _electrode_counts(packets: np.ndarray) -> np.ndarray:
    """Shape (packets, 8). Each value is read as the top three bytes of 32 bits, so that shifting keeps its sign."""
    three_bytes = packets[:, ELECTRODE_BYTES].reshape(-1, CHANNELS_PER_PACKET, BYTES_PER_CHANNEL)
    four_bytes = np.pad(three_bytes, ((0, 0), (0, 0), (0, 1)))
    words = four_bytes.view(">i4")[..., 0]
    return words >> 8


def _acceleration_g(packets: np.ndarray) -> np.ndarray:
    """Shape (packets, 3), with NaN for a packet that has no reading."""
    auxiliary = packets[:, AUXILIARY_BYTES].copy()
    acceleration = auxiliary.view(">i2") * G_PER_COUNT
    has_reading = (packets[:, STOP_OFFSET] == STOP_BYTE_WITH_ACCELERATION) & auxiliary.any(axis=1)
    acceleration[~has_reading] = np.nan
    return acceleration
