import numpy as np
import pytest

from drivers.serial.decoders.bitalino import BitalinoDecoder
from drivers.simulate.emulators.bitalino import BitalinoEmulator
from tests.drivers.emulation import emitted, still_body

WORKED_FRAMES = {
    1: "90 89 56",
    2: "2C 91 89 5C",
    3: "00 80 2C 91 89 56",
    4: "F0 3F 80 2C 91 89 56",
    5: "80 F9 3F 80 2C 91 89 5A",
    6: "99 F9 3F 80 2C 91 89 5C",
}


@pytest.mark.parametrize("inputs", WORKED_FRAMES)
def test_the_worked_frames(inputs):
    decoder = BitalinoDecoder(inputs)
    frame = bytes.fromhex(WORKED_FRAMES[inputs])
    assert decoder.counter(frame) == 5
    assert list(decoder.values(np.frombuffer(frame, np.uint8)[None])[0]) == [612, 300, 512, 1023, 38, 25][:inputs]


def test_any_one_flipped_bit_fails_the_checksum():
    word = int(WORKED_FRAMES[6].replace(" ", ""), 16)
    damaged = [(word ^ (1 << bit)).to_bytes(8, "big") for bit in range(64)]
    assert {BitalinoDecoder(6).counter(frame) for frame in damaged} == {None}


def test_four_frames_lock():
    sent = emitted(BitalinoEmulator(still_body), 4, b"\x05")
    decoder = BitalinoDecoder(1)
    assert decoder.feed(sent[:-1]) == []
    assert list(decoder.feed(sent[-1:])[0].ticks) == [0, 1, 2, 3]
