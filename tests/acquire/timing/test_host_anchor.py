import numpy as np
import pytest

from acquire.events import Chunk, Notice
from acquire.timing.host_anchor import HostAnchor
from tests.support import stream

FIRST = stream("first", 10, "a")
SECOND = stream("second", 10, "a")


def place(anchor, stamps, now_s, source=FIRST, offset_s=0.0):
    """The offset of each part, and the word "notice" for each notice."""
    chunk = Chunk(source, np.array(stamps, float), np.zeros((len(stamps), 1)), offset_s)
    return ["notice" if isinstance(event, Notice) else event.offset_s for event in anchor.place(chunk, now_s)]


@pytest.mark.parametrize(("stamp", "expected"), [(90.5, [0]), (109.5, [0]), (89.5, ["notice", 10.5])])
def test_a_stream_that_begins_10_s_from_the_present_is_timed_by_arrival(stamp, expected):
    assert place(HostAnchor(), [stamp], now_s=100) == expected


def test_the_clock_offset_counts_and_is_kept():
    assert place(HostAnchor(), [5], now_s=100, offset_s=94) == [94]
    assert place(HostAnchor(), [5], now_s=100, offset_s=20) == ["notice", 95]


def test_a_shift_is_announced_once_and_shared_by_streams_of_the_same_clock():
    anchor = HostAnchor()
    assert place(anchor, [5000], now_s=100) == ["notice", -4900]
    assert place(anchor, [5000.5], now_s=130) == [-4900]
    assert place(anchor, [5028], now_s=130, source=SECOND) == ["notice", -4900]


@pytest.mark.parametrize(
    ("stamp", "now_s", "expected"),
    [
        (99.25, 100, [0]),
        (98.75, 100, ["notice", 1.25]),
        (101.25, 100, ["notice", -1.25]),
        (100.75, 99, [0]),
        (150, 149.25, [0]),
        (150, 180, [0]),
    ],
    ids=["small step back", "reset", "leap into the future", "small step on", "gap", "gap and backlog"],
)
def test_only_a_jump_of_over_a_second_backwards_or_into_the_future_is_a_reset(stamp, now_s, expected):
    anchor = HostAnchor()
    place(anchor, [100], now_s=100)
    assert place(anchor, [stamp], now_s) == expected


def test_a_chunk_is_cut_where_its_clock_is_reset():
    assert place(HostAnchor(), [99, 99.5, 3, 4], now_s=100) == [0, "notice", 96]


def test_a_clock_that_comes_right_again_loses_its_shift_silently():
    anchor = HostAnchor()
    place(anchor, [5000], now_s=100)
    assert place(anchor, [100.75], now_s=101) == [0]


def test_a_marker_takes_the_shift_of_a_known_clock_within_a_minute():
    anchor = HostAnchor()
    place(anchor, [5000], now_s=100)
    assert [anchor.marker_shift(time_s, now_s=100) for time_s in (159, 161, 4941)] == [0, -61, -4900]


def test_the_last_16_shifts_are_remembered():
    anchor = HostAnchor()
    for number in range(1, 18):
        place(anchor, [1000 * number], now_s=0)
    assert [anchor.marker_shift(time_s, now_s=0) for time_s in (1005, 2005)] == [-1005, -2000]
