import numpy as np
import pytest

from drivers.serial.decoders.text_syntax import parse_header, parse_line


@pytest.mark.parametrize(
    ("line", "labels", "values"),
    [
        ("1, -2.5;+.5\t3e-2 4.,", ("",) * 5, [1, -2.5, 0.5, 0.03, 4]),
        ("NaN,-inf,OVF", ("",) * 3, [np.nan, -np.inf, np.nan]),
        ("ax:1 ay = 2,acc z (m/s^2): 3", ("ax", "ay", "acc z (m/s^2)"), [1, 2, 3]),
    ],
)
def test_lines_of_numbers(line, labels, values):
    fields = parse_line(line)
    assert fields.labels == labels
    np.testing.assert_array_equal(fields.values, values)


@pytest.mark.parametrize("line", ["", "ready", "1,2x", "1.2.3", "ax:1 ay:", "ax:1 2", "1x:2"])
def test_a_line_with_anything_else_in_it_is_refused_whole(line):
    assert parse_line(line) is None


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("t (ms), left emg;", ["t (ms)", "left emg"]),
        ("ax: ay:", ["ax", "ay"]),
        ("MPU6050 ready, 100 Hz", None),
        ("", None),
    ],
)
def test_headers(line, names):
    assert parse_header(line) == names
