import pytest

from tremorscope import TremorscopeError
from tremorscope.output.csv_file import write_rows


def test_columns_stand_in_the_order_in_which_they_first_appear(tmp_path):
    write_rows(tmp_path / "a.csv", [{"b": 1, "a": None}, {"c": -2.5, "b": 3}])
    assert (tmp_path / "a.csv").read_bytes() == b"b,a,c\n1,,\n3,,-2.5\n"


def test_text_that_looks_like_a_formula_stays_text(tmp_path):
    write_rows(tmp_path / "a.csv", [{"=a": "=1+1"}])
    assert (tmp_path / "a.csv").read_text() == "'=a\n'=1+1\n"


def test_letters_beyond_ascii_get_the_mark_that_excel_needs(tmp_path):
    write_rows(tmp_path / "a.csv", [{"condition": "Hände"}])
    assert (tmp_path / "a.csv").read_bytes() == b"\xef\xbb\xbfcondition\nH\xc3\xa4nde\n"


def test_an_existing_file_is_kept(tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    with pytest.raises(TremorscopeError):
        write_rows(tmp_path / "a.csv", [{"a": 1}])
    assert (tmp_path / "a.csv").read_text() == "mine"
