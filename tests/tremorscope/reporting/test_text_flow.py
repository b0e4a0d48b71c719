"""In DejaVu Sans every digit is 0.636 font sizes wide (0.696 in bold), and a space 0.318."""

import pytest
from matplotlib.colors import to_hex

from tests.tremorscope.reporting.hand_built import texts
from tremorscope.reporting.text_flow import TextFlow, wrap

PAGE_PT = (841.68, 595.44)


@pytest.fixture
def pages():
    return []


@pytest.fixture
def flow(pages):
    return TextFlow("Title", pages.append)


def place_pt(page, wanted):
    (text,) = [text for text in page.texts if text.get_text() == wanted]
    return tuple(share * size for share, size in zip(text.get_position(), PAGE_PT, strict=True))


@pytest.mark.parametrize(
    ("text", "options", "lines"),
    [
        ("11 22 33", {}, ["11 22", "33"]),
        ("11 22 33", {"bold": True}, ["11", "22", "33"]),
        ("11 22 33", {"indent": 10}, ["11", "22 33"]),
        ("111 2", {"indent": 20}, ["", "111 2"]),
        ("1234567890", {}, ["1234", "5678", "90"]),
        ("1\n\x002", {}, ["1 2"]),
        ("", {}, [""]),
    ],
)
def test_text_is_wrapped_into_30_points(text, options, lines):
    assert wrap(text, **{"size": 10, "bold": False, "room": 30} | options) == lines


def test_the_text_goes_on_in_the_line_of_its_bold_lead_in(flow, pages):
    flow.paragraph("text", lead_in="12345", size=10)
    flow.paragraph("next", size=10)
    flow.close()
    (page,) = pages
    assert [text.get_text() for text in page.texts if text.get_fontweight() == "bold"] == ["Title", "12345", ""]
    left, height = place_pt(page, "12345")
    assert place_pt(page, "text") == pytest.approx((left + 34.8 + 5, height), abs=0.1)
    assert place_pt(page, "next") == pytest.approx((left, height - 13.2 - 1))


def test_a_lead_in_of_two_lines_shares_only_its_last(flow, pages):
    flow.paragraph("text", lead_in="1" * 110 + " 22", size=10)
    flow.close()
    (page,) = pages
    assert texts(page) == ["Title", "1" * 110, "22", "text"]
    assert place_pt(page, "text")[1] == place_pt(page, "22")[1]


def test_text_runs_on_to_the_next_page_and_keeps_above_the_footer(flow, pages):
    numbers = [str(number) for number in range(60)]
    for number in numbers:
        flow.paragraph(number)
    flow.close()
    first, second = pages
    assert texts(first) == ["Title", *numbers[:45]]
    assert texts(second) == ["Title, continued", *numbers[45:]]


def test_a_heading_does_not_end_a_page(flow, pages):
    for _ in range(42):
        flow.paragraph("line")
    flow.heading("Heading")
    flow.close()
    assert texts(pages[1]) == ["Title, continued", "Heading"]


def test_a_table_drops_empty_columns_and_bands_rows_by_their_first_cell(flow, pages):
    rows = [["rest", "", "1"], ["rest", "", "2"], ["posture", "", ""], ["rest", "", "4"]]
    flow.table(["Condition", "Empty", "Value"], rows)
    flow.close()
    (page,) = pages
    assert texts(page) == ["Title", "Condition", "Value", "rest", "1", "2", "posture", "rest", "4"]
    fills = [to_hex(artist.get_facecolor()) for artist in page.artists]
    assert fills == ["#d9dee5", "#ffffff", "#ffffff", "#f0f2f5", "#ffffff"]
    assert place_pt(page, "1")[0] == place_pt(page, "Value")[0] > place_pt(page, "posture")[0]


def test_columns_share_the_width_by_their_widest_cells_up_to_a_limit(flow, pages):
    flow.table(["a", "b"], [["1" * 10, "2" * 50]], size=10)
    flow.close()
    first_column_pt = place_pt(pages[0], "b")[0] - place_pt(pages[0], "a")[0]
    assert first_column_pt / (0.92 * 841.68) == pytest.approx((63.6 + 8) / (63.6 + 8 + 150 + 8), abs=0.001)


def test_a_table_repeats_its_headers_on_the_next_page(flow, pages):
    numbers = [str(number) for number in range(50)]
    flow.table(["Number"], [[number] for number in numbers])
    flow.close()
    first, second = map(texts, pages)
    assert second[:2] == ["Title, continued", "Number"]
    assert first[2:] + second[2:] == numbers
