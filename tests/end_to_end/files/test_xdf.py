import numpy as np
import pytest
import pyxdf

from tests.drivers.files.reading import opened, tracks_of


@pytest.mark.parametrize("name", ["minimal", "clock_resets", "empty_streams"])
def test_values_times_and_markers_equal_pyxdf(data, name):
    path = data / "xdf" / f"{name}.xdf"
    recording = opened(path)
    ours = {track.stream.name: track for track in tracks_of(recording)}
    their_streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    for theirs in their_streams:
        stream_name = theirs["info"]["name"][0]
        stamps = theirs["time_stamps"]
        if stream_name in ours:
            np.testing.assert_array_equal(ours[stream_name].values, theirs["time_series"])
            np.testing.assert_allclose(ours[stream_name].times, stamps, atol=1e-3)
        else:
            markers = [marker for marker in recording.markers if marker.stream.name == stream_name]
            assert [marker.text for marker in markers] == [str(row[0]) for row in theirs["time_series"]]
            np.testing.assert_allclose([marker.start_s for marker in markers], stamps, atol=1e-3)
