import struct

import numpy as np
import pytest
import pyxdf

from acquire.events import Chunk, Marker, Stream
from acquire.xdf.encoder import XdfEncoder, boundary, file_header
from tests.support import stream


def read_by_pyxdf(tmp_path, encoder, body):
    path = tmp_path / "a.xdf"
    path.write_bytes(file_header({}) + body + encoder.footers())
    return pyxdf.load_xdf(path, synchronize_clocks=False, dejitter_timestamps=False)[0]


def one_sample(source, stamp, offset_s):
    return Chunk(source, np.array([stamp]), np.zeros((1, 1)), offset_s)


def test_the_file_begins_with_the_magic_and_both_versions():
    xml = (
        b'<?xml version="1.0"?><info><version>1.0</version><tremorscope><format>1</format><a>b</a></tremorscope></info>'
    )
    assert file_header({"a": "b"}) == b"XDF:" + bytes([1, len(xml) + 2, 1, 0]) + xml


def test_a_boundary_has_the_bytes_of_the_specification():
    assert boundary() == bytes.fromhex("01 12 05 00 43 A5 46 DC CB F5 41 0F B3 0E D5 46 73 83 CB E4")


def test_a_sample_and_its_clock_offset_have_the_bytes_of_the_specification():
    source = stream("s", 100, "a", "b", dtype="float32")
    encoder = XdfEncoder()
    encoder.open(source)
    offset = "01 16 0400 01000000 0000000000002440 000000000000E03F"
    sample = "01 19 0300 01000000 01 01 08 0000000000002440 0000803F 000000C0"
    assert encoder.samples(Chunk(source, np.array([10.0]), np.array([[1, -2]]), 0.5)) == bytes.fromhex(offset + sample)


@pytest.mark.parametrize(("size", "length"), [(255, "01 FF"), (256, "04 00010000")])
def test_lengths_from_256_on_take_four_bytes(size, length):
    encoded = XdfEncoder().marker(Marker(Stream("m", 0.0), 1.0, "x" * size))
    assert encoded.endswith(struct.pack("<d", 1.0) + bytes.fromhex(length) + b"x" * size)


@pytest.mark.parametrize("dtype", ["int8", "int16", "int32", "int64", "float32", "float64"])
def test_pyxdf_reads_every_type_of_sample_with_its_header_and_footer(tmp_path, dtype):
    source = stream("s", 100, "a", "b", dtype=dtype, type="EMG", source_id="serial")
    chunk = Chunk(source, 5 + np.arange(4.0), np.arange(-4, 4).reshape(4, 2))
    encoder = XdfEncoder()
    (read,) = read_by_pyxdf(tmp_path, encoder, encoder.samples(chunk.part(0, 2)) + encoder.samples(chunk.part(2, 4)))
    assert (read["time_series"].dtype, read["time_series"].tolist()) == (dtype, chunk.data.tolist())
    assert read["time_stamps"].tolist() == [5, 6, 7, 8]
    assert [read["info"][tag] for tag in ("type", "nominal_srate", "source_id")] == [["EMG"], ["100.0"], ["serial"]]
    footer = read["footer"]["info"]
    assert [footer[tag] for tag in ("first_timestamp", "last_timestamp", "sample_count")] == [["5.0"], ["8.0"], ["4"]]


def test_markers_are_text_at_rate_0_whatever_their_stream_declares(tmp_path):
    encoder = XdfEncoder()
    (read,) = read_by_pyxdf(tmp_path, encoder, encoder.marker(Marker(Stream("m", 500.0), 2.0, "ж", offset_s=3.0)))
    assert (read["time_series"], read["info"]["nominal_srate"], read["clock_values"]) == ([["ж"]], ["0"], [3.0])


def test_a_clock_offset_is_written_when_it_changes_and_after_5_s(tmp_path):
    source = stream("s", 1, "a")
    encoder = XdfEncoder()
    stamps_and_offsets = [(0.0, 1.0), (5.0, 1.0), (5.1, 1.0), (6.0, 2.0), (7.0, 2.0)]
    body = b"".join(encoder.samples(one_sample(source, *each)) for each in stamps_and_offsets)
    (read,) = read_by_pyxdf(tmp_path, encoder, body)
    assert (read["clock_times"], read["clock_values"]) == ([0.0, 5.1, 6.0], [1.0, 1.0, 2.0])
    assert read["footer"]["info"]["clock_offsets"][0]["offset"][-1] == {"time": ["6.0"], "value": ["2.0"]}


def test_a_footer_repeats_at_most_1000_offsets():
    source = stream("s", 1, "a")
    encoder = XdfEncoder()
    for number in range(1005):
        encoder.samples(one_sample(source, number, offset_s=number))
    assert encoder.footers().count(b"<offset>") == 1000


def test_streams_are_numbered_from_1_and_get_one_header_each():
    first, second = Stream("s", 0.0), Stream("s", 0.0)
    encoder = XdfEncoder()
    assert [bool(encoder.open(each)) for each in (first, second, first)] == [True, True, False]
    assert encoder.ids == {first: 1, second: 2}
