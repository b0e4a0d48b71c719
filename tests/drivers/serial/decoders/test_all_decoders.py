import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drivers.serial.bitalino import BitalinoDecoder, to_physical
from drivers.serial.cyton import CytonDecoder
from drivers.serial.decoders.text import LONGEST_LINE, TextDecoder
from drivers.serial.witmotion import WitDecoder, frame_values, is_frame
from drivers.simulate.emulators import EMULATORS
from tests.end_to_end.devices.bench import known_tremor

CYTON = "A0 2B 00 03 E8 FF FC 18 00 00 00 7F FF FF 80 00 00 00 11 7A FF FF FF 00 A0 C0 00 A0 F0 60 1B 10 C0"
BITALINO = [
    "90 89 56",
    "2C 91 89 5C",
    "00 80 2C 91 89 56",
    "F0 3F 80 2C 91 89 56",
    "80 F9 3F 80 2C 91 89 5A",
    "99 F9 3F 80 2C 91 89 5C",
]


def decode_one(decoder, text):
    frame = bytes.fromhex(text)
    return decoder.counter(frame), decoder.values(np.frombuffer(frame, np.uint8)[None])[0]


def test_the_worked_cyton_packet():
    counter, row = decode_one(CytonDecoder(), CYTON)
    microvolts = [22.35174, -22.35174, 0, 187500, -187500.02235, 100.00170, -0.02235, 919.81899]
    assert (counter, list(row)) == (43, pytest.approx([*microvolts, 0.020, -0.500, 0.866], abs=1e-5))


def test_row_17_six_zero_bytes_are_no_reading_but_a_zero_axis_is_one():
    assert np.isnan(decode_one(CytonDecoder(), CYTON[:78] + "00 00 00 00 00 00 C0")[1][8:]).all()
    assert np.isnan(decode_one(CytonDecoder(), CYTON[:-2] + "C1")[1][8:]).all()
    assert list(decode_one(CytonDecoder(), CYTON[:78] + "00 00 00 00 1F 40 C0")[1][8:]) == [0, 0, 1]


@pytest.mark.parametrize("inputs", range(1, 7))
def test_the_worked_bitalino_frames(inputs):
    counter, row = decode_one(BitalinoDecoder(inputs), BITALINO[inputs - 1])
    assert (counter, list(row)) == (5, [612, 300, 512, 1023, 38, 25][:inputs])


def test_the_worked_bitalino_conversions():
    values = [
        to_physical(np.array(count), kind, bits)[0]
        for count, kind, bits in [(612, "emg", 10), (300, "eeg", 10), (512, "acc", 10), (38, "acc", 6)]
    ]
    assert values == pytest.approx([319.39, -17.080, 0.0769, 1.0], rel=5e-4)


def test_the_worked_witmotion_frames():
    acc, gyro = bytes.fromhex("55 51 CD 00 00 FC 00 08 E6 09 66"), bytes.fromhex("55 52 A4 00 9A F9 55 00 00 00 33")
    assert is_frame(acc) and is_frame(gyro) and not is_frame(acc[:10] + b"\0")
    expected = pytest.approx([0.1001, -0.5, 1.0, 10.0098, -99.9756, 5.1880], abs=1e-4)
    assert frame_values(acc) + frame_values(gyro) == expected
    assert list(WitDecoder().feed((acc + gyro) * 5)[0].rows[0]) == expected


def emitted(kind, start=b"", samples=300, **changes):
    emulator = EMULATORS[kind](known_tremor())
    vars(emulator).update(changes)
    return emulator.step(start, 0.0) + emulator.step(b"", (samples - 0.5) / emulator.rate_hz)


PLAIN_LINES = b"".join(b"%.3f,%.3f\r\n" % (2 + np.sin(n), 2 + np.cos(n)) for n in range(301))
DEVICES = {
    "cyton": (CytonDecoder, emitted("cyton", b"b"), 1),
    "bitalino": (lambda: BitalinoDecoder(2), emitted("bitalino", b"\x45"), 1),
    "witmotion": (WitDecoder, emitted("witmotion"), 1),
    "witmotion with time": (WitDecoder, emitted("witmotion", content=0x07), 10),
    "text": (TextDecoder, PLAIN_LINES, 1),
    "text with time": (TextDecoder, emitted("text"), 10),
}


def decode(decoder, data, cuts=()):
    parts = []
    for start, stop in zip([0, *cuts], [*cuts, len(data)], strict=True):
        parts += decoder.feed(data[start:stop])
        assert len(decoder.held) <= LONGEST_LINE
    return (np.concatenate([p.ticks for p in parts]), np.concatenate([p.rows for p in parts])) if parts else ([], [])


@pytest.mark.parametrize("device", DEVICES)
@given(st.data())
def test_any_chunking_decodes_the_same(device, data):
    make, sent, _ = DEVICES[device]
    cuts = sorted(data.draw(st.lists(st.integers(0, len(sent)), max_size=300)))
    ticks, rows = decode(make(), sent, cuts)
    assert len(ticks) == 300
    np.testing.assert_array_equal(rows, decode(make(), sent)[1])


@pytest.mark.parametrize("device", DEVICES)
@settings(max_examples=120)
@given(
    st.floats(0.2, 0.8),
    st.sampled_from(["drop", "insert", "flip"]),
    st.binary(min_size=1, max_size=24),
    st.integers(1, 500),
)
def test_after_damage_a_decoder_locks_on_again_and_counts_what_was_lost(device, where, harm, noise, chunk):
    make, sent, step = DEVICES[device]
    at, frame = int(where * len(sent)), len(sent) / 300
    damaged = {
        "drop": sent[:at] + sent[at + len(noise) :],
        "insert": sent[:at] + noise + sent[at:],
        "flip": sent[:at] + bytes([sent[at] ^ (noise[0] or 1)]) + sent[at + 1 :],
    }[harm]
    decoder = make()
    (ticks, rows), (true_ticks, true_rows) = (
        decode(decoder, damaged, range(0, len(damaged), chunk)),
        decode(make(), sent),
    )
    np.testing.assert_array_equal(rows[-50:], true_rows[-50:])
    assert len(ticks) >= 300 - len(noise) / frame - 4
    # With a counter the loss is exact. Without one it is judged from the bytes, and time is set by arrival.
    slack = 2 if device in ("witmotion", "text") else 0
    assert abs(len(ticks) + decoder.lost - 300) <= slack
    assert abs(ticks[-1] - true_ticks[-1]) <= slack * step


@pytest.mark.parametrize("device", DEVICES)
def test_noise_yields_nothing_and_is_not_hoarded(device):
    make, sent, _ = DEVICES[device]
    noise = np.random.default_rng(0).bytes(60_000) + b"7" * 60_000 + b"\n"
    decoder = make()
    assert len(decode(decoder, noise, range(0, len(noise), 999))[0]) == 0
    assert len(decode(decoder, sent)[0]) >= 297


@pytest.mark.parametrize(
    ("header", "line", "names", "time_name"),
    [
        ("", "{1:.2f} {2:.2f}", ["", ""], None),
        ("t_ms,emg,acc\r\n", "{0},{1:.2f},{2:.2f}", ["emg", "acc"], "t_ms"),
        ("ax: ay:\n", "{1:.2f}\t{2:.2f}\t", ["ax", "ay"], None),
        ("", "{0}, {1:.2f}, {2:.2f}", ["", ""], ""),
        ("", "ax: {1:.2f} ay: {2:.2f} micros: {0}", ["ax", "ay"], "micros"),
    ],
)
def test_the_forms_of_text_lines(header, line, names, time_name):
    decoder = TextDecoder()
    _, rows = decode(
        decoder, ("\n" + header + "".join(line.format(10 * n, np.sin(n), -1) + "\n" for n in range(20))).encode()
    )
    assert (decoder.names, decoder.time_name, rows.shape) == (names, time_name, (20, 2))


def test_row_20_a_reboot_restarts_the_clock_and_a_wrap_does_not():
    text = lambda times: b"\n" + b"".join(b"millis:%d,a:nan,b:ovf\n" % (t % 2**32) for t in times)  # noqa: E731
    (wrapped,) = TextDecoder().feed(text(range(2**32 - 200, 2**32 + 200, 10)))
    assert set(np.diff(wrapped.ticks)) == {10}
    rebooted = TextDecoder().feed(text(range(5000, 5200, 10)) + b"\xff\x00boot" + text(range(0, 200, 10)))
    assert [(len(part.ticks), part.restarted) for part in rebooted] == [(20, False), (20, True)]
