import io

import pytest

from tremorscope.output.console.encoding import keep_text_intact


@pytest.mark.parametrize(
    ("is_chosen", "written"), [(False, "−1 Hände 静".encode()), (True, "-1 Hände \\u9759".encode("cp1252"))]
)
def test_redirected_text_is_utf8_or_else_spelt_out_in_the_chosen_code_page(is_chosen, written):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    keep_text_intact(pipe, is_encoding_chosen=is_chosen)
    pipe.write("−1 Hände 静")
    assert pipe.buffer.getvalue() == written
