import pytest

from drivers.serial.decoders.bitalino import BitalinoDecoder
from drivers.simulate.emulators.bitalino import BitalinoEmulator
from tests.drivers.emulation import decode, emitted, still_body


def test_an_idle_board_tells_its_version_and_status_and_takes_a_rate():
    emulator = BitalinoEmulator(still_body)
    assert emulator.step(b"\xff\x07", 0) == b"BITalino_v5.2\n"
    assert len(emulator.step(b"\x0b", 0)) == 17
    assert emulator.step(b"\x83\x01", 0) == b""
    assert emulator.rate_hz == 100


@pytest.mark.parametrize(
    ("start", "counts"), [(b"\xfd", [606, 324, 530, 636, 38, 28]), (b"\x45", [606, 608]), (b"\x06", [606])]
)
def test_the_enabled_inputs_fill_the_slots_in_order(start, counts):
    ticks, rows = decode(BitalinoDecoder(len(counts)), emitted(BitalinoEmulator(still_body), 20, start))
    assert list(ticks) == list(range(20))
    assert list(rows[-1]) == counts


@pytest.mark.parametrize("stop", [b"\x00", b"\xff"])
def test_a_streaming_board_obeys_only_a_stop(stop):
    emulator = BitalinoEmulator(still_body)
    assert len(emulator.step(b"\x05\x07\x43", 0)) == 3
    assert emulator.rate_hz == 1000
    assert emulator.step(stop, 1) == b""
