import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.timing.device_clock import Stamped
from drivers.serial.text import TextDevice
from tests.drivers.emulation import arrivals, options

PLAIN = b"\n" + b"1,2\n" * 8
TIMED = b"\n" + b"".join(b"millis:%d acc:1\n" % (10 * n) for n in range(8))


def connect(device, lines, first_arrivals):
    device.start(port=None).feed(lines)
    device.clock(first_arrivals)
    (chunk,) = device.chunks(Stamped(np.zeros(1), np.zeros((1, 1)), np.zeros(1)))
    return chunk.stream


@pytest.mark.parametrize(("step", "period_s"), [(10, 0.0102), (10_000, 0.0098), (0.01, 0.0102)])
def test_a_time_column_in_any_unit_gives_the_exact_rate(step, period_s):
    device = TextDevice(options())
    stream = connect(device, TIMED, arrivals(step * np.arange(99), period_s))
    assert (stream.rate_hz, stream.uneven, device.notices) == (100, True, [])


def test_a_time_column_in_no_known_unit_is_measured():
    stream = connect(TextDevice(options()), TIMED, arrivals(10 * np.arange(99), 0.0103))
    assert stream.rate_hz == 97.09


def test_plain_lines_are_timed_by_arrival_and_say_so():
    device = TextDevice(options())
    stream = connect(device, PLAIN, arrivals(range(999), 0.00101))
    assert (stream.rate_hz, stream.uneven) == (990.1, False)
    assert [channel.name for channel in stream.channels] == ["ch1", "ch2"]
    assert "when its lines arrive: 990.1 Hz" in device.notices[0]


@pytest.mark.parametrize("period_s", [0.0, 0.0101, 0.02])
def test_a_declared_rate_stands_without_a_notice(period_s):
    device = TextDevice(options("rate=100"))
    assert connect(device, PLAIN, arrivals(range(99), period_s)).rate_hz == 100
    assert device.notices == []


def test_one_lump_without_a_declared_rate_is_refused():
    with pytest.raises(TremorscopeError, match="came in one lump"):
        connect(TextDevice(options()), PLAIN, arrivals(range(99), 0.0))


@pytest.mark.parametrize(("step_ms", "uneven"), [(4, True), (3, False)])
def test_printed_times_are_the_sampling_times_up_to_250_hz(step_ms, uneven):
    stream = connect(TextDevice(options()), TIMED, arrivals(step_ms * np.arange(300), step_ms / 1000))
    assert stream.uneven is uneven


def test_a_later_connection_that_missed_the_header_continues_the_stream():
    device = TextDevice(options())
    first = connect(device, b"emg,acc" + PLAIN, arrivals(range(99), 0.01))
    assert connect(device, PLAIN, arrivals(range(99), 0.01)) is first
    assert connect(device, b"\n" + b"a:1 b:1 c:1\n" * 8, arrivals(range(99), 0.01)) is not first
