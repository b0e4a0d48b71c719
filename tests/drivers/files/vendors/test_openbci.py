import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import escape_formula, only_track, opened, roles, tracks_of

HEAD = ["%OpenBCI Raw EEG Data", "%Sample Rate = 100 Hz"]


@pytest.mark.parametrize("layout", ["old", "new"])
def test_the_accelerometer_is_read_at_25_hz_and_the_counter_gives_the_time(tmp_path, layout):
    rows = []
    for count in [*range(20), *range(24, 32)]:
        reading = 1 + count // 4
        between_readings = layout == "old" and count % 4 > 0
        rows.append([count, 0.5, -count, 0, 0, 0 if between_readings else reading])
    names = "Index,EXG 0,EXG 1,Accel 0,Accel 1,Accel 2" if layout == "new" else "%Number of channels = 2"
    exg, acc = tracks_of(opened(tmp_path / "a.txt", escape_formula(*HEAD, names, *rows)))

    assert roles(exg.stream) == [("EXG Channel 0", "eeg", "uV"), ("EXG Channel 1", "eeg", "uV")]
    assert (exg.stream.rate_hz, exg.times[20], exg.values[20].tolist()) == (100, 0.24, [0.5, -24])
    assert (acc.stream.rate_hz, roles(acc.stream)[2]) == (25, ("acc_z", "acc", "g"))
    assert acc.times == pytest.approx([0, 0.04, 0.08, 0.12, 0.16, 0.24, 0.28])
    assert acc.values[:, 2].tolist() == [1, 2, 3, 4, 5, 7, 8]


def test_a_reading_between_two_due_rows_is_held_for_the_next(tmp_path):
    rows = [[count, 0.5, 0, 0, count if count % 4 == 1 else 0] for count in range(12)]
    _, acc = tracks_of(opened(tmp_path / "a.txt", escape_formula(*HEAD, "%Number of channels = 1", *rows)))
    assert (acc.times.tolist(), acc.values[:, 2].tolist()) == ([0.04, 0.08], [1, 5])


@pytest.mark.parametrize(("values", "channels"), [(19, [16, 3]), (18, [8, 3]), (11, [8, 3]), (7, [4, 3]), (6, [4])])
def test_the_width_of_the_old_layout_tells_the_board(tmp_path, values, channels):
    rows = [[count, *[count + 0.5] * values, "12:00:00.000"] for count in range(6)]
    recording = opened(tmp_path / "a.txt", escape_formula(*HEAD, *rows), rate_hz=200)
    assert [len(stream.channels) for stream in recording.streams] == channels
    assert {stream.rate_hz for stream in recording.streams} == {200}


def test_an_accelerometer_that_is_switched_off_makes_no_stream(tmp_path):
    rows = [[count, 0.5, 0.5, 0.5, 0.5, 0, 0, 0] for count in range(6)]
    assert only_track(opened(tmp_path / "a.txt", escape_formula(*HEAD, *rows))).stream.name == "exg"


@pytest.mark.parametrize(
    ("head", "message"),
    [
        (["%OpenBCI"], "does not state its sampling rate"),
        (["%OpenBCI", "%Sample Rate = 300 kHz"], "at most 200000 Hz"),
        ([*HEAD, "%Number of channels = 2"], "should have 2 channels after its counter, but has 1"),
    ],
)
def test_a_header_that_does_not_fit_is_refused(tmp_path, head, message):
    with pytest.raises(TremorscopeError, match=message):
        opened(tmp_path / "a.txt", escape_formula(*head, [0, 0.5], [1, 0.5]))
