"""Files from our recorder and encoder, whole and damaged, as our reader and pyxdf see them."""

import logging
import struct
import tracemalloc

import numpy as np
import pyxdf

import tremorscope
from acquire.events import Chunk, Marker, Notice, Opened, Stream
from acquire.recordings.base import MARKERS
from acquire.xdf.encoder import XdfEncoder, file_header
from acquire.xdf.recorder import Recorder
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from tests.support import cli, samples_of, stream
from tremorscope import TremorscopeError


def record(path, events):
    recorder = Recorder(path, {}, print)
    for event in events:
        recorder(event)
    recorder.close()
    return path


def test_a_stamp_that_is_left_out_follows_from_the_rate(tmp_path):
    header = file_header({}) + XdfEncoder().open(stream("s", 100, "a", "b", dtype="float32"))
    two_samples_of_stream_1 = "01 22 03 00 01 00 00 00 01 02"
    with_stamp = "08 00 00 00 00 00 00 24 40 00 00 80 3F 00 00 00 C0"
    without_stamp = "00 00 00 00 3F 00 00 00 00"
    (tmp_path / "a.xdf").write_bytes(header + bytes.fromhex(two_samples_of_stream_1 + with_stamp + without_stamp))
    ((times, values),) = samples_of(open_file(tmp_path / "a.xdf", ReadOptions())).values()
    assert (times.tolist(), values.tolist()) == ([10, 10.01], [[1, -2], [0.5, 0]])


def test_empty_streams_exact_counts_odd_text_and_sparse_markers_are_read_back(tmp_path, caplog):
    streams = [stream(f"has {count}", 100, "a <&> ж") for count in range(3)]
    chunks = [Chunk(each, 5 + np.arange(count) / 100, np.ones((count, 1))) for count, each in enumerate(streams)]
    sparse = Stream("sparse", 10_000.0)
    markers = [Marker(sparse, 5.0, "=<a>\0"), Marker(sparse, 9.7, "ж")]
    path = record(tmp_path / "a.xdf", [*map(Opened, [*streams, sparse]), *chunks, *markers])
    with caplog.at_level(logging.WARNING):
        loaded, _ = pyxdf.load_xdf(path)
    theirs = {each["info"]["name"][0]: each for each in loaded}
    assert [theirs[each.name]["footer"]["info"]["sample_count"] for each in streams] == [["0"], ["1"], ["2"]]
    assert theirs["has 2"]["info"]["desc"][0]["channels"][0]["channel"][0]["label"] == ["a <&> ж"]
    assert theirs["sparse"]["time_series"] == [["=<a>\0"], ["ж"]]
    assert list(theirs["sparse"]["time_stamps"]) == [5.0, 9.7]
    assert [each["samples"] for each in tremorscope.info(path)["streams"]] == [0, 1, 2, 2]


def test_a_file_cut_at_any_byte_gives_its_whole_samples_and_says_so(tmp_path):
    source = stream("s", 100, "a", dtype="int16")
    samples = Chunk(source, np.arange(12) / 100, np.arange(1, 13)[:, None])
    chunks = [samples.part(start, start + 4) for start in (0, 4, 8)]
    whole = record(tmp_path / "a.xdf", [Opened(source), *chunks, Marker(MARKERS, 0.1, "x"), Notice("y")]).read_bytes()
    end_of_value = {}
    for stamp, (value,) in zip(samples.stamps, samples.data, strict=True):
        encoded = struct.pack("<Bdh", 8, stamp, value)
        end_of_value[value] = whole.index(encoded) + len(encoded)

    for size in range(len(whole)):
        (tmp_path / "cut.xdf").write_bytes(whole[:size])
        try:
            recording = open_file(tmp_path / "cut.xdf", ReadOptions())
        except TremorscopeError:
            assert size < end_of_value[1]
            continue
        found = [value for _, data in samples_of(recording).values() for value in data[:, 0]]
        assert found == [value for value, end in end_of_value.items() if end <= size]
        assert recording.warnings


def test_damage_in_the_middle_costs_only_up_to_the_next_boundary(tmp_path):
    path = tmp_path / "a.xdf"
    cli("simulate", "--out", path, "--seed", 0, check=True)
    content = bytearray(path.read_bytes())
    content[1_000_000:1_100_000] = bytes(100_000)
    path.write_bytes(content)
    result = tremorscope.analyze(path)
    assert "damaged" in result.warnings[0]
    assert (result.stop_s, result.sensors["right_acc"].tremor) == (60, True)


def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak_bytes_in_reading(seconds):
        source = stream("s", 1000, *"abcdefgh")
        chunks = (Chunk(source, second + np.arange(1000) / 1000, np.zeros((1000, 8))) for second in range(seconds))
        path = record(tmp_path / f"{seconds}.xdf", [Opened(source), *chunks])
        tracemalloc.start()
        count = sum(isinstance(event, Chunk) for event in open_file(path, ReadOptions()).events())
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert count == seconds
        return peak

    peak_bytes_in_reading(2)  # loads the reader's modules
    assert peak_bytes_in_reading(400) < 1.2 * peak_bytes_in_reading(20)


def test_a_spoilt_last_clock_offset_is_distrusted(tmp_path):
    source = stream("s", 100, "a")
    encoder = XdfEncoder()
    content = file_header({})
    for number, offset_s in enumerate([2, 2, 2, 2, 2, 1000]):
        content += encoder.samples(Chunk(source, 6 * number + np.arange(600) / 100, np.zeros((600, 1)), offset_s))
    (tmp_path / "a.xdf").write_bytes(content)
    assert tremorscope.info(tmp_path / "a.xdf")["duration_s"] == 36
