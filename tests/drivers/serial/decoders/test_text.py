import numpy as np
import pytest

from drivers.serial.decoders.text import TextDecoder
from tests.drivers.emulation import decode

LINE = b"1.5,2.5\n"


def timed_lines(times_ms):
    return b"\n" + b"".join(b"millis:%d,a:nan,b:ovf\n" % (time % 2**32) for time in times_ms)


@pytest.mark.parametrize(
    ("header", "line", "names", "time_name"),
    [
        ("", "{1:.2f} {2:.2f}", ["", ""], None),
        ("t_ms,emg,acc\r\n", "{0},{1:.2f},{2:.2f}", ["emg", "acc"], "t_ms"),
        ("ax: ay:\n", "{1:.2f}\t{2:.2f}\t", ["ax", "ay"], None),
        ("", "{0}, {1:.2f}, {2:.2f}", ["", ""], ""),
        ("", "ax: {1:.2f} ay: {2:.2f} micros: {0}", ["ax", "ay"], "micros"),
        ("sensor ready\nax ay\nhere we go\n", "{1:.2f} {2:.2f}", ["ax", "ay"], None),
        ("sensor ready\n", "ax:{1:.2f} ay:{2:.2f}", ["ax", "ay"], None),
    ],
)
def test_the_forms_of_lines(header, line, names, time_name):
    text = "\n" + header + "".join(line.format(10 * n, np.sin(n), -1) + "\n" for n in range(20))
    decoder = TextDecoder()
    _, rows = decode(decoder, text.encode())
    assert (decoder.sample_names, decoder.time_name, rows.shape) == (names, time_name, (20, 2))
    assert rows[1].tolist() == [0.84, -1]


def test_the_first_line_is_distrusted_and_then_eight_in_a_row_must_agree():
    decoder = TextDecoder()
    assert decoder.feed(b"5,2.5\n" + LINE * 7) == []
    assert decoder.feed(b"9\n" + LINE * 7) == []
    (batch,) = decoder.feed(LINE)
    assert list(batch.ticks) == [0, 1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("user_names", "header", "names"),
    [
        ([], b"a,b", ["a", "b"]),
        (["x", "y"], b"a,b", ["x", "y"]),
        (["x"], b"a,b", ["a", "b"]),
        (["x"], b"", ["x", ""]),
        (["x", "y", "z"], b"", ["x", "y"]),
    ],
)
def test_the_users_names_win_if_they_fit_or_the_device_has_none(user_names, header, names):
    decoder = TextDecoder(user_names)
    decoder.feed(header + b"\n" + LINE * 8)
    assert decoder.all_names == names


@pytest.mark.parametrize(
    ("damage", "lost", "rejected"), [(b"x\ny\n", 2, 2), (b"1.5,2.51.5,2.51.5,2.5\n", 3, 21), (b"\r\n", 0, 0)]
)
def test_damaged_lines_are_counted_by_their_number_or_their_length(damage, lost, rejected):
    decoder = TextDecoder()
    ticks, _ = decode(decoder, b"\n" + LINE * 8 + damage + LINE * 2)
    assert list(ticks[-3:]) == [7, 8 + lost, 9 + lost]
    assert (decoder.lost, decoder.rejected) == (lost, rejected)


def test_a_time_column_shows_lines_that_vanished_whole():
    decoder = TextDecoder()
    decoder.feed(timed_lines([*range(0, 100, 10), 120]))
    assert decoder.lost == 2


def test_an_endless_line_is_dropped_to_its_end():
    decoder = TextDecoder()
    decoder.feed(b"\n" + LINE * 8 + b"7" * 1025)
    assert decoder.held == b""
    (batch,) = decoder.feed(b"7,7\n" + LINE)
    assert batch.rows.tolist() == [[1.5, 2.5]]


def test_other_columns_are_learnt_from_the_fiftieth_line_that_does_not_fit():
    decoder = TextDecoder()
    decoder.feed(b"\n" + LINE * 8)
    assert decoder.feed(b"5,5,5\n" * 56) == []
    (batch,) = decoder.feed(b"5,5,5\n")
    assert (batch.rows.shape, batch.restarted, decoder.lost) == ((8, 3), True, 0)


def test_a_reboot_restarts_the_clock_and_a_wrap_does_not():
    (wrapped,) = TextDecoder().feed(timed_lines(range(2**32 - 200, 2**32 + 200, 10)))
    assert set(np.diff(wrapped.ticks)) == {10}
    rebooted = TextDecoder().feed(timed_lines(range(5000, 5200, 10)) + b"\xff\x00boot" + timed_lines(range(0, 200, 10)))
    assert [(len(batch.ticks), batch.restarted) for batch in rebooted] == [(20, False), (20, True)]
