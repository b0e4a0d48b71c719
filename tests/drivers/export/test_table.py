import io

import numpy as np

from acquire.progress import ignore_progress
from drivers.export.table import write_csv
from tests.drivers.export.recordings import Stamped, marker
from tests.support import stream

RAMP = (stream("s", 10, "a"), np.arange(5) / 10, np.arange(5))


def written(*tracks, **fields):
    file = io.BytesIO()
    warnings = write_csv(Stamped(*tracks, **fields), file, ignore_progress)
    return file.getvalue().decode().splitlines(), warnings


def test_streams_share_the_rows_of_their_common_instants():
    fast = (stream("fast", 20, "=emg (uV)"), [0, 0.05, 0.1], [1.23456789012, np.nan, -3])
    slow = (stream("slow", 10, "x", "y"), [0, 0.1, 0.2], [[1, 2], [3, 4], [5, 6]])
    lines, warnings = written(fast, slow)
    assert lines == [
        "time_s,'=emg (uV),x,y",
        "0.0000000,1.23456789,1,2",
        "0.0500000,,,",
        "0.1000000,-3,3,4",
        "0.2000000,,5,6",
    ]
    assert warnings == []


def test_every_sample_is_written_once_across_batches_and_gaps():
    numbers = np.r_[0:250, 900:1100]
    lines, _ = written((stream("s", 100, "a"), numbers / 100, numbers))
    np.testing.assert_array_equal(np.loadtxt(lines[1:], delimiter=","), np.column_stack([numbers / 100, numbers]))


def test_each_marker_takes_the_next_free_row_and_a_duration_becomes_an_end():
    lines, _ = written(RAMP, markers=[marker(0.1, 'say "nan"', 0.25), marker(0.1, "=1")])
    cells = [line.split(",")[2] for line in lines]
    assert cells == ["marker", "", '"say ""nan"""', '"\'=1"', "", '"end say ""nan"""']


def test_markers_after_the_last_sample_are_counted_but_their_ends_are_not():
    _, warnings = written(RAMP, markers=[marker(0, "long", 60), marker(5, "late", 1), marker(9, "later")])
    assert warnings == ["2 markers lie after the last sample, and were left out."]
