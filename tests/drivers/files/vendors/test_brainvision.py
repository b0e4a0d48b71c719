import numpy as np
import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import only_track, opened, roles

ENTRIES = {"NumberOfChannels": 2, "SamplingInterval": 4000, "BinaryFormat": "INT_16", "Ch1": ",,0.5", "Ch2": "b,,,µV"}


def opened_header(tmp_path, counts=bytes(8), **entries):
    (tmp_path / "a.eeg").write_bytes(counts)
    text = "".join(f"{key}={value}\r\n" for key, value in (ENTRIES | entries).items())
    return opened(tmp_path / "a.vhdr", f"{text}[Comment]\nDataFormat=ASCII".encode("cp1252"))


@pytest.mark.parametrize(
    ("binary_format", "dtype", "extreme"),
    [("INT_16", "<i2", -2), ("INT_16", ">i2", -2), ("UINT_16", "<u2", 65000), ("INT_32", "<i4", -70000)],
)
def test_multiplexed_counts_are_scaled_by_their_resolution(tmp_path, binary_format, dtype, extreme):
    counts = np.array([1, extreme, 3, 4], dtype).tobytes()
    big_endian = "YES" if dtype.startswith(">") else "NO"
    recording = opened_header(tmp_path, counts, BinaryFormat=binary_format, UseBigEndianOrder=big_endian)
    stream, times, values = only_track(recording)
    assert [(channel.name, channel.unit) for channel in stream.channels] == [("ch1", "uV"), ("b", "uV")]
    assert (times.tolist(), values.tolist(), recording.warnings) == ([0, 0.004], [[0.5, extreme], [1.5, 4]], [])


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_a_file_of_several_blocks_is_read_whole(tmp_path, orientation):
    counts = np.random.default_rng(0).integers(-999, 999, (140_000, 2), "<i2")
    stored = counts.T if orientation == "VECTORIZED" else counts
    recording = opened_header(tmp_path, stored.tobytes(), DataOrientation=orientation)
    np.testing.assert_array_equal(only_track(recording).values, counts * [0.5, 1])


def test_vectorized_renamed_and_without_its_samples(tmp_path):
    values = np.arange(200, dtype="<f4").reshape(2, 100)
    header = (
        "DataFile=old.eeg\nDataOrientation=VECTORIZED\nNumberOfChannels=2\nSamplingInterval=4000\n"
        "BinaryFormat=IEEE_FLOAT_32\nCh1=C3,,0.5\nCh2=EMG\\1 left,,2,mV\n[Coordinates]\nCh1=1,-45,0\n"
    )
    with pytest.raises(TremorscopeError, match=r"put old\.eeg beside it"):
        opened(tmp_path / "renamed.vhdr", header)
    track = only_track(opened(tmp_path / "renamed.eeg", values.tobytes()))
    assert roles(track.stream) == [("C3", "eeg", "uV"), ("EMG, left", "emg", "mV")]
    np.testing.assert_array_equal(track.values, values.T * [0.5, 2])


def test_markers_count_samples_from_one_and_a_new_segment_is_a_pause(tmp_path):
    (tmp_path / "m.vmrk").write_text(
        "Mk1=New Segment,,1,1\nMk2=Stimulus,S 1,251,2\nMk3=Response,,501,1\nMk4=New Segment,,751\nMk5=a,b,?\nX=a,b,1"
    )
    recording = opened_header(tmp_path, MarkerFile="C:\\data\\m.vmrk")
    markers = [(marker.stamp, marker.text, marker.duration_s) for marker in recording.markers]
    assert markers == [(1, "S 1", 0.008), (2, "Response", None)]
    assert recording.warnings == ["The recording was paused at 3.0 s, and is read as if it had gone on."]


def test_a_missing_marker_file_is_reported(tmp_path):
    assert opened_header(tmp_path, MarkerFile="m.vmrk").warnings == ["m.vmrk is missing, so a.vhdr has no markers."]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"DataFormat": "ASCII"}, "are text"),
        ({"NumberOfChannels": 3}, "'ch3' is missing"),
        ({"NumberOfChannels": 0}, "0 channels at 250 Hz"),
        ({"SamplingInterval": 4}, "at 250000 Hz"),
        ({"SamplingInterval": 0}, "division by zero"),
    ],
)
def test_a_faulty_header_is_refused_with_the_reason(tmp_path, entries, message):
    with pytest.raises(TremorscopeError, match=message):
        opened_header(tmp_path, **entries)
