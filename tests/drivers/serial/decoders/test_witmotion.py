import struct

import pytest

from drivers.serial.decoders.witmotion import WitDecoder, frame_values, is_frame
from tests.drivers.emulation import decode

ACC = bytes.fromhex("55 51 CD 00 00 FC 00 08 E6 09 66")
GYRO = bytes.fromhex("55 52 A4 00 9A F9 55 00 00 00 33")


def frame(frame_type, payload=bytes(8), start=0x55):
    unsealed = bytes([start, frame_type]) + payload
    return unsealed + bytes([sum(unsealed) % 256])


def timed_runs(times_ms):
    payloads = [struct.pack("<6BH", 0, 1, 1, 0, ms // 60_000 % 60, ms // 1000 % 60, ms % 1000) for ms in times_ms]
    return b"".join(frame(0x50, payload) + ACC for payload in payloads)


def test_the_worked_frames():
    assert is_frame(ACC)
    assert is_frame(GYRO)
    expected = pytest.approx([0.1001, -0.5, 1.0, 10.0098, -99.9756, 5.1880], abs=1e-4)
    assert frame_values(ACC) + frame_values(GYRO) == expected
    assert list(WitDecoder().feed((ACC + GYRO) * 5)[0].rows[0]) == expected


@pytest.mark.parametrize("data", [ACC[:10] + b"\0", frame(0x4F), frame(0x60), frame(0x51, start=0x54)])
def test_a_wrong_checksum_type_or_start_is_no_frame(data):
    assert not is_frame(data)


def test_three_like_runs_show_what_a_sample_is_and_none_of_them_is_lost():
    decoder = WitDecoder()
    assert decoder.feed(GYRO + (ACC + GYRO) * 3) == []
    (batch,) = decoder.feed(ACC + GYRO)
    assert (list(batch.ticks), batch.restarted) == ([0, 1, 2, 3], True)
    assert (decoder.frame_types, decoder.has_clock, decoder.lost) == ((0x51, 0x52), False, 0)


def test_runs_without_motion_are_no_samples():
    assert WitDecoder().feed(frame(0x53) * 10) == []


def test_replies_about_registers_take_no_time():
    decoder = WitDecoder()
    ticks, _ = decode(decoder, (ACC + frame(0x5F) * 2) * 6)
    assert (list(ticks), decoder.rejected) == ([0, 1, 2, 3, 4, 5], 0)


def test_rejected_bytes_stand_for_lost_samples_and_frames_around_them_are_not_joined():
    run = ACC + GYRO
    decoder = WitDecoder()
    ticks, _ = decode(decoder, b"\0" + run * 4 + ACC + bytes(22) + GYRO + run)
    assert list(ticks) == [0, 1, 2, 3, 6]
    assert (decoder.lost, decoder.rejected) == (2, 22)


def test_time_frames_give_the_ticks_also_across_the_hour():
    decoder = WitDecoder()
    (batch,) = decoder.feed(timed_runs([3_599_970, 3_599_980, 3_600_000, 3_600_010, 3_600_040]))
    assert list(batch.ticks) == [0, 10, 30, 40, 70]
    assert (decoder.has_clock, decoder.lost) == (True, 3)


@pytest.mark.parametrize(("next_ms", "sizes"), [(60_029, [5]), (60_030, [4, 1]), (30, [4, 1]), (0, [4, 1])])
def test_a_clock_that_stands_goes_back_or_jumps_a_minute_has_restarted(next_ms, sizes):
    batches = WitDecoder().feed(timed_runs([0, 10, 20, 30, next_ms]))
    assert [len(batch.ticks) for batch in batches] == sizes


@pytest.mark.parametrize(("step_ms", "has_clock"), [(0, False), (1000, True), (1001, False)])
def test_time_frames_that_stand_or_crawl_are_no_clock(step_ms, has_clock):
    decoder = WitDecoder()
    decoder.feed(timed_runs([step_ms * n for n in range(5)]))
    assert decoder.has_clock is has_clock


def test_other_content_is_learnt_after_twenty_incomplete_runs():
    decoder = WitDecoder()
    decoder.feed((ACC + GYRO) * 5 + ACC * 21)
    assert decoder.frame_types == (0x51, 0x52)
    (batch,) = decoder.feed(ACC * 4)
    assert (decoder.frame_types, batch.restarted, batch.rows.shape[1]) == ((0x51,), True, 3)
