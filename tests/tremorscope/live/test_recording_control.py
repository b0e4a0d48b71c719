import json

import numpy as np
import pytest
import pyxdf

import tremorscope
from tests.tremorscope.live.sessions import replaying, tremor
from tremorscope import Settings, TremorscopeError
from tremorscope.live.recording_control import RecordingControl


def test_a_recording_holds_every_sample_the_markers_and_the_settings(tmp_path):
    samples, path, said = tremor(4), tmp_path / "a.xdf", []
    session = replaying({"acc": samples}, Settings(window_s=12))
    control = RecordingControl(session, said.append)
    control.start(path, pseudonym="P1")
    list(session.results())
    control.mark("earlier", at_s=1.5)
    control.mark("now")
    control.stop()

    streams, header = pyxdf.load_xdf(path)
    (acc,) = [stream for stream in streams if float(stream["info"]["nominal_srate"][0]) == 100]
    np.testing.assert_allclose(acc["time_series"][:, 0], samples, atol=1e-6)
    assert json.dumps({"window_s": 12})[1:-1] in str(header)
    assert "P1" in str(header)
    markers = tremorscope.info(path)["markers"]
    assert [(marker["text"], marker["time_s"]) for marker in markers] == [("earlier", 1.5), ("now", 3.99)]
    assert said == [f"Recorded 4.0 s to {path}."]
    assert control.recorder is None


def test_a_recording_that_starts_in_mid_session_knows_the_open_streams(tmp_path):
    session = replaying({"acc": tremor(120)}, Settings(hop_s=2))
    control = RecordingControl(session)
    for result in session.results():
        if result.stop_s == 4:
            control.start(tmp_path / "a.xdf")
    control.stop()
    (stream,) = [stream for stream in tremorscope.info(tmp_path / "a.xdf")["streams"] if stream["channels"]]
    assert 0 < stream["samples"] < 12_000


def test_a_recording_of_nothing_leaves_its_name_free(tmp_path):
    said = []
    control = RecordingControl(replaying({"acc": tremor(4)}), said.append)
    control.start(tmp_path / "a.xdf")
    control.stop()
    assert not list(tmp_path.iterdir())
    assert not said


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(TremorscopeError, match=r"must end in \.xdf"):
        RecordingControl(replaying({"acc": tremor(4)})).start(tmp_path / "a.edf")
