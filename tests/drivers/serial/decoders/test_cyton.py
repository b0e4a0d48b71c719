import numpy as np
import pytest

from drivers.serial.decoders.cyton import CytonDecoder

ELECTRODES = "00 03 E8 FF FC 18 00 00 00 7F FF FF 80 00 00 00 11 7A FF FF FF 00 A0 C0"


def packet(start="A0", counter=43, auxiliary="00 A0 F0 60 1B 10", stop="C0"):
    return bytes.fromhex(f"{start} {counter:02X} {ELECTRODES} {auxiliary} {stop}")


def row_of(frame, gain=24):
    return CytonDecoder(gain).values(np.frombuffer(frame, np.uint8)[None])[0]


def test_the_worked_packet():
    microvolts = [22.35174, -22.35174, 0, 187500, -187500.02235, 100.00170, -0.02235, 919.81899]
    assert CytonDecoder().counter(packet()) == 43
    assert row_of(packet()) == pytest.approx([*microvolts, 0.020, -0.500, 0.866], abs=1e-5)


def test_a_lower_gain_widens_the_range():
    assert row_of(packet(), gain=1)[3] == pytest.approx(4.5e6)


def test_six_zero_bytes_are_no_reading_but_a_zero_axis_is_one():
    assert np.isnan(row_of(packet(auxiliary="00 00 00 00 00 00"))[8:]).all()
    assert np.isnan(row_of(packet(stop="C1"))[8:]).all()
    assert list(row_of(packet(auxiliary="00 00 00 00 1F 40"))[8:]) == [0, 0, 1]


@pytest.mark.parametrize(
    ("start", "stop", "counter"), [("A0", "C6", 43), ("A0", "C7", None), ("A0", "BF", None), ("A1", "C0", None)]
)
def test_a_packet_is_known_by_its_first_and_last_byte(start, stop, counter):
    assert CytonDecoder().counter(packet(start=start, stop=stop)) == counter


def test_three_packets_lock_also_across_the_wrap():
    decoder = CytonDecoder()
    assert decoder.feed(packet(counter=254) + packet(counter=255)) == []
    (batch,) = decoder.feed(packet(counter=0))
    assert list(batch.ticks) == [254, 255, 256]
    assert batch.rows[0, 0] == pytest.approx(22.35174)
