from drivers.serial.decoders.counted_frames import CountedFrames
from tests.drivers.emulation import decode


class Toy(CountedFrames):
    """Frames of `#` and one digit, which is the counter."""

    frame_bytes = 2
    counter_period = 10
    frames_to_lock = 3

    def counter(self, frame):
        return int(frame[1:]) if frame[:1] == b"#" and frame[1:].isdigit() else None

    def values(self, frames):
        return frames[:, 1:] - ord("0")


def test_nothing_is_believed_until_three_frames_agree_and_then_each_at_once():
    decoder = Toy()
    assert decoder.feed(b"#4#5") == []
    assert list(decoder.feed(b"#6")[0].ticks) == [4, 5, 6]
    assert list(decoder.feed(b"#7")[0].ticks) == [7]


def test_ticks_go_on_where_the_counter_wraps():
    ticks, rows = decode(Toy(), b"#8#9#0#1")
    assert list(ticks) == [8, 9, 10, 11]
    assert list(rows[:, 0]) == [8, 9, 0, 1]


def test_frames_that_the_counter_skips_are_lost():
    decoder = Toy()
    ticks, _ = decode(decoder, b"#6#7#8#1#2#3")
    assert list(ticks) == [6, 7, 8, 11, 12, 13]
    assert (decoder.lost, decoder.rejected) == (2, 0)


def test_mimics_are_skipped_and_count_as_rejected_only_after_the_first_lock():
    decoder = Toy()
    ticks, _ = decode(decoder, b"xx#7#8" + b"#0#1#2" + b"x#8#9" + b"#3#4#5")
    assert list(ticks) == [0, 1, 2, 3, 4, 5]
    assert (decoder.lost, decoder.rejected) == (0, 5)
