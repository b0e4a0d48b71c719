import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.timing.device_clock import Stamped
from drivers.serial.cyton import Cyton
from tests.drivers.emulation import options

OLD_BOARD = b"OpenBCI V3 8-16 channel\n$$$"
BOARD = b"OpenBCI V3 8-16 channel\nFirmware: v3.1.2\n$$$"
WITH_DAISY = b"OpenBCI V3 8-16 channel\nOn Daisy ADS1299 Device ID: 0x3E\n$$$"


@pytest.mark.parametrize(
    ("option_text", "banner", "commands"),
    [
        ("", OLD_BOARD, b"d"),
        ("", BOARD, b"/0 ~6 d"),
        ("", WITH_DAISY, b"d"),
        ("daisy=false", WITH_DAISY, b"c d"),
        ("emg=1+8", WITH_DAISY, b"c d x1060000X x8060000X"),
        ("emg=2", OLD_BOARD, b"d x2060000X"),
    ],
)
def test_the_commands_follow_from_the_options_and_the_banner(option_text, banner, commands):
    assert Cyton(options(option_text)).plan_setup(banner, "COM3") == commands.split()


def test_another_gain_is_set_on_all_sixteen_channels():
    commands = Cyton(options("gain=8")).plan_setup(WITH_DAISY, "COM3")
    assert commands[1:] == [b"x%c040110X" % key for key in b"12345678QWERTYUI"]


def test_a_daisy_that_is_missing_or_too_slow_for_emg_is_refused():
    with pytest.raises(TremorscopeError, match="on COM3 has no Daisy"):
        Cyton(options("daisy")).plan_setup(BOARD, "COM3")
    with pytest.raises(TremorscopeError, match="raw EMG needs 200"):
        Cyton(options("daisy,emg=16"))


def chunks_of(option_text, banner):
    """Of five packets whose electrodes read the packet's number, and of which the fourth has acceleration."""
    device = Cyton(options(option_text))
    device.plan_setup(banner, "COM3")
    device.clock([])
    ticks = np.arange(5)
    rows = np.column_stack([ticks] * 8 + [np.full(5, np.nan)] * 3)
    rows[3, 8:] = [0, 0.5, 1]
    return list(device.chunks(Stamped(ticks, rows, 0.004 * ticks)))


def test_a_board_alone_gives_every_packet_and_acceleration_where_it_is_new():
    board, acceleration = chunks_of("emg=2-3,labels=C3+wrist", BOARD)
    named = [(channel.name, channel.kind) for channel in board.stream.channels[:4]]
    assert named == [("C3", "eeg"), ("wrist", "emg"), ("emg3", "emg"), ("eeg4", "eeg")]
    assert (board.stream.rate_hz, board.data.shape) == (250, (5, 8))
    assert (acceleration.stream.rate_hz, list(acceleration.stamps)) == (25, [0.012])
    assert acceleration.data.tolist() == [[0, 0.5, 1]]


def test_odd_packets_are_the_boards_and_even_ones_after_the_first_the_daisys():
    board, daisy, _ = chunks_of("", WITH_DAISY)
    assert (list(board.data[:, 0]), list(daisy.data[:, 0])) == ([1, 3], [2, 4])
    assert [*board.stamps, *daisy.stamps] == pytest.approx([0.002, 0.010, 0.006, 0.014])
    assert (daisy.stream.rate_hz, daisy.stream.channels[0].name) == (125, "eeg9")
