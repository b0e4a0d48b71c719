import numpy as np
import pytest

from acquire.timing.device_clock import Stamped
from drivers.serial.bitalino import Bitalino, rate_command, start_command, stop_command
from tests.drivers.emulation import options


def chunk_of(option_text, counts):
    (chunk,) = Bitalino(options(option_text)).chunks(Stamped(np.zeros(1), np.array([counts], float), np.zeros(1)))
    return chunk


def test_the_commands_are_the_vendors():
    assert b"".join(rate_command(rate_hz) for rate_hz in (1, 10, 100, 1000)) == b"\x03\x43\x83\xc3"
    assert start_command([1]) == b"\x05"
    assert start_command([1, 2, 3, 4]) == b"\x3d"
    assert start_command([1, 2, 3, 4, 5, 6]) == b"\xfd"


@pytest.mark.parametrize(
    ("reply", "command"),
    [(b"BITalinoV4.1\n", b"\x00"), (b"BITalino_v4.2\n", b"\xff"), (b"BITalino_v5.1\n", b"\xff"), (b"", b"\xff")],
)
def test_only_old_firmware_is_stopped_with_zero(reply, command):
    assert stop_command(reply) == command


def test_by_default_the_inputs_are_those_of_the_board_kit():
    chunk = chunk_of("", [612, 608])
    assert [(channel.name, channel.unit) for channel in chunk.stream.channels] == [("emg", "uV"), ("acc", "g")]
    assert chunk.stream.rate_hz == 1000
    assert chunk.data[0] == pytest.approx([319.39, 1], abs=0.01)


def test_like_inputs_get_axes_or_numbers_and_the_last_two_slots_have_six_bits():
    chunk = chunk_of("a1=emg,a2=emg,a3=acc,a4=acc,a5=acc,a6=knob", [512, 512, 400, 608, 38, 25])
    assert [channel.name for channel in chunk.stream.channels] == [
        "emg_a1",
        "emg_a2",
        "acc_x",
        "acc_y",
        "acc_z",
        "knob",
    ]
    assert list(chunk.data[0]) == [0, 0, -1, 1, 1, 25]


def test_the_users_calibration_is_applied():
    chunk = chunk_of("a1=eeg,a2=acc,eeg_gain=33000,acc_min=300,acc_max=700", [0, 600])
    assert list(chunk.data[0]) == [-50, 0.5]


@pytest.mark.parametrize(("more", "notices"), [("", 0), (",a5=knob", 0), (",a5=acc", 1)])
def test_a_sensor_in_a_coarse_slot_gets_a_warning(more, notices):
    device = Bitalino(options("a1=emg,a2=emg,a3=emg,a4=emg" + more))
    device.clock([])
    assert len(device.notices) == notices
