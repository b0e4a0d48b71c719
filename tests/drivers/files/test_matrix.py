import numpy as np
import pytest

from acquire.channels.labels import describe
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.rows import RowMarker
from tests.drivers.files.reading import only_track, tracks_of

NAN = np.nan
ACC = (describe("acc"),)


def timed_group(times, width=2, **fields):
    """Column 0 holds the times, and column 1 the numbers of the rows."""
    rows = np.zeros((len(times), width))
    rows[:, 0] = times
    rows[:, 1] = np.arange(len(times))
    return ColumnGroup("s", rows, [1], ACC, time_column=0, **fields)


def test_a_rate_times_the_rows_and_empty_cells_stay():
    recording = MatrixRecording("a", [ColumnGroup("s", np.array([[1, 5], [2, NAN], [3, 7]]), [1], ACC, rate_hz=4)])
    stream, times, values = only_track(recording)
    assert times.tolist() == [0, 0.25, 0.5]
    np.testing.assert_array_equal(values, [[5], [NAN], [7]])
    assert (recording.duration_s, recording.sample_counts[stream], recording.clock_start_s) == (0.75, 3, None)


def test_times_count_from_the_earliest_group_in_their_unit():
    late = timed_group([7500, 7600, 7700], time_unit_s=0.001)
    early = timed_group([7.0, 7.25, 7.5, 7.75])
    recording = MatrixRecording("a", [early, late])
    assert [track.times[0] for track in tracks_of(recording)] == [0, 0.5]
    assert [stream.rate_hz for stream in recording.streams] == [4, 10]
    assert (recording.clock_start_s, recording.duration_s) == (7, 1)


def test_rows_without_a_time_are_left_out_with_their_markers():
    markers = [RowMarker(0, "lost"), RowMarker(2, "kept")]
    recording = MatrixRecording("a", [timed_group([NAN, 1, 2, 1e16, 3]), timed_group([1, 2, 3])], markers)
    assert tracks_of(recording)[0].values.ravel().tolist() == [1, 2, 4]
    assert [(marker.stamp, marker.text) for marker in recording.markers] == [(1, "kept")]
    assert recording.warnings == [
        "Rows of a without a time were left out.",
        "Markers of a in rows without a time were left out: 1.",
    ]


@pytest.mark.parametrize(("jump_s", "step_after_s"), [(1.0, -1.0), (1.25, 1.0)])
def test_a_jump_back_of_over_a_second_becomes_a_gap(jump_s, step_after_s):
    recording = MatrixRecording("a", [timed_group([0, 2, 2 - jump_s], rate_hz=1)])
    assert np.diff(only_track(recording).times).tolist() == [2, step_after_s]
    assert len(recording.warnings) == (step_after_s > 0)


def test_jumps_markers_and_seeking_hold_across_blocks():
    ticks = np.concatenate([np.arange(64), np.arange(64), np.arange(128)])
    group = timed_group(ticks / 8, width=4096)  # four blocks of 64 rows; the second and third start again at 0
    recording = MatrixRecording("a", [group], [RowMarker(63, "last"), RowMarker(64, "first")])
    assert [marker.stamp for marker in recording.markers] == [7.875, 8.875]
    assert recording.warnings == ["Time jumps back in a; what follows is placed after a gap of 1 s."]
    (chunks,) = recording.tracks(20.0).values()
    assert [(chunk.start_s, chunk.data[0, 0]) for chunk in chunks] == [(17.75, 128), (25.75, 192)]


@pytest.mark.parametrize(
    ("filled", "rate_hz"), [(slice(0, None, 4), 25.125), (slice(0, 10), 100.5), (slice(0, 1), 100.5)]
)
def test_a_sparse_group_has_its_own_rate_only_if_it_skips_rows(filled, rate_hz):
    rows = np.full((40, 1), NAN)
    rows[filled] = 1
    recording = MatrixRecording("a", [ColumnGroup("s", rows, [0], ACC, rate_hz=100.5, sparse=True)])
    stream, _, values = only_track(recording)
    assert (stream.rate_hz, len(values), recording.warnings) == (rate_hz, len(rows[filled]), [])


def test_a_row_with_any_value_belongs_to_a_sparse_group():
    rows = np.array([[1, NAN], [2, 3], [NAN, NAN]])
    recording = MatrixRecording("a", [ColumnGroup("s", rows, [0, 1], ACC * 2, rate_hz=1, sparse=True)])
    assert only_track(recording).times.tolist() == [0, 1]


def test_no_rows_make_an_empty_recording():
    recording = MatrixRecording("a", [timed_group([])])
    assert (recording.duration_s, tracks_of(recording)) == (0, [])
