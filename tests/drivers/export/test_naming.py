import pytest

from acquire.events import Channel, Stream
from drivers.export.naming import portable_labels
from tests.support import stream


@pytest.mark.parametrize(
    ("name", "kind", "side", "label"),
    [
        ("A1", "gyro", "left", "left_gyro_A1"),
        ("left_acc", "acc", "left", "left_acc"),
        ("left_acc", "other", None, "left_acc"),
        ("acc \t x", "acc", "right", "right_acc x"),
    ],
)
def test_kind_and_side_are_added_where_the_name_does_not_tell_them(name, kind, side, label):
    assert portable_labels([Stream("s", 1, (Channel(name, name, kind, side=side),))]) == [label]


def test_repeated_labels_get_their_stream_and_then_their_position():
    streams = [stream("a", 1, "x", "y"), stream("b", 1, "x", "x")]
    assert portable_labels(streams) == ["a_x", "y", "b_x", "b_x_4"]
