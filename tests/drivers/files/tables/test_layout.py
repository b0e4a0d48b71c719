import pytest

from acquire.errors import TremorscopeError
from drivers.files.tables.layout import find_layout

DATA = ["0.1,2,3\n"] * 10


@pytest.mark.parametrize(
    "above",
    [
        [],
        ["Visit\n", ",,\n", "t,x,y\n"],
        ["# 1,2,3\n"],
        ["time,1,2\n"],
        ["Subject,7,\n", "t,x,y\n"],
        ["7\n"],
        ["1,2,3\n", "\n", "\n", "t,x,y\n"],
    ],
    ids=["nothing", "title", "comment", "numbers as names", "number in a note", "lone number", "row before the header"],
)
def test_the_data_begin_after_whatever_stands_above(above):
    layout = find_layout("a", above + DATA)
    assert (layout.delimiter, layout.width, layout.first_row) == (",", 3, len(above))


@pytest.mark.parametrize("head", [[*DATA[:4], "t,x,y\n", *DATA], [*DATA[:2], "end,of,file\n"]])
def test_text_far_below_the_first_row_or_at_the_end_is_no_header(head):
    assert find_layout("a", head).first_row == 0


def test_the_preamble_leaves_out_blank_lines():
    assert find_layout("a", ["Visit\n", ",,\n", "\n", "t,x,y\n", *DATA]).preamble == ["Visit", "t,x,y"]


@pytest.mark.parametrize(("rows", "width"), [(40, 4), (200, 3)])
def test_a_rare_longer_row_does_not_widen_the_table(rows, width):
    assert find_layout("a", ["0.1,2,3\n"] * rows + ["0.1,2,3,4\n"]).width == width


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [("acc", "1,5", (";", 1)), ("a,b", "1,5", (",", 2)), ("acc", "1.0,5", (",", 2)), ("a,b,c", "1,2,3,4", (",", 4))],
)
def test_one_name_over_two_whole_numbers_means_decimal_commas(header, row, expected):
    layout = find_layout("a", [f"{header}\n"] + [f"{row}\n"] * 5)
    assert (layout.delimiter, layout.width) == expected


@pytest.mark.parametrize(
    ("head", "message"),
    [
        (["t,x\n"], "no rows of numbers"),
        (["t,x\n"] + ["1,2,5\n"] * 5, "2 names over 3 columns"),
        (["1," * 8192 + "1\n"], "8193 columns, and the limit is 8192"),
    ],
)
def test_a_table_without_one_clear_layout_is_refused(head, message):
    with pytest.raises(TremorscopeError, match=message):
        find_layout("a", head)
