import numpy as np
import pytest

from acquire.events import Chunk, Marker, Stream

STREAM = Stream("s", 0.0)


def test_streams_that_describe_themselves_alike_are_still_two():
    assert Stream("s", 100.0) != Stream("s", 100.0)


def test_times_on_the_common_clock_include_the_offset():
    chunk = Chunk(STREAM, np.array([1.0, 2.0, 4.0]), np.zeros((3, 1)), offset_s=10.0)
    assert (chunk.start_s, chunk.stop_s) == (11.0, 14.0)
    assert Marker(STREAM, 1.0, "x", offset_s=10.0).start_s == 11.0


def test_a_part_keeps_stamps_samples_and_offset_together():
    part = Chunk(STREAM, np.array([1.0, 2.0, 4.0]), np.array([[5], [6], [7]]), offset_s=10.0).part(1, None)
    assert (part.stamps.tolist(), part.data.tolist(), part.offset_s) == ([2.0, 4.0], [[6], [7]], 10.0)


@pytest.mark.parametrize(
    ("values", "text"),
    [(["go", "left"], "go left"), ([b"caf\xe9"], "caf\ufffd"), ([7.0, 0.5], "7 0.5"), ([123456789012], "123456789012")],
)
def test_text_bytes_and_numbers_all_become_markers(values, text):
    chunk = Chunk(STREAM, np.array([3.0]), np.array([values], dtype=object), offset_s=10.0)
    assert chunk.markers() == [Marker(STREAM, 3.0, text, offset_s=10.0)]
