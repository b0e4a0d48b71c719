"""Whatever a table holds is read, or named as left out."""

import numpy as np
import openpyxl
import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import only_track, opened, roles, tracks_of


@pytest.fixture
def read(tmp_path):
    def read(header, row, count=500):
        """`row` gives the line for a row's number."""
        return opened(tmp_path / "a.csv", header + "\n" + "".join(f"{row(number)}\n" for number in range(count)))

    return read


def markers_of(recording):
    return [(round(marker.start_s, 3), marker.text) for marker in recording.markers]


@pytest.mark.parametrize("at", [3, 450])
def test_rows_may_end_before_their_marker_column(read, at):
    recording = read("time,acc (g),marker", lambda row: f"{row / 100},{row % 7}.5" + (",rest" if row == at else ""))
    assert roles(recording.streams[0]) == [("acc", "acc", "g")]
    assert (markers_of(recording), recording.warnings) == ([(at / 100, "rest")], [])


def test_a_marker_of_two_lines_stays_whole_and_a_stray_quote_swallows_nothing(read):
    texts = {100: '"arms out\neyes ""shut"""', 200: '"open', 300: '5" up'}
    recording = read("time,acc,marker", lambda row: f"{row / 100},{row % 7}.5,{texts.get(row, '')}")
    assert markers_of(recording) == [(1, 'arms out\neyes "shut"'), (2, "open"), (3, '5" up')]
    assert len(only_track(recording).times) == 500


def test_units_in_the_cells_are_read(read):
    track = only_track(read("time,x,y", lambda row: f"{row / 100} s,{row % 7}.5 g,{row % 5}.5g"))
    assert roles(track.stream) == [("x", "acc", "g"), ("y", "acc", "g")]
    assert (track.stream.rate_hz, track.values[8].tolist()) == (100, [1.5, 3.5])


@pytest.mark.parametrize(
    ("label", "name_of"),
    [
        ("who", lambda row: ["left", "right"][row % 2]),
        ("device id", lambda row: 11 + row % 2),
        ("sensor", lambda row: ["left", "right"][row >= 250]),
    ],
    ids=["by turns", "numbered", "one after the other"],
)
def test_devices_that_share_the_columns_become_streams(read, label, name_of):
    def line(row):
        own_number = row % 250 if label == "sensor" else row // 2
        return f"{own_number / 100},{name_of(row)},{row}.5"

    first, second = tracks_of(read(f"time,{label},acc (g)", line))
    assert [(track.stream.rate_hz, len(track.times), track.times[0]) for track in (first, second)] == [
        (100, 250, 0)
    ] * 2
    assert len(np.union1d(first.values, second.values)) == 500
    assert first.stream.channels[0].name == f"{name_of(0)} acc"


@pytest.mark.parametrize(("label", "names", "packet"), [("id", "12", 1), ("sensor", "12", 1), ("from", "LR", 10)])
def test_samples_that_leap_with_a_column_show_its_devices_and_a_damaged_cell_is_named(read, label, names, packet):
    def line(row):
        device = row // packet % 2
        name = "" if row == 301 else names[device]
        return f"{row / 200},{name},{device + np.sin(row / 20):.3f}"

    recording = read(f"time,{label},acc", line)
    assert [stream.name for stream in recording.streams] == list(names)
    assert recording.warnings[-1].endswith("names no device in them: 1.")


@pytest.mark.parametrize(
    ("label", "text_of"),
    [("quality", lambda row: ["good", "fair"][row * row % 7 % 2]), ("hand", lambda row: ["up", "down"][row // 50 % 2])],
)
def test_a_column_of_states_makes_no_devices(read, label, text_of):
    recording = read(f"time,{label},acc", lambda row: f"{row / 100},{text_of(row)},{np.sin(row / 3):.3f}")
    assert len(only_track(recording).times) == 500
    assert label in recording.warnings[0]


@pytest.mark.parametrize(
    ("header", "rest_of", "named"),
    [
        ("remark", lambda row: f"fine {row}", "hold text: remark ('fine 0')"),
        ("gyro", lambda row: "", "empty: gyro"),
        ("ramp", lambda row: row, "count the rows: ramp"),
        ("reaction time", lambda row: row * 7 % 3, "named like times: reaction time"),
        ("y", lambda row: f"{row % 3}.5" + (",cough" if row == 450 else ""), "'cough' in line 452"),
        ("y", lambda row: f"{row % 3}.5" + ("\n# cough" if row == 450 else ""), "'# cough' in line 453"),
    ],
)
def test_what_is_left_out_is_named(read, header, rest_of, named):
    (warning,) = read(f"time (s),x,{header}", lambda row: f"{row / 100},{row % 7}.5,{rest_of(row)}").warnings
    assert named in warning


@pytest.mark.parametrize("date", ["4 Mar 2024", '"March 4, 2024', "Mon 04-March-2024", "4. März 2024"])
def test_a_date_may_name_its_month(read, date):
    closing = '"' * date.count('"')
    recording = read("time,acc", lambda row: f"{date} 10:00:{row / 100:06.3f}{closing},{row % 7}.5")
    assert recording.streams[0].rate_hz == 100


def test_times_in_an_unknown_form_are_quoted(read):
    with pytest.raises(TremorscopeError, match="such as 'day 1 at 0'"):
        read("time,acc", lambda row: f"day 1 at {row},{row % 7}.5")


def test_a_workbooks_last_column_of_markers_is_read_and_its_other_sheets_are_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["time", "acc (g)", "marker"])
    for row in range(500):
        book.active.append([row / 100, row % 7 + 0.5] + ["arms\nout"] * (row == 450))
    book.create_sheet("about").append(["after coffee"])
    book.save(tmp_path / "a.xlsx")
    recording = opened(tmp_path / "a.xlsx")
    assert markers_of(recording) == [(4.5, "arms\nout")]
    assert recording.warnings == ["a.xlsx: sheets left out, since they hold no samples: about."]


def test_a_first_row_that_begins_with_a_spreadsheets_error_is_named(read):
    (warning,) = read("time,acc", lambda row: f"{row / 100 if row else '#DIV/0!'},{row % 7}.5").warnings
    assert "#DIV/0!" in warning


def test_decomposed_letters_read_as_whole_ones(read):
    recording = read("time,acc,marker", lambda row: f"{row / 100},{row % 7}.5," + "Ha\u0308nde" * (row == 100))
    assert markers_of(recording) == [(1, "Hände")]
