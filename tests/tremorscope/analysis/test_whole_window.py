import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.events import Chunk
from drivers.arrays import from_arrays
from realtime.engine import Engine
from realtime.readout.result import read_result
from realtime.settings import Settings
from tests.support import sine
from tremorscope.analysis.whole_window import whole_window


@pytest.fixture(scope="module")
def two_tremors():
    """4 Hz for 20 s, and then 9 Hz for 20 s."""
    times = np.arange(4000) / 100
    tremor = np.where(times < 20, sine(times, 4), sine(times, 9))
    return from_arrays({"acc": tremor + np.random.default_rng(0).normal(0, 0.1, len(times))}, 100)


@pytest.mark.parametrize(("start_s", "stop_s", "frequency_hz"), [(0, 10, 4), (9, 19, 4), (21, 31, 9), (30, 40, 9)])
def test_only_the_stretch_is_analysed(two_tremors, start_s, stop_s, frequency_hz):
    result = read_result(whole_window(two_tremors, Settings(), start_s, stop_s))
    assert (result.start_s, result.stop_s) == (start_s, stop_s)
    assert result.sensors["acc"].frequency_hz == pytest.approx(frequency_hz, abs=0.05)
    assert result.sensors["acc"].rms == pytest.approx(0.5**0.5, rel=0.03)


def test_the_whole_recording_is_one_window_however_short_the_live_one(two_tremors):
    result = read_result(whole_window(two_tremors, Settings(window_s=5)))
    assert (result.start_s, result.stop_s) == (0, 40)
    assert [stream.state for stream in result.streams.values()] == ["ended"]


def test_four_seconds_on_either_side_of_the_stretch_are_read_and_little_more(two_tremors, monkeypatch):
    chunks = []
    feed = Engine.feed

    def feed_and_note(engine, event):
        if isinstance(event, Chunk):
            chunks.append(event)
        return feed(engine, event)

    monkeypatch.setattr(Engine, "feed", feed_and_note)
    whole_window(two_tremors, Settings(), 7, 12.5)
    assert chunks[0].start_s == pytest.approx(3)
    assert 16.5 < chunks[-1].stop_s < 25


def test_the_recording_is_checked_first(two_tremors):
    with pytest.raises(TremorscopeError, match="The sensors are: acc"):
        whole_window(two_tremors, Settings(pairs=[("acc", "emg")]))
