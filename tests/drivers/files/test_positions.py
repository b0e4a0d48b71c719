import pytest

from acquire.errors import TremorscopeError
from drivers.files.positions import read_positions


def positions_in(path, text):
    path.write_text(text)
    return read_positions(path)


@pytest.mark.parametrize(
    "text",
    [
        "label,x,y,z\nC3,-1.5,2,3\n",
        "# C4 1 1 1\nC3 -1.5 2 3\n",
        "C3;-1,5;2;3\n",
        "7 C3 -1.5 2 3\n",
        "C3 -1.5 2 3 99\n",
        "C3 -1.5 2 3\nRef 0 0 0\nFar 1e13 0 0\nFlat 1 2\n",
    ],
)
def test_a_label_and_three_numbers_are_a_position(tmp_path, text):
    assert positions_in(tmp_path / "a.txt", text) == {"C3": (-1.5, 2, 3)}


def test_a_rows_number_stands_in_for_its_label(tmp_path):
    assert positions_in(tmp_path / "a.txt", "7 1 2 3\n") == {"7": (1, 2, 3)}


def test_polar_rows_are_put_on_the_unit_sphere(tmp_path):
    positions = positions_in(tmp_path / "a.LOC", "1 0 0 Cz..\n2 90 0.5 T8..\n3 0 0.25 Fz..\n")
    assert positions["Cz"] == pytest.approx((0, 0, 1))
    assert positions["T8"] == pytest.approx((1, 0, 0))
    assert positions["Fz"] == pytest.approx((0, 0.70710678, 0.70710678))


def test_a_missing_or_useless_file_explains_itself(tmp_path):
    with pytest.raises(TremorscopeError, match="Cannot read"):
        read_positions(tmp_path / "a.txt")
    with pytest.raises(TremorscopeError, match="holds no positions"):
        positions_in(tmp_path / "a.txt", "1 2 3\n")


@pytest.mark.parametrize(
    "text", ["label,z,y,x\nE1,3,2,1\n", "# Z (mm)\tY (mm)\tname\tX (mm)\n3\t2\tE1\t1\n", "y;x;z\nE1;2,0;1,0;3,0\n"]
)
def test_a_header_gives_the_order_of_the_columns(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert read_positions(tmp_path / "a.csv") == {"E1": (1, 2, 3)}


def test_a_row_without_a_whole_position_is_named(tmp_path, caplog):
    (tmp_path / "a.csv").write_text("label,x,y,z,radius\nE1,,0.0,0.2,1\nE2,-0.3,0.3,0.9,1\n")
    assert list(read_positions(tmp_path / "a.csv")) == ["E2"]
    assert "no whole position for E1" in caplog.text
