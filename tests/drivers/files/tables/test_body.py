import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.files.tables.parser import parse_table

NAN = np.nan
START = "t,x,y\n" + "0.5,1,2\n" * 6


def parsed(text):
    return parse_table("a", text.splitlines(keepends=True))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("0.5,1000,-2", [0.5, 1000, -2]),
        ("0,5;1000;-2", [0.5, 1000, -2]),
        ("0,5;1.000;-2", [0.5, 1000, -2]),
        ('"0,5",1000,-2', [0.5, 1000, -2]),
        ("0.5  1000 −2", [0.5, 1000, -2]),
        ("0.5, ,-2", [0.5, NAN, -2]),
    ],
)
def test_rows_become_numbers(row, expected):
    table = parsed(f"{row}\n" * 5)
    np.testing.assert_array_equal(table.rows[:], [expected] * 5)
    assert table.warnings == []


def test_columns_of_clock_times_and_of_text_are_told_apart():
    table = parsed("when,who,x\n" + "00:01:00,Ann,2\n" * 5)
    assert (table.clock_columns, table.text_columns) == ({0}, {1})
    np.testing.assert_array_equal(table.rows[:1], [[60, NAN, 2]])


def test_bad_cells_are_counted_and_the_first_is_named():
    table = parsed(START + "1,oops,2\n1,what,\n")
    np.testing.assert_array_equal(table.rows[6:], [[1, NAN, 2], [1, NAN, NAN]])
    assert table.warnings == ["a: 2 cells hold no number and were left out, first 'oops' in line 8."]


def test_lines_of_text_and_a_cut_last_line_are_skipped_and_counted():
    table = parsed(START + "\n# note\nthe,end,1\n0.5,1")
    assert table.rows.shape == (6, 3)
    assert table.warnings == ["a: 3 lines of text, or cut short, were skipped, first '# note' in line 9."]


@pytest.mark.parametrize(("end", "rows"), [("0.5,1\n", 7), ("0.5,1\n0.5,1", 8), ("\n0.5,1,2", 7)])
def test_a_short_row_is_kept_unless_it_looks_cut(end, rows):
    assert parsed(START + end).rows.shape == (rows, 3)


def test_a_surplus_value_is_refused_with_its_line_even_in_a_later_batch():
    row = ",".join(["0.5"] * 4) + "\n"
    with pytest.raises(TremorscopeError, match="line 16391: 5 cells, where the table has 4"):
        parsed(row * 16390 + "1," + row)


def test_a_marker_column_gives_a_marker_wherever_it_changes_to_a_text():
    texts = ["", "rest", "rest", "0", "rest", "n/a", "2", "0.0"]
    table = parsed("t,x,Event\ns,g,-\n" + "".join(f"0.5,1,{text}\n" for text in texts))
    assert table.markers == [(1, "rest"), (4, "rest"), (6, "2")]


def test_a_marker_column_of_codes_holds_no_samples():
    table = parsed("x,marker\n" + "0.5,0\n" * 3 + "0.5,7\n")
    assert (table.text_columns, table.markers) == ({1}, [(3, "7")])
