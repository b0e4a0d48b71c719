import struct

import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions

TICK_S = 1e-5
ADC, MARKER = 1, 5


def waveform(title, unit, rate_hz, *sections):
    """A channel of 16-bit samples at a scale of 1 a count. Each section is its start in seconds, and its samples."""
    interval = round(1 / rate_hz / TICK_S)
    blocks = []
    for start_s, samples in sections:
        first = round(start_s / TICK_S)
        blocks.append((first, first + (len(samples) - 1) * interval, len(samples), samples.astype("<i2").tobytes()))
    return ADC, title, interval, struct.pack("<ff6ph", 6553.6, 0, unit.encode(), 1), blocks


def keys(*presses):
    ticks = [round(time_s / TICK_S) for time_s, _ in presses]
    items = b"".join(struct.pack("<ii", tick, ord(key)) for tick, (_, key) in zip(ticks, presses, strict=True))
    return MARKER, "Keyboard", 0, b"", [(ticks[0], ticks[-1], len(ticks), items)]


def write_smr(path, *channels):
    """A file of version 6: a header of 512 bytes, 140 for each channel, and then each channel's chain of blocks."""
    header = struct.pack("<h10s8shhhihhhhhid", 6, b"(C) CED 87", b"test", 10, 1, 0, 0, len(channels), *[0] * 5, 1e-6)
    descriptions = b""
    body = b""
    body_start = 512 + 140 * len(channels)
    for number, (kind, title, interval, scaling, blocks) in enumerate(channels):
        fields = (0, -1, body_start + len(body), 0, len(blocks), 0, 0, 0, 0, 0, b"", 0, interval, number)
        description = struct.pack("<hiiihhhhhh72piih10pfBB", *fields, title.encode(), 0, kind, 0) + scaling
        descriptions += description.ljust(140, b"\0")
        for first, last, count, items in blocks:
            following = body_start + len(body) + 20 + len(items)
            body += struct.pack("<iiiihh", -1, following, first, last, number, count) + items
    path.write_bytes(header.ljust(512, b"\0") + descriptions + body)
    return path


def opened(path):
    return open_file(path, ReadOptions())


def samples_of(recording, stream, start_s=0.0):
    chunks = list(recording.tracks(start_s)[stream])
    return np.concatenate([chunk.stamps for chunk in chunks]), np.concatenate([chunk.data for chunk in chunks])


def test_channels_of_one_rate_are_a_stream_with_their_kinds_and_units(tmp_path):
    ramp = np.arange(200)
    channels = [
        waveform("EMG L", "mV", 1000, (0, ramp)),
        waveform("Acc", "g", 100, (0, ramp[:20])),
        waveform("EMG R", "mV", 1000, (0, -ramp)),
    ]
    recording = opened(write_smr(tmp_path / "a.smr", *channels))
    muscles, movement = recording.streams
    assert [(each.kind, each.unit, each.side) for each in muscles.channels] == [
        ("emg", "mV", "left"),
        ("emg", "mV", "right"),
    ]
    assert (muscles.rate_hz, movement.rate_hz, recording.duration_s) == pytest.approx((1000, 100, 0.2))
    assert samples_of(recording, muscles)[1] == pytest.approx(np.column_stack([ramp, -ramp]))


def test_axes_that_the_converter_takes_in_turn_are_one_sensor(tmp_path):
    axes = [waveform(f"Acc {axis}", "g", 100, (0.003 * turn, np.ones(50 - turn))) for turn, axis in enumerate("XYZ")]
    recording = opened(write_smr(tmp_path / "a.smr", *axes))
    assert list(recording.sample_counts.values()) == [48]


def test_a_pause_stays_a_gap_and_a_key_pressed_in_it_is_kept(tmp_path):
    channel = waveform("Acc", "g", 100, (1, np.arange(100)), (5, np.arange(100, 200)))
    recording = opened(write_smr(tmp_path / "a.smr", channel, keys((1.5, "r"), (3, "p"))))
    (stream,) = recording.streams
    stamps, _ = samples_of(recording, stream)
    assert (recording.origin_s, stamps[99], stamps[100], recording.duration_s) == pytest.approx((1, 1.99, 5, 5))
    assert [(marker.start_s, marker.text) for marker in recording.markers] == [
        (pytest.approx(1.5), "r"),
        (pytest.approx(3), "p"),
    ]
    assert samples_of(recording, stream, start_s=4.505)[1][0] == pytest.approx(150)


@pytest.mark.parametrize("kept_bytes", [40, 600, 800])
def test_a_file_that_is_cut_short_is_refused(tmp_path, kept_bytes):
    path = write_smr(tmp_path / "a.smr", waveform("Acc", "g", 100, (0, np.arange(200))))
    path.write_bytes(path.read_bytes()[:kept_bytes])
    with pytest.raises(TremorscopeError, match="damaged"):
        opened(path)


def test_the_64_bit_format_is_refused_with_the_remedy(tmp_path):
    path = tmp_path / "a.smrx"
    path.write_bytes(b"S64")
    with pytest.raises(TremorscopeError, match=r"export it as a 32-bit \.smr"):
        opened(path)
