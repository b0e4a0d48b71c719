import math

import pytest

from drivers.files.tables.cells import ClockTimeParser, is_value, to_number, uses_decimal_comma


@pytest.mark.parametrize(
    ("cell", "decimal_comma", "expected"),
    [
        ("−1.5e−2", False, -0.015),
        (",5", True, 0.5),
        ("1,234", False, 1234),
        ("1,234", True, 1.234),
        ("1.234", True, 1234),
        ("1.5", True, 1.5),
        ("1.234.567,5", True, 1234567.5),
        ("1'234.5", False, 1234.5),
    ],
)
def test_numbers_are_read_in_either_notation(cell, decimal_comma, expected):
    assert to_number(cell, decimal_comma) == expected


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "-", "Inf", "ovf"])
def test_an_empty_cell_is_nan(cell):
    assert math.isnan(to_number(cell, False))
    assert math.isnan(ClockTimeParser()(cell))


@pytest.mark.parametrize("cell", ["5 g", "1,5", "1.2.3"])
def test_text_is_neither_a_number_nor_a_time(cell):
    with pytest.raises(ValueError, match=cell):
        to_number(cell, False)
    with pytest.raises(ValueError, match=cell):
        ClockTimeParser()(cell)


def test_values_are_numbers_and_clock_times():
    assert list(filter(is_value, ["1,5", "12:30", "", "nan", "x1", "2024-02-01"])) == ["1,5", "12:30"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "a.b", "c.d"], True),
        (["1,5", "2.5"], False),
        (["1,234"], True),
        (["1,234", "2,345", "0.5"], False),
        (["1.234.567"], True),
        (["1,234,567"], False),
        (["1.234,5"], True),
        (["7"], False),
    ],
)
def test_clear_cells_decide_the_decimal_mark(cells, expected):
    assert uses_decimal_comma(cells) is expected


@pytest.mark.parametrize(
    ("cell", "expected_s"),
    [
        ("01:02:03.25", 3723.25),
        ("02:03,5", 123.5),
        ("00:00:01:250", 1.25),
        ("12:00:01 AM", 1),
        ("12:00:01 PM", 43201),
        ("1:00:00pm", 46800),
        ("2024-02-01T00:01:00+01:00", 60),
    ],
)
def test_a_clock_time_is_seconds_since_midnight(cell, expected_s):
    assert ClockTimeParser()(cell) == expected_s


@pytest.mark.parametrize(
    ("cells", "expected_s"),
    [
        (["23:59:59", "00:00:01", "00:00:02"], [86399, 86401, 86402]),
        (["59:59", "00:01"], [3599, 3601]),
        (["13:00:00", "02:00:00"], [46800, 7200]),
        (["13:00:00", "00:00:00"], [46800, 86400]),
    ],
)
def test_a_clock_that_falls_by_over_half_its_range_has_wrapped(cells, expected_s):
    assert list(map(ClockTimeParser(), cells)) == expected_s
