import numpy as np
import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import escape_formula, names, only_track, opened, tracks_of


def test_only_columns_of_samples_become_channels(tmp_path):
    rows = [[row, row / 10, 100 * row, "Ann", "", "go" if row == 3 else "", 0.5, 0.25] for row in range(8)]
    header = "index,time (s),time (ms),who,spare,event,acc (g),"
    recording = opened(tmp_path / "Left hand.csv", escape_formula(header, *rows))
    stream, times, values = only_track(recording)
    assert (stream.name, stream.rate_hz, names(stream)) == ("Left hand", 10, ["acc", "ch2"])
    assert stream.channels[0].side == "left"
    assert (times[-1], values[-1].tolist()) == (0.7, [0.5, 0.25])
    assert [(marker.stamp, marker.text) for marker in recording.markers] == [(0.3, "go")]


def test_the_warnings_of_parser_and_timing_reach_the_recording(tmp_path):
    rows = [[10 * row, 0.5] for row in range(8)]
    skipped, inferred = opened(tmp_path / "a.csv", escape_formula("time,acc", *rows, "The end")).warnings
    assert "1 lines of text" in skipped
    assert "read as ms" in inferred


def test_a_rate_above_the_table_times_it(tmp_path):
    recording = opened(tmp_path / "a.csv", escape_formula("fs = 40", "acc", *[[0.5]] * 8))
    assert recording.duration_s == pytest.approx(0.2)


def streams_where(tmp_path, has_emg, has_acc):
    """The streams of a table whose rows have an EMG or an accelerometer sample if these functions say so."""
    rows = [[row / 100, 0.5 if has_emg(row) else "", 0.25 if has_acc(row) else ""] for row in range(100)]
    recording = opened(tmp_path / "a.csv", escape_formula("time,emg,acc", *rows))
    return [(stream.name, names(stream), len(times)) for stream, times, _ in tracks_of(recording)]


def test_a_slower_sensor_gets_a_stream_of_its_own(tmp_path):
    streams = streams_where(tmp_path, lambda row: True, lambda row: row % 3 > 0)
    assert streams == [("a_1", ["emg"], 100), ("a_2", ["acc"], 66)]


def test_a_faster_sensor_leaves_the_slower_ones_rows_out(tmp_path):
    streams = streams_where(tmp_path, lambda row: row % 20 > 0, lambda row: row % 20 == 0)
    assert streams == [("a_1", ["emg"], 95), ("a_2", ["acc"], 5)]


@pytest.mark.parametrize(
    "has_acc", [lambda row: row % 4 > 0, lambda row: row < 40, lambda row: row in (9, 19)], ids=["few", "long", "most"]
)
def test_other_empty_cells_are_missing_samples(tmp_path, has_acc):
    assert streams_where(tmp_path, lambda row: True, has_acc) == [("a", ["emg", "acc"], 100)]


def test_a_table_without_samples_is_refused(tmp_path):
    with pytest.raises(TremorscopeError, match="no column of samples"):
        opened(tmp_path / "a.csv", escape_formula("time,index", *[[row / 100, row] for row in range(8)]))


def test_too_many_columns_are_refused(tmp_path):
    np.save(tmp_path / "a.npy", np.zeros((4097, 4097), np.int8))
    with pytest.raises(TremorscopeError, match="4097 columns, and the limit is 4096"):
        opened(tmp_path / "a.npy")
