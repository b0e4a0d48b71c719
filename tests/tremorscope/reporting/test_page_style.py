import io

import matplotlib
import pytest

from tests.tremorscope.reporting.hand_built import texts
from tremorscope.reporting.page_style import new_page, spell_out_missing, style


def test_a_page_is_a4_on_its_side():
    assert new_page("").get_size_inches() * 25.4 == pytest.approx([297, 210], abs=0.1)


@pytest.mark.parametrize(("title", "shown"), [("x" * 109, "x" * 109), ("x" * 110, "x" * 109 + "…")])
def test_a_long_title_is_cut(title, shown):
    assert texts(new_page(title)) == [shown]


def test_labels_are_not_read_as_mathematics_and_a_missing_glyph_is_spelt_out():
    with style():
        page = new_page("$\\nonsense{$ \U00013000")
        spell_out_missing(page)
        page.savefig(io.BytesIO(), format="png", dpi=20)
    assert texts(page) == ["$\\nonsense{$ [U+13000]"]
    assert matplotlib.rcParams["text.parse_math"]
