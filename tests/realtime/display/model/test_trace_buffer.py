import numpy as np
import pytest

from acquire.events import Chunk, Jump, Marker
from realtime.display.model.frame import ShownSensor
from realtime.display.model.trace_buffer import TraceBuffer
from tests.support import stream

SOURCE = stream("imu", 100, "acc_x", "acc_y")
SHOWN = ShownSensor(
    sensor=None, colour=None, spectrum=None, stream=SOURCE, weights={1: 2.0}, trend=None, band_rms_now=None
)


def holding(stamps, values):
    buffer = TraceBuffer()
    buffer(Chunk(SOURCE, stamps, np.column_stack([np.zeros(len(values)), values])))
    return buffer


def test_a_trace_is_the_last_five_seconds_of_the_weighted_columns():
    buffer = holding(np.arange(800) / 100, np.arange(800.0))
    times_s, values = buffer.trace(SHOWN, centred=False)
    assert (times_s[0], times_s[-1]) == pytest.approx((-5, 0), abs=0.011)
    np.testing.assert_allclose(values, 2 * (799 + 100 * times_s))
    assert buffer.trace(SHOWN)[1].mean() == pytest.approx(0, abs=1e-9)


def test_a_gap_and_an_impossible_value_break_the_trace():
    values = np.ones(200)
    values[20] = 1e30
    _, trace = holding(np.r_[0:100, 300:400] / 100, values).trace(SHOWN)
    assert np.flatnonzero(np.isnan(trace)).tolist() == [20, 100]


def test_bunched_stamps_are_spread_evenly():
    times_s, _ = holding(np.repeat(np.arange(20) / 10, 10), np.ones(200)).trace(SHOWN)
    assert np.ptp(np.diff(times_s)) < 1e-9


def test_only_markers_within_the_span_are_shown():
    buffer = holding(np.arange(1001) / 100, np.ones(1001))
    for time_s in (4, 8, 11):
        buffer(Marker(SOURCE, time_s, f"at {time_s}"))
    assert buffer.markers() == [(-2, "at 8")]


def test_a_seek_empties_the_buffer_but_not_its_snapshot():
    buffer = holding(np.arange(100) / 100, np.ones(100))
    frozen = buffer.snapshot()
    buffer(Jump(50.0))
    assert len(buffer.trace(SHOWN)[0]) == 0
    assert len(frozen.trace(SHOWN)[0]) == 100
