import numpy as np
import pytest

from acquire.events import Chunk, Opened
from drivers.serial.cyton import Cyton
from drivers.serial.decoders.base import Decoded
from drivers.serial.stamper import Stamper
from drivers.serial.text import TextDevice
from tests.drivers.emulation import options


def batch(first_tick, restarted=False):
    """Ten packets of a Cyton, without acceleration."""
    return Decoded(np.arange(first_tick, first_tick + 10), np.full((10, 11), np.nan), restarted)


def stamps_of(events):
    return np.concatenate([event.stamps for event in events if isinstance(event, Chunk)])


def test_a_stream_opens_once_before_its_first_samples_and_one_without_samples_does_not():
    stamper = Stamper(Cyton(options()))
    events = [*stamper.push(batch(0), 5.0), *stamper.push(batch(10), 5.04), *stamper.poll(6.0)]
    assert [type(event) for event in events] == [Opened, Chunk, Chunk]
    assert [stream.name for stream in stamper.streams] == ["cyton"]
    assert stamps_of(events) == pytest.approx(4.964 + 0.004 * np.arange(20))


def test_after_a_restart_the_same_stream_goes_on_at_the_time_of_arrival():
    stamper = Stamper(Cyton(options()))
    events = [*stamper.push(batch(500), 5.0), *stamper.push(batch(0, restarted=True), 5.1), *stamper.flush()]
    assert [type(event) for event in events] == [Opened, Chunk, Chunk]
    assert stamps_of(events)[[9, 19]] == pytest.approx([5.0, 5.1])


def test_samples_wait_until_the_rate_has_been_measured_and_no_longer():
    stamper = Stamper(TextDevice(options()))
    early = [event for n in range(16) for event in stamper.push(batch(10 * n), 0.1 * n)]
    assert early == []
    assert len(stamps_of(stamper.push(batch(160), 1.601))) == 170
    assert len(stamps_of(stamper.push(batch(170), 1.7))) == 10
    assert stamper.streams[0].rate_hz == 100


@pytest.mark.parametrize(("option", "event_count"), [("", 0), ("rate=100", 2)])
def test_samples_too_few_to_show_their_rate_are_kept_only_if_it_was_declared(option, event_count):
    stamper = Stamper(TextDevice(options(option)))
    assert len([*stamper.push(batch(0), 1.0), *stamper.flush()]) == event_count
