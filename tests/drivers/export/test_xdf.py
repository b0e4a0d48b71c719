import numpy as np
import pytest
import pyxdf

from acquire.errors import TremorscopeError
from drivers.export import write_recording
from tests.drivers.export.recordings import Stamped, marker
from tests.support import stream


def test_pyxdf_reads_the_samples_the_markers_and_the_header(tmp_path):
    recording = Stamped(
        (stream("s", 10, "a"), np.arange(700) / 10, np.arange(700)),
        markers=[marker(2, "cough"), marker(1, "rest", 3)],
        about={"pseudonym": "P1", "other": "dropped"},
        settings={"window_s": 5},
        simulated=True,
    )
    path = tmp_path / "a.xdf"
    assert write_recording(recording, path) == []
    (samples, markers), header = pyxdf.load_xdf(path, synchronize_clocks=False, dejitter_timestamps=False)
    assert list(samples["time_series"][:, 0]) == list(range(700))
    assert markers["time_series"] == [["rest"], ["cough"], ["end rest"]]
    assert list(markers["time_stamps"]) == [1, 2, 4]
    assert all(text in str(header) for text in ("P1", "'simulated': ['true']", '{"window_s": 5}'))
    assert "dropped" not in str(header)
    boundary = bytes.fromhex("43 A5 46 DC CB F5 41 0F B3 0E D5 46 73 83 CB E4")
    assert path.read_bytes().count(boundary) == 2


def test_an_unknown_extension_is_refused_with_the_known_ones(tmp_path):
    with pytest.raises(TremorscopeError, match=r"\.xdf, \.edf, \.bdf, \.csv"):
        write_recording(Stamped(), tmp_path / "a.txt")
