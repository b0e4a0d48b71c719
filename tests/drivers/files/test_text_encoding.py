import pytest

from acquire.errors import TremorscopeError
from drivers.files.text_encoding import likeliest_code_page
from tests.drivers.files.reading import opened


def table(marker, rows=30):
    return "time,emg,marker\n" + "".join(f"{row / 100},1,\n" for row in range(rows)) + f"999,1,{marker}\n"


@pytest.mark.parametrize(("encoding", "text"), [("cp1251", "покой"), ("cp932", "安静時"), ("cp1250", "ręka")])
def test_a_code_page_is_read_as_named_and_else_draws_a_warning(tmp_path, encoding, text):
    content = table(text).encode(encoding)
    named = opened(tmp_path / "a.csv", content, encoding=encoding)
    assert ([marker.text for marker in named.markers], named.warnings) == ([text], [])
    assert "--encoding" in opened(tmp_path / "a.csv").warnings[0]


def test_a_letter_far_into_the_file_is_not_lost(tmp_path):
    recording = opened(tmp_path / "a.csv", table("Hände", rows=40_000).encode("cp1252"))
    assert recording.markers[0].text == "Hände"


def test_the_signs_of_units_need_no_warning(tmp_path):
    assert opened(tmp_path / "a.csv", table("5 µV at 3°").encode("cp1252")).warnings == []


@pytest.mark.parametrize("name", ["klingon", "hex"])
def test_an_unknown_encoding_is_refused(tmp_path, name):
    with pytest.raises(TremorscopeError, match="is no encoding"):
        opened(tmp_path / "a.csv", table("a"), encoding=name)


@pytest.mark.parametrize(("system", "page"), [("cp1251", "cp1251"), ("cp936", "gbk"), ("UTF-8", "cp1252")])
def test_the_computers_own_code_page_is_the_likeliest(system, page):
    assert likeliest_code_page(system) == page
