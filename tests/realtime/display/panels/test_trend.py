import numpy as np
import pytest

from acquire.events import Jump, Marker
from acquire.recordings.base import MARKERS
from realtime.display.model.shapes import Polyline
from realtime.display.model.trend import TrendLog
from realtime.display.panels.trend import draw_trend
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts
from tests.results import result, trembling
from tremorscope import NowResult

TREMOR = NowResult(tremor=True, frequency_hz=5.0, rms=0.7, displacement_mm=1.6)


def log_of(nows, step_s=1.0):
    log = TrendLog()
    for index, now in enumerate(nows):
        log.add(result({"acc": trembling(now=now)}, start_s=0, stop_s=index * step_s))
    return log


def test_no_tremor_is_a_size_of_0_and_cannot_tell_is_a_gap():
    trend = log_of([TREMOR, NowResult(tremor=False), NowResult()]).of("acc")
    np.testing.assert_array_equal(trend.time_s[-3:], [-2, -1, 0])
    np.testing.assert_array_equal(trend.displacement_mm[-3:], [1.6, 0, np.nan])
    np.testing.assert_array_equal(trend.frequency_hz[-3:], [5, np.nan, np.nan])


@pytest.mark.parametrize("step_s", [0.125, 1])
def test_three_minutes_are_kept_whatever_the_hop(step_s):
    times_s = log_of([TREMOR] * round(200 / step_s), step_s).of("acc").time_s
    assert times_s[0] == pytest.approx(-180, abs=0.3)
    assert len(times_s) <= 720


def test_a_seek_back_starts_the_trend_anew():
    log = log_of([TREMOR] * 100)
    log.hear(Marker(MARKERS, 50.0, "tap"))
    log.hear(Jump(60.0))
    log.add(result({"acc": trembling(now=TREMOR)}, start_s=58, stop_s=60))
    assert (log.of("acc").time_s.tolist(), log.markers(0.0)) == ([0], [])


def test_the_panel_has_size_and_frequency_with_the_markers_at_their_time():
    log = log_of([TREMOR] * 121)
    log.hear(Marker(MARKERS, 60.0, "load"))
    sketch = drawn(draw_trend, frame_of(("acc (m/s^2)",), trends=log))
    size, frequency, marker = shapes(sketch, Polyline)
    assert {"load", "mm", "Hz", "2", "4", "8", "0 min"} <= set(texts(sketch))
    assert size.points[-1, 1] < frequency.points[-1, 1]
    assert marker.points[0, 0] == pytest.approx(size.points[-61, 0])
