"""The frames of a BITalino (r)evolution.

The enabled inputs fill up to six slots, in ascending order. A frame has no start marker. Its eight bytes, read as
one little-endian number, hold:

    bits     content
    63–60    counter, 0 to 15
    59–56    checksum (CRC-4)
    55–52    digital inputs and outputs, which are not read
    51–42    slot 1
    41–32    slot 2
    31–22    slot 3
    21–12    slot 4
    11–6     slot 5, only the top 6 of its 10 bits
    5–0      slot 6, likewise

With fewer than five inputs, the unused bytes at the front are not sent.
"""

import numpy as np

from drivers.serial.decoders.counted_frames import CountedFrames

LONGEST_FRAME_BYTES = 8
FRAME_BYTES = {1: 3, 2: 4, 3: 6, 4: 7, 5: 8, 6: 8}
"""By the number of enabled inputs."""
SLOT_BITS = (10, 10, 10, 10, 6, 6)
SLOT_SHIFTS = (42, 32, 22, 12, 6, 0)
"""The lowest bit of each slot."""
COUNTER_PERIOD = 16

# The two halves of a frame's last byte.
COUNTER_SHIFT = 4
_COUNTER_MASK = 0xF0
_CHECKSUM_MASK = 0x0F

_CRC_BITS = 4
_CRC_POLYNOMIAL = 0b10011  # x⁴ + x + 1
_DIVIDEND_BITS = _CRC_BITS + 8
"""The division takes a byte at a time, appended to the remainder so far."""


def _remainder(dividend: int) -> int:
    """Long division by the polynomial, over GF(2)."""
    for bit in reversed(range(_CRC_BITS, _DIVIDEND_BITS)):
        if dividend & (1 << bit):
            dividend ^= _CRC_POLYNOMIAL << (bit - _CRC_BITS)
    return dividend


_REMAINDERS = [_remainder(dividend) for dividend in range(2**_DIVIDEND_BITS)]


def checksum(frame: bytes) -> int:
    """The CRC-4: the frame's bits in the order sent, with those of the checksum cleared, modulo x⁴ + x + 1."""
    remainder = 0
    for byte in (*frame[:-1], frame[-1] & _COUNTER_MASK):
        remainder = _REMAINDERS[(remainder << 8) | byte]
    return remainder


class BitalinoDecoder(CountedFrames):
    """Decodes rows with the counts of the enabled inputs. A run of 16 lost frames does not show in the counter."""

    counter_period = COUNTER_PERIOD
    frames_to_lock = 4  # misaligned bytes pass the checksum one time in 16

    def __init__(self, input_count: int) -> None:
        super().__init__()
        self.frame_bytes = FRAME_BYTES[input_count]
        self._slot_shifts = np.array(SLOT_SHIFTS[:input_count])
        self._slot_masks = 2 ** np.array(SLOT_BITS[:input_count]) - 1

    def counter(self, frame: bytes) -> int | None:
        """The frame's counter, or None if its checksum is wrong."""
        last_byte = frame[-1]
        if checksum(frame) != last_byte & _CHECKSUM_MASK:
            return None
        return last_byte >> COUNTER_SHIFT

    def values(self, frames: np.ndarray) -> np.ndarray:
        """The counts, as (frames, inputs), of frames given as (frames, bytes)."""
        unsent_bytes = LONGEST_FRAME_BYTES - self.frame_bytes
        words = np.pad(frames, ((0, 0), (unsent_bytes, 0))).view("<i8")  # (frames, 1)
        counts = (words >> self._slot_shifts) & self._slot_masks
        return counts.astype(float)
