import datetime

import numpy as np
import openpyxl
import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import names, only_track, opened


def opened_workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    return opened(tmp_path / "a.xlsx")


def samples(count):
    return [["time", 'acc\n"x"'], *([row / 100, -0.5] for row in range(count))]


@pytest.mark.parametrize("as_dates", [False, True])
def test_a_workbook_reads_like_its_csv(tmp_path, as_dates):
    times_s = np.arange(200) / 100
    values = np.random.default_rng(0).normal(size=200)
    rows = [["Visit 2"], [], ["Time" if as_dates else "Time (s)", "Acc X (g)"]]
    for time_s, value in zip(times_s.tolist(), values.tolist(), strict=True):
        date = datetime.datetime(2026, 1, 2) + datetime.timedelta(seconds=time_s)
        rows.append([date if as_dates else time_s, value])

    track = only_track(opened_workbook(tmp_path, notes=[["Notes", "none"]], data=rows))
    assert (track.stream.rate_hz, track.stream.channels[0].unit) == (100, "g")
    np.testing.assert_allclose(track.times, times_s, atol=1e-6)
    np.testing.assert_allclose(track.values[:, 0], values, atol=1e-6)


def test_sheets_of_twenty_rows_are_joined_under_their_titles(tmp_path):
    recording = opened_workbook(tmp_path, notes=samples(19), rest=samples(20), posture=samples(30))
    assert [stream.name for stream in recording.streams] == ["rest", "posture"]


def test_a_lone_short_sheet_is_read_under_the_files_name(tmp_path):
    stream = only_track(opened_workbook(tmp_path, rest=samples(5))).stream
    assert (stream.name, names(stream)) == ("a", ['acc "x"'])


def test_what_is_no_workbook_of_numbers_explains_itself(tmp_path):
    with pytest.raises(TremorscopeError, match="no rows of numbers"):
        opened_workbook(tmp_path, notes=[["none"]])
    with pytest.raises(TremorscopeError, match="cannot be read as an Excel workbook"):
        opened(tmp_path / "b.xlsx", "text")
    np.savez(tmp_path / "a.npz", np.zeros(3))
    with pytest.raises(TremorscopeError, match="is an archive"):
        opened(tmp_path / "a.npz")
