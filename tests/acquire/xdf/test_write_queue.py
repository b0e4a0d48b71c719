import pytest

from acquire.xdf.write_queue import WriteQueue
from tests.acquire.xdf.small_disk import FileOnSmallDisk


@pytest.fixture
def file(tmp_path):
    with FileOnSmallDisk(tmp_path / "a", room=5) as file:
        yield file


def overfilled(file):
    queue = WriteQueue(file)
    for batch in (b"abc", b"", b"defg", b"hi"):
        queue.add(batch)
    with pytest.raises(OSError, match="No space"):
        queue.save()
    assert queue.unsaved_bytes == 6
    return queue


def test_a_failed_write_goes_on_at_the_same_byte(file):
    queue = overfilled(file)
    file.room = 100
    queue.save()
    queue.cut_off_partial_batch()
    assert (file.name.read_bytes(), queue.unsaved_bytes) == (b"abcdefghi", 0)


def test_a_batch_that_was_written_in_part_can_be_cut_off(file):
    overfilled(file).cut_off_partial_batch()
    assert file.name.read_bytes() == b"abc"
