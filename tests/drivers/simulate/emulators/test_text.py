from drivers.simulate.emulators.text import TextEmulator
from tests.drivers.emulation import still_body


def test_a_greeting_comes_once_and_then_a_line_for_each_sample():
    emulator = TextEmulator(still_body)
    assert b"MPU6050 ready, 100 Hz\r\nmillis:0," in emulator.step(b"", 5.0)
    assert emulator.step(b"", 5.015) == b"millis:10,acc_x_g:0.2500,acc_y_g:-0.5000,acc_z_g:1.0000\r\n"
