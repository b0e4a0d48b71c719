import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.files.read_options import ReadOptions
from drivers.files.tables.time_column import Timing, find_timing, stated_rate

ROWS = np.arange(20.0)


def timing_of(columns, stated_hz=None, clock_columns=(), **options):
    early_rows = np.column_stack(list(columns.values()))
    return find_timing(
        "a",
        list(columns),
        early_rows,
        clock_columns=set(clock_columns),
        stated_hz=stated_hz,
        options=ReadOptions(**options),
    )


@pytest.mark.parametrize(
    ("line", "expected_hz"),
    [
        ("%Sample Rate = 250 Hz", 250),
        ("sampling_frequency (Hz): 51,2", 51.2),
        ("fs=1.5 kHz", 1500),
        ("rate 0", None),
        ("accurate 5", None),
    ],
)
def test_a_rate_is_found_above_the_table(line, expected_hz):
    assert stated_rate(["title", line]) == expected_hz


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"acc": ROWS, "t (ms)": 10 * ROWS}, Timing(1, 1e-3)),
        ({"time": ROWS / 12.5}, Timing(0, 1)),
        ({"": ROWS / 100}, Timing(0, 1)),
        ({"time": 1.7e12 + 10 * ROWS}, Timing(0, 1e-3)),
        ({"t (s)": ROWS // 4, "time": ROWS / 100}, Timing(1, 1)),
        ({"time": ROWS / 100, "t (us)": 1e4 * ROWS}, Timing(1, 1e-6)),
        ({"t (s)": ROWS / 100, "t (ms)": 10 * ROWS}, Timing(0, 1)),
    ],
    ids=["unit", "seconds", "unnamed", "epoch", "finest", "with a unit", "leftmost"],
)
def test_the_best_time_column_is_taken_silently(columns, expected):
    assert timing_of(columns) == expected


def test_the_users_unit_overrides_a_label_but_not_a_clock():
    assert timing_of({"t (s)": ROWS}, time_unit="ns") == Timing(0, 1e-9)
    assert timing_of({"when": ROWS}, clock_columns=[0], time_unit="ns") == Timing(0, 1)


@pytest.mark.parametrize(
    ("step", "unit_s", "words"), [(10, 1e-3, "as ms"), (0.25, 1e-3, "(4000 Hz)"), (90, 1e-6, "as us")]
)
def test_any_other_unit_is_inferred_with_a_warning(step, unit_s, words):
    timing = timing_of({"time": step * ROWS})
    assert timing.unit_s == unit_s
    assert words in timing.warning


@pytest.mark.parametrize(("rate_hz", "fits"), [(101.9, True), (102.1, False), (97.9, False)])
def test_times_are_kept_if_they_fit_the_users_rate_within_two_percent(rate_hz, fits):
    ignored = Timing(rate_hz=rate_hz, warning=f"The times in a do not fit {rate_hz} Hz, and were ignored.")
    assert timing_of({"t (ms)": 10 * ROWS}, stated_hz=7, rate_hz=rate_hz) == (Timing(0, 1e-3) if fits else ignored)


def test_a_stated_rate_settles_a_unit_but_yields_to_a_known_one():
    assert timing_of({"time": ROWS}, stated_hz=1000) == Timing(0, 1e-3)
    assert timing_of({"time": ROWS}, stated_hz=50).rate_hz == 50
    assert timing_of({"t (s)": ROWS}, stated_hz=1000) == Timing(0, 1)
    assert timing_of({"acc": ROWS}, stated_hz=50) == Timing(rate_hz=50)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"acc": ROWS / 100}, "no time column"),
        ({"": ROWS}, "no time column"),
        ({"": ROWS % 7 / 100}, "no time column"),
        ({"acc": ROWS, "": ROWS / 100}, "no time column"),
        ({"time": -ROWS}, "times that do not rise"),
        ({"time": ROWS}, "rises by 1 a row"),
        ({"time": ROWS / 10}, r"rises by 0\.1 a row"),
        ({"time": ROWS / 20000}, "leaves the rate open"),
    ],
)
def test_a_rate_is_never_guessed(columns, message):
    with pytest.raises(TremorscopeError, match=message):
        timing_of(columns)
