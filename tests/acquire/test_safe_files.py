import errno

import pytest

from acquire.errors import TremorscopeError
from acquire.safe_files import check_free, create, escape_formula, free_name, writing


@pytest.mark.parametrize("attempt", [create, check_free])
def test_a_file_with_content_is_refused_and_left_as_it_is(tmp_path, attempt):
    path = tmp_path / "a"
    path.write_text("precious")
    with pytest.raises(TremorscopeError, match="exists already, and is not overwritten"):
        attempt(path)
    assert path.read_text() == "precious"


@pytest.mark.parametrize("attempt", [create, check_free])
@pytest.mark.parametrize("name", ["no folder/a", "."])
def test_a_place_that_cannot_hold_a_file_is_refused(tmp_path, attempt, name):
    with pytest.raises(TremorscopeError, match=r"Cannot create .*Choose another place"):
        attempt(tmp_path / name)


def test_an_empty_file_may_be_filled(tmp_path):
    path = tmp_path / "a"
    path.touch()
    with writing(path) as file:
        file.write(b"new")
    assert path.read_bytes() == b"new"


def test_checking_a_name_leaves_the_folder_as_it_was(tmp_path):
    (tmp_path / "empty").touch()
    check_free(tmp_path / "empty")
    check_free(tmp_path / "new")
    assert [path.name for path in tmp_path.iterdir()] == ["empty"]


def test_a_failed_write_is_explained_and_its_file_removed(tmp_path):
    with pytest.raises(TremorscopeError, match=r"Cannot write .*: No space\."), writing(tmp_path / "a"):
        raise OSError(errno.ENOSPC, "No space")
    assert not (tmp_path / "a").exists()


def test_an_interruption_passes_through_and_removes_the_file(tmp_path):
    with pytest.raises(KeyboardInterrupt), writing(tmp_path / "a"):
        raise KeyboardInterrupt
    assert not (tmp_path / "a").exists()


def test_a_taken_name_is_numbered_from_2(tmp_path):
    for expected in ["a.xdf", "a-2.xdf", "a-3.xdf"]:
        path = free_name(tmp_path / "a.xdf")
        assert path.name == expected
        path.touch()


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\tx", "\rx"])
def test_a_cell_that_could_run_as_a_formula_gets_an_apostrophe(cell):
    assert escape_formula(cell) == "'" + cell


@pytest.mark.parametrize("cell", ["", "rest", "a=1", " x"])
def test_other_cells_stay_as_they_are(cell):
    assert escape_formula(cell) == cell


def test_a_failed_write_without_an_error_number_still_names_its_cause(tmp_path):
    with pytest.raises(TremorscopeError, match="the disk is full"), writing(tmp_path / "a"):
        raise OSError("100 requested and 4 written")
