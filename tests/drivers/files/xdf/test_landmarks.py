import numpy as np
import pytest
import pyxdf

from acquire.events import Adjust, Chunk, Marker, Opened
from acquire.recordings.base import MARKERS
from acquire.xdf.encoder import XdfEncoder, boundary, file_header
from acquire.xdf.event_log import LOG, to_line
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from tests.support import samples_of, stream

STREAMS = (stream("emg", 1000, "a", "b", "c"), stream("imu", 100, "acc"))


def write(path, header):
    """Two minutes in chunks of 50 ms, whose clock offset steps every ten seconds."""
    rng = np.random.default_rng(0)
    encoder = XdfEncoder()
    with path.open("wb") as file:
        file.write(file_header(header))
        for number in range(2400):
            for each in STREAMS:
                count = round(each.rate_hz / 20)
                stamps = (number * count + np.arange(count)) / each.rate_hz
                file.write(
                    encoder.samples(Chunk(each, stamps, rng.random((count, len(each.channels))), number // 200 * 1e-4))
                )
            if number == 200:
                file.write(encoder.marker(Marker(MARKERS, 10.0, "rest")) + boundary())
                file.write(encoder.marker(Marker(LOG, 10.0, to_line(Adjust({"window_s": 5}, reset=True), {}))))
        file.write(encoder.footers())
    return open_file(path, ReadOptions())


@pytest.mark.parametrize("header", [{"order": "arrival"}, {}], ids=["as recorded", "exported"])
def test_reading_begins_shortly_before_the_moment_with_the_same_samples(tmp_path, header):
    recording = write(tmp_path / "a.xdf", header)
    by_pyxdf, _ = pyxdf.load_xdf(tmp_path / "a.xdf", synchronize_clocks=False, dejitter_timestamps=False)
    for (each, whole), reference in zip(samples_of(recording).items(), by_pyxdf, strict=False):
        assert np.array_equal(whole.values, reference["time_series"])
        late = list(recording.tracks(100.0)[each])
        times_s = np.concatenate([chunk.stamps + chunk.offset_s for chunk in late])
        assert 60 < times_s[0] <= 100
        assert np.array_equal(times_s, whole.times_s[-len(times_s) :])
        assert np.array_equal(np.concatenate([chunk.data for chunk in late]), whole.values[-len(times_s) :])


def test_a_late_start_still_has_the_openings_markers_settings_and_live_offsets(tmp_path):
    recording = write(tmp_path / "a.xdf", {"order": "arrival"})
    recording.follows_adjustments = True
    events = list(recording.events(100.0))
    assert [type(event) for event in events[:5]] == [Opened, Opened, Opened, Marker, Adjust]
    assert events[4] == Adjust({"window_s": 5}, reset=False)
    assert (events[5].start_s, events[5].offset_s) == (pytest.approx(100, abs=0.002), pytest.approx(1e-3, abs=1.1e-4))
    times_s = samples_of(recording)[recording.streams[1]].times_s
    assert times_s == pytest.approx(np.arange(12_000) / 100 + np.arange(12_000) // 1000 * 1e-4, abs=1e-9)
