import numpy as np

from realtime.readout.streams import read_stream
from realtime.results import StreamResult
from realtime.settings import Settings
from tests.realtime.inputs import noise, window_of_tracks
from tests.support import interleave, run_engine, stream


def test_a_stream_reports_its_counts_its_measured_rate_and_its_faulty_channels():
    stamps = np.delete(np.arange(1000) / 100.12345, [500, 501])
    data = noise(0, (998, 2))
    data[100, 1] = np.nan
    window = window_of_tracks([(stream("s", 100, "a", "b"), stamps, data)])
    faults = {"a": ("dropouts",), "b": ("nan", "dropouts")}
    expected = StreamResult(state="ended", samples=998, lost=2, rate_hz=100.123, faults=faults)
    assert read_stream(window, window.layout.pipelines["s"]) == expected


def test_a_stream_counts_as_live_until_the_window_reaches_its_end():
    tracks = [(stream("s", 100, "acc"), np.arange(400) / 100, noise(0, 400))]
    results = run_engine(interleave(tracks, []), Settings(hop_s=0.125))
    assert [result.streams["s"].state for result in results[-3:]] == ["live", "live", "ended"]
    assert results[-1].streams["s"].faults == {}
