import pytest

from drivers.serial.reception import Reception


@pytest.mark.parametrize(
    ("batches", "pause_s", "samples", "is_lumpy"),
    [(6, 0.21, 11, True), (5, 0.21, 11, False), (6, 0.19, 11, False), (6, 0.21, 10, False)],
)
def test_five_large_batches_after_pauses_are_lumps(batches, pause_s, samples, is_lumpy):
    reception = Reception(began_s=0.0)
    for number in range(batches):
        reception.note_batch(samples, 10 + number * pause_s)
    assert reception.is_lumpy is is_lumpy


def test_only_a_device_that_has_sent_samples_can_fall_silent():
    reception = Reception(began_s=0.0)
    assert not reception.has_fallen_silent(100.0)
    reception.note_batch(1, 100.0)
    assert not reception.has_fallen_silent(102.4)
    assert reception.has_fallen_silent(102.6)
