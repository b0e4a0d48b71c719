import pytest

from drivers.files.tables.side_by_side import columns_by_time_column
from tests.drivers.files.reading import escape_formula, names, opened, tracks_of


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["n", "X[s]", "a", "", "b", "X[s]", "c", "X[s]"], {1: [2, 4], 5: [6]}),
        (["EMG time (s)", "a", "ACC time (s)", "b"], {0: [1], 2: [3]}),
        (["time (s)", "a", "time (ms)", "b"], {}),
        (["time", "a", "timestamp", "b"], {}),
    ],
)
def test_time_columns_of_one_unit_each_time_what_follows(labels, expected):
    assert columns_by_time_column(labels) == expected


@pytest.mark.parametrize("padding", ["", 0])
def test_equal_time_columns_share_a_stream_and_a_slower_one_ends_early(tmp_path, padding):
    fast = [[row / 100, 0.5] for row in range(10)]
    slow = [[row / 50, 0.25] for row in range(5)] + [[padding, padding]] * 5
    rows = [emg + acc + emg for emg, acc in zip(fast, slow, strict=True)]
    recording = opened(tmp_path / "a.csv", escape_formula("t (s),emg1,t (s),acc,t (s),emg2", *rows), rate_hz=7)
    found = [(stream.name, names(stream), stream.rate_hz, len(times)) for stream, times, _ in tracks_of(recording)]
    assert found == [("a_1", ["emg1", "emg2"], 100, 10), ("a_2", ["acc"], 50, 5)]
    assert recording.warnings == []


def test_an_inferred_unit_is_reported_unless_the_user_gives_it(tmp_path):
    text = escape_formula("time,emg,time,acc", *[[10 * row, 0.5, 20 * row, 0.5] for row in range(8)])
    assert len(opened(tmp_path / "a.csv", text).warnings) == 2
    recording = opened(tmp_path / "a.csv", time_unit="ms")
    assert ([stream.rate_hz for stream in recording.streams], recording.warnings) == ([100, 50], [])
