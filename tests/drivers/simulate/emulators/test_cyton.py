import numpy as np
import pytest

from drivers.serial.decoders.cyton import CytonDecoder
from drivers.simulate.emulators.cyton import CytonEmulator
from tests.drivers.emulation import decode, emitted, known_tremor, still_body


def rows_after(commands, daisy=False):
    emulator = CytonEmulator(still_body, daisy=daisy)
    emulator.step(commands, 0)
    _, rows = decode(CytonDecoder(), emitted(emulator, 1000, b"b"))
    return rows


@pytest.mark.parametrize(
    ("daisy", "commands", "replies"),
    [
        (False, b"cC", b"no daisy to attach!8$$$"),
        (True, b"ccC", b"daisy removed$$$16$$$"),
        (False, b"xQ060110X", b"Success: Channel set for 9$$$"),
        (False, b"x1070110Xx1060110Yx9060110X", b"Failure: 9th char not X$$$" * 3),
        (False, b"/0~6", b"Success: default$$$Success: Sample rate is 250Hz$$$"),
        (False, b"bds", b""),
        (False, b"z1d1Z", b""),
    ],
)
def test_the_replies(daisy, commands, replies):
    assert CytonEmulator(still_body, daisy=daisy).step(commands, 0) == replies


@pytest.mark.parametrize("daisy", [False, True])
def test_a_soft_reset_stops_the_board_and_its_banner_tells_of_a_daisy(daisy):
    banner = CytonEmulator(still_body, daisy=daisy).step(b"bv", 0)
    assert banner.endswith(b"Firmware: v3.1.2\n$$$")
    assert (b"Daisy" in banner) is daisy


def test_channels_show_eeg_until_they_are_bipolar_and_follow_their_gain():
    assert rows_after(b"x1060000Xx2050110X")[:, :3].mean(axis=0) == pytest.approx([300, 510, 2010], abs=0.1)
    assert rows_after(b"x1060000Xd")[:, 0].mean() == pytest.approx(10, abs=0.1)
    assert rows_after(b"x1060000Xv")[:, 0].mean() == pytest.approx(10, abs=0.1)


def test_the_daisy_has_the_even_packets_unless_it_is_detached():
    assert rows_after(b"", daisy=True)[:4, 0] == pytest.approx([8010, 10, 8010, 10], abs=2)
    assert rows_after(b"c", daisy=True)[:4, 0] == pytest.approx([10, 10, 10, 10], abs=2)


def test_about_every_tenth_packet_has_acceleration():
    acceleration = rows_after(b"")[:, 8:]
    (with_reading,) = np.nonzero(~np.isnan(acceleration[:, 0]))
    assert set(np.diff(with_reading)) == {9, 10}
    assert acceleration[with_reading[0]] == pytest.approx([0.25, -0.5, 1])


def test_setting_the_rate_attaches_a_detached_daisy_again():
    emulator = CytonEmulator(known_tremor(), daisy=True)
    assert emulator.step(b"c~6c", 0.0).count(b"daisy removed") == 2
