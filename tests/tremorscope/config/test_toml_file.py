import pytest

from acquire.errors import TremorscopeError
from tremorscope.config.toml_file import Strict, load_toml


class Shelf(Strict):
    sizes: list[float]


@pytest.mark.parametrize("version", ["", "version = 1"])
def test_a_file_of_this_version_or_of_none_is_read(tmp_path, version):
    (tmp_path / "a.toml").write_text(f"{version}\nsizes = [1, 2.5]")
    assert load_toml(tmp_path / "a.toml", Shelf) == Shelf(sizes=[1, 2.5])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read .*a.toml: No such file"),
        ("version = 2", "not of version 1.*upgrade"),
        ("sizes = 0,05", "not valid TOML.*line 1"),
        ("", r'a.toml, at "sizes": field required\.$'),
        ('sizes = [1, "x", "y"]', 'at "sizes 2"'),
        ("sizes = [inf]", "finite"),
        ("sizes = []\nsize = 1", 'at "size": there is no such key'),
    ],
)
def test_the_first_fault_is_named(tmp_path, content, message):
    if content is not None:
        (tmp_path / "a.toml").write_text(content)
    with pytest.raises(TremorscopeError, match=message):
        load_toml(tmp_path / "a.toml", Shelf)
