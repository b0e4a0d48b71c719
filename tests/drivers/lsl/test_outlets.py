import numpy as np
import pytest

from acquire.events import Chunk, Jump, Marker, Opened, Stream
from acquire.recordings.conditions import TRIGGERS
from acquire.source import host_clock
from drivers.lsl.outlets import Outlets, StreamServer
from tests.support import stream


def chunk_ending_at(time_s):
    return Chunk(stream("s", 1, "a"), np.array([0.0, time_s]), np.zeros((2, 1)))


def test_an_outlet_describes_its_stream(lsl):
    outlet = Outlets().open(stream("imu", 100, "acc (g)", "emg (mV)", type="Mixed", dtype="int16"))
    info = outlet.get_info()
    assert (info.name(), info.type(), info.source_id()) == ("imu", "Mixed", "tremorscope-replay-imu")
    assert (info.nominal_srate(), info.channel_format()) == (100, lsl.cf_int16)
    assert info.get_channel_labels() == ["acc (g)", "emg (mV)"]
    assert (info.get_channel_types(), info.get_channel_units()) == (["ACC", "EMG"], ["g", "mV"])


def test_markers_are_one_irregular_channel_of_text(lsl):
    outlet = Outlets().open(Stream("notes", 500.0, source_id="own"))
    info = outlet.get_info()
    assert (info.channel_count(), info.nominal_srate(), info.channel_format()) == (1, 0, lsl.cf_string)
    assert info.source_id() == "own"


def test_a_replays_first_chunk_ends_now_and_so_does_the_first_after_a_jump(lsl):
    outlets = Outlets()
    for first_s in (1000.0, 50.0):
        before_s = lsl.local_clock()
        outlets.follow(chunk_ending_at(first_s))
        after_s = lsl.local_clock()
        outlets.follow(chunk_ending_at(first_s + 100))
        assert before_s <= first_s + outlets.shift_s(0.0) <= after_s
        outlets.follow(Jump(0.0))


def test_live_stamps_keep_their_moment_whatever_passes(lsl):
    outlets = Outlets(on_host_clock=True)
    outlets.follow(Jump(0.0))
    outlets.follow(chunk_ending_at(-1000.0))
    assert host_clock() + outlets.shift_s(0.0) == pytest.approx(lsl.local_clock(), abs=10)


def test_recorded_pulses_are_never_served(lsl):
    serve = StreamServer(Outlets())
    for event in (Opened(TRIGGERS), Marker(TRIGGERS, 1.0, "pulse"), Opened(stream("served", 100, "acc"))):
        serve(event)
    names = {info.name() for info in lsl.resolve_streams(1.0)}
    assert "served" in names
    assert TRIGGERS.name not in names
