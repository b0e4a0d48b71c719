import pytest

from drivers.files.xdf.chunks import find_chunks, read_varint
from tests.drivers.files.xdf.building import BOUNDARY, chunk, footer


def chunks_in(tmp_path, content):
    (tmp_path / "a").write_bytes(b"XDF:" + content)
    reports = []
    with (tmp_path / "a").open("rb") as file:
        return list(find_chunks(file, reports.append)), reports


@pytest.mark.parametrize(
    ("data", "expected"), [(b"?\1\7", (7, 3)), (b"?\4\1\1\0\0", (257, 6)), (b"?\x08\0\0\0\0\1\0\0\0", (2**32, 10))]
)
def test_a_varint_has_one_four_or_eight_bytes(data, expected):
    assert read_varint(data, 1) == expected
    with pytest.raises(IndexError):
        read_varint(data[:-1], 1)


def test_a_place_is_the_content_after_tag_and_stream_id(tmp_path):
    places, reports = chunks_in(tmp_path, chunk(255, b"abc") + footer(9))
    assert (places, reports) == ([(255, 0, 11, 14, False), (6, 9, 25, 32, False)], [])


def test_a_file_that_ends_within_content_has_a_cut_chunk(tmp_path):
    assert chunks_in(tmp_path, footer(9)[:-1]) == ([(6, 9, 15, 21, True)], [])


def test_a_file_that_ends_before_the_content_is_reported(tmp_path):
    places, (report,) = chunks_in(tmp_path, footer(9)[:8])
    assert places == []
    assert "its last 8 bytes" in report


@pytest.mark.parametrize(
    "damage",
    [b"\2garbage", chunk(256, b""), b"\1\1\5\0", b"\4\xff\xff\xff\0\5\0", bytes(2**20 - 12)],
    ids=["length field", "tag", "too short", "too long", "boundary across two blocks"],
)
def test_damage_is_skipped_up_to_the_next_boundary(tmp_path, damage):
    places, reports = chunks_in(tmp_path, damage + BOUNDARY + footer(9))
    assert [place.stream_id for place in places] == [9]
    assert reports == [f"It is damaged at byte 4: {len(damage) + 20} bytes were skipped."]


def test_damage_without_a_boundary_takes_the_rest(tmp_path):
    assert chunks_in(tmp_path, b"\2" + footer(9)) == ([], ["It is damaged at byte 4: 19 bytes were skipped."])
