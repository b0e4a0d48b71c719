import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.timing.device_clock import Stamped
from drivers.serial.witmotion import WitMotion
from drivers.simulate.emulators.witmotion import WitEmulator
from tests.drivers.emulation import arrivals, emitted, options, still_body


def connect(first_arrivals, option_text="", content=0b0110):
    """The stream and the notices of a sensor that sends this content."""
    emulator = WitEmulator(still_body)
    emulator.content = content
    device = WitMotion(options(option_text))
    device.start(port=None).feed(emitted(emulator, 5))
    device.clock(first_arrivals)
    (chunk,) = device.chunks(Stamped(np.zeros(1), np.zeros((1, 6)), np.zeros(1)))
    return chunk.stream, device.notices


@pytest.mark.parametrize(("arriving_hz", "rate_hz"), [(102, 100), (196, 200), (103, 103), (61.23, 61.2)])
def test_a_rate_close_to_one_that_can_be_set_is_that_one(arriving_hz, rate_hz):
    stream, _ = connect(arrivals(range(200), 1 / arriving_hz))
    assert stream.rate_hz == rate_hz


def test_the_sensors_own_clock_outranks_the_arrivals():
    stream, _ = connect(arrivals(range(0, 800, 8), 0.02), content=0b0111)
    assert stream.rate_hz == 125


def test_a_rate_too_low_for_tremor_gets_a_warning():
    _, notices = connect(arrivals(range(99), 1 / 44))
    assert "only 44 Hz, too slow a rate for tremor: anything above 22 Hz" in notices[0]
    _, notices = connect(arrivals(range(99), 1 / 46))
    assert notices == []


def test_one_lump_needs_a_declared_rate():
    lump = arrivals(range(50), 0.0)
    stream, _ = connect(lump, "rate=50")
    assert stream.rate_hz == 50
    with pytest.raises(TremorscopeError, match="came in one lump"):
        connect(lump)


@pytest.mark.parametrize(("content", "kind", "unit"), [(0b1010, "acc", "g"), (0b1100, "gyro", "deg/s")])
def test_the_channels_are_the_motion_that_is_sent(content, kind, unit):
    stream, _ = connect(arrivals(range(99), 0.01), content=content)
    assert [(channel.name, channel.unit) for channel in stream.channels] == [(f"{kind}_{x}", unit) for x in "xyz"]
