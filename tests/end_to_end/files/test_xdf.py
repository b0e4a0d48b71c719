import numpy as np
import pytest
import pyxdf

from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from tests.support import samples_of


@pytest.mark.parametrize("name", ["minimal", "clock_resets", "empty_streams"])
def test_values_times_and_markers_equal_pyxdf(data, name):
    path = data / "xdf" / f"{name}.xdf"
    recording = open_file(path, ReadOptions())
    ours = {source.name: track for source, track in samples_of(recording).items()}
    for theirs in pyxdf.load_xdf(path, dejitter_timestamps=False)[0]:
        name, stamps = theirs["info"]["name"][0], theirs["time_stamps"]
        if name in ours:
            np.testing.assert_array_equal(ours[name][1], theirs["time_series"])
            np.testing.assert_allclose(ours[name][0], stamps, atol=1e-3)
        else:
            markers = [marker for marker in recording.markers if marker.stream.name == name]
            assert [marker.text for marker in markers] == [str(row[0]) for row in theirs["time_series"]]
            np.testing.assert_allclose([marker.start_s for marker in markers], stamps, atol=1e-3)
