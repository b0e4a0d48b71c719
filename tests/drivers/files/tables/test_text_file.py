import pytest

from acquire.errors import TremorscopeError
from drivers.files.tables.text_file import find_delimiter, read_lines, split_cells


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_lines_are_read_in_any_encoding_with_their_ends(tmp_path, encoding):
    (tmp_path / "a").write_bytes("EMG (µV)\t1\r\n2\r3".encode(encoding))
    assert list(read_lines(tmp_path / "a")) == ["EMG (µV)\t1\n", "2\n", "3"]


def test_text_may_hold_two_percent_of_control_bytes(tmp_path):
    (tmp_path / "a").write_bytes(b"\x01\x0e" + b"a" * 98)
    assert len(list(read_lines(tmp_path / "a"))) == 1
    (tmp_path / "a").write_bytes(b"\x08\x0e\x19" + b"a" * 97)
    with pytest.raises(TremorscopeError, match="neither a text table"):
        list(read_lines(tmp_path / "a"))


def test_a_line_past_the_limit_is_refused(tmp_path):
    (tmp_path / "a").write_text("1234\n")
    assert list(read_lines(tmp_path / "a", longest=5)) == ["1234\n"]
    with pytest.raises(TremorscopeError, match="over 4 characters"):
        list(read_lines(tmp_path / "a", longest=4))


@pytest.mark.parametrize(
    ("line", "delimiter", "expected"),
    [
        (" a , 'b',\n", ",", ["a", "b", ""]),
        ('1, "b, c"\n', ",", ["1", "b, c"]),
        ("\t1\t\n", "\t", ["", "1", ""]),
        ("  1 \t 2\n", " ", ["1", "2"]),
        ('"a b"\t2\n', " ", ["a b", "2"]),
        ("\ufeff1;2\x1a", ";", ["1", "2"]),
    ],
)
def test_cells_lose_their_padding_and_quotes(line, delimiter, expected):
    assert split_cells(line, delimiter) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("1.5,2.5", ","),
        ("1,5;2,5", ";"),
        ("1,5\t2,5", "\t"),
        ("1|2", "|"),
        ("1,5 2,5", " "),
        ("1;2 g;3,4", ";"),
        ("2024-02-01 12:00:00,1.5", ","),
        ("1.5", ";"),
        ("a,b", ";"),
        ("# 1,2", ";"),
    ],
)
def test_the_delimiter_is_the_one_that_leaves_whole_values(line, expected):
    assert find_delimiter([f"{line}\n"] * 4) == expected
