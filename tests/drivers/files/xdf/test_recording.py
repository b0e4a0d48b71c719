import math

import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import only_track, opened
from tests.drivers.files.xdf.building import (
    clock_offset,
    file_header,
    footer,
    samples,
    stream_header,
    text_stream_header,
)

START = file_header() + stream_header(1)


def test_samples_without_a_stamp_follow_the_one_before_on_the_common_clock(tmp_path):
    body = samples(1, (10, 1), (None, 2)) + samples(1, (None, -3)) + samples(1, (10.75, 4)) + clock_offset(1, 10, 5)
    recording = opened(tmp_path / "a.xdf", START + body + footer(1))
    stream, times, values = only_track(recording)
    assert (times.tolist(), values.ravel().tolist()) == ([15, 15.25, 15.5, 15.75], [1, 2, -3, 4])
    assert (recording.origin_s, recording.clock_start_s, recording.duration_s) == (15, 15, 1)
    assert (recording.sample_counts[stream], recording.warnings, recording.simulated) == (4, [], False)


def test_each_second_and_each_jump_gets_the_offset_of_its_middle(tmp_path):
    stamps = [0, 0.25, 0.5, 0.75, 1, 1.25, 8]
    body = clock_offset(1, 0, 0) + samples(1, *((stamp, 0) for stamp in stamps)) + clock_offset(1, 10, 0.01)
    (chunks,) = opened(tmp_path / "a.xdf", START + body).tracks(0).values()
    assert [chunk.offset_s for chunk in chunks] == pytest.approx([0.0005, 0.00125, 0.008])


def test_text_becomes_markers_which_set_the_origin_if_there_are_no_samples(tmp_path):
    content = START + text_stream_header(2) + samples(2, (7, "rest"), (None, "tap"), (9, "cut off"))[:-1]
    recording = opened(tmp_path / "a.xdf", content)
    assert [(marker.stamp, marker.text) for marker in recording.markers] == [(7, "rest"), (7, "tap")]
    assert (recording.origin_s, recording.duration_s) == (7, 0)


def test_lost_samples_and_a_missing_footer_are_reported(tmp_path):
    content = START + samples(1, (0, 1), (math.nan, 2), (0.25, 3), (0.5, 4))[:-1]
    recording = opened(tmp_path / "a.xdf", content)
    assert only_track(recording).values.ravel().tolist() == [1, 3]
    assert recording.warnings == [
        'a.xdf is cut short or damaged: 2 samples of "acc" are lost.',
        "a.xdf was not closed properly. It holds 0.5 s; anything later is lost.",
    ]


def test_a_cut_footer_is_reported(tmp_path):
    cut, unclosed = opened(tmp_path / "a.xdf", START + footer(1)[:-1]).warnings
    assert cut == "a.xdf: It is cut short within a chunk that holds no samples."
    assert "not closed properly" in unclosed


def test_bad_and_repeated_headers_are_skipped_with_at_most_ten_reports(tmp_path):
    others = stream_header(1, "again") + 12 * stream_header(2, rate_hz=-1) + samples(2, (0, 1))
    recording = opened(tmp_path / "a.xdf", START + others + footer(1))
    assert [stream.name for stream in recording.streams] == ["acc"]
    assert len(recording.warnings) == 10
    assert "A header was skipped" in recording.warnings[0]


def test_our_element_of_the_header_is_read(tmp_path):
    content = file_header(format=1, simulated="true", settings='{"window_s": 20}') + stream_header(1)
    recording = opened(tmp_path / "a.xdf", content)
    assert (recording.simulated, recording.settings, recording.about["format"]) == (True, {"window_s": 20}, "1")
    damaged = opened(tmp_path / "a.xdf", file_header(settings="{") + stream_header(1))
    assert "settings stored in a.xdf are damaged" in damaged.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"text", "not an XDF file"), (file_header(), "no stream"), (file_header(format=2) + stream_header(1), "Upgrade")],
    ids=["other format", "empty", "later version"],
)
def test_an_unusable_file_is_refused(tmp_path, content, message):
    with pytest.raises(TremorscopeError, match=message):
        opened(tmp_path / "a.xdf", content)
