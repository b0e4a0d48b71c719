import numpy as np

from drivers.simulate.emulators.witmotion import WitEmulator
from tests.drivers.emulation import still_body

UNLOCK = bytes.fromhex("FF AA 69 88 B5")
SETTINGS = bytes.fromhex("FF AA 02 07 00  FF AA 03 0B 00  FF AA 04 06 00  FF AA 00 00 00")


def settings_of(emulator):
    return emulator.content, emulator.rate_hz, emulator.baud, emulator.saved


def test_a_factory_sensor_takes_settings_only_once_it_is_unlocked():
    emulator = WitEmulator(still_body, factory=True)
    assert emulator.step(SETTINGS, 0)[1::11] == b"\x51\x52\x53\x54"
    assert settings_of(emulator) == (0x1E, 10, 9600, False)
    emulator.step(UNLOCK + SETTINGS, 0)
    assert settings_of(emulator) == (0x07, 200, 115200, True)


def test_the_frames_of_one_sample():
    emulator = WitEmulator(still_body)
    emulator.content = 0x07
    time_frame = "55 50 00 01 01 01 02 03 FA 00 A7"
    acc_frame = "55 51 00 02 00 FC 00 08 C4 09 79"
    gyro_frame = "55 52 00 08 00 F0 00 20 C4 09 8C"
    assert emulator.step(b"", 3723.25) == bytes.fromhex(time_frame + acc_frame + gyro_frame)


def test_motion_beyond_the_range_saturates():
    emulator = WitEmulator(lambda kind, times: np.array([[1e6, -1e6, 0]]))
    assert emulator.step(b"", 0)[2:8] == bytes.fromhex("FF 7F 00 80 00 00")
