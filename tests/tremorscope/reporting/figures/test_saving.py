import pytest
from matplotlib.figure import Figure

from tremorscope import TremorscopeError
from tremorscope.reporting.figures.saving import check_format, save


@pytest.mark.parametrize(("name", "signature"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_a_figure_is_saved_in_the_format_of_its_name_and_never_over_another(tmp_path, name, signature):
    path = tmp_path / name
    check_format(path)
    save(Figure(figsize=(1, 1)), path)
    assert path.read_bytes().startswith(signature)
    with pytest.raises(TremorscopeError, match="not overwritten"):
        save(Figure(), path)


def test_another_format_is_refused(tmp_path):
    with pytest.raises(TremorscopeError, match=r"must end in \.png, \.pdf or \.svg"):
        check_format(tmp_path / "a.jpg")
