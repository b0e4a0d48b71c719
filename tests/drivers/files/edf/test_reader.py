import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.edf.building import ANNOTATIONS, annotations, header, samples
from tests.drivers.files.reading import only_track, opened, roles, tracks_of

RECORD = samples(1, 2, 3, 4)


def test_each_rate_makes_a_stream_of_scaled_samples(tmp_path):
    scaled = {"label": "b", "samples": 2, "physical_min": 10, "physical_max": 12}
    content = header({"samples": 2}, {"samples": 1}, scaled, {"samples": 0}, records=2, record_s=0.5)
    recording = opened(tmp_path / "a.edf", content + samples(1, 2, 50, -1, -2) + samples(3, 4, 60, -3, -4))
    fast, slow = tracks_of(recording)
    assert (fast.stream.name, slow.stream.name, recording.duration_s) == ("4Hz", "2Hz", 1)
    assert fast.times.tolist() == [0, 0.25, 0.5, 0.75]
    assert fast.values.T.tolist() == [[1, 2, 3, 4], [8, 6, 4, 2]]
    assert slow.values.T.tolist() == [[50, 60]]
    assert list(recording.sample_counts.values()) == [4, 2]


def test_bdf_samples_keep_their_sign_and_24_bits(tmp_path):
    values = [-8388608, -1, 1, 8388607]
    content = header({}, version="\xffBIOSEMI") + samples(*values, sample_bytes=3)
    assert only_track(opened(tmp_path / "a.bdf", content)).values.ravel().tolist() == values


@pytest.mark.parametrize(
    ("declared", "duration_s", "warnings"),
    [(-1, 2, []), (1, 1, []), (2, 2, []), (3, 2, ["a.edf is cut short: it holds 2 of 3 records."])],
)
def test_the_whole_records_that_are_declared_are_read(tmp_path, declared, duration_s, warnings):
    recording = opened(tmp_path / "a.edf", header({}, records=declared) + 2 * RECORD + b"\0")
    assert (recording.duration_s, recording.warnings) == (duration_s, warnings)


def test_an_uncalibrated_signal_is_read_in_counts_with_a_warning(tmp_path):
    recording = opened(tmp_path / "a.edf", header({"physical_max": 0}) + RECORD)
    assert only_track(recording).values.ravel().tolist() == [1, 2, 3, 4]
    assert "read in counts" in recording.warnings[0]


def test_label_and_transducer_tell_the_role(tmp_path):
    signals = [
        {"label": "short", "transducer": "envelope/left/a long name", "unit": "uV"},
        {"label": "C3", "transducer": "EMG", "unit": "uV"},
        {"label": "EMG", "transducer": "EEG cup electrode", "unit": "uV"},
        {"label": "", "transducer": "force plate", "unit": ""},
    ]
    (stream,) = opened(tmp_path / "a.edf", header(*signals) + 4 * RECORD).streams
    assert roles(stream) == [
        ("a long name", "envelope", "uV"),
        ("C3", "emg", "uV"),
        ("EMG", "emg", "uV"),
        ("signal 4", "force", None),
    ]
    assert (stream.name, stream.channels[0].side) == ("a", "left")


def test_annotations_become_markers_timed_from_the_first_record(tmp_path):
    first = RECORD + annotations(0.5, (1, 2, "rest"))
    second = RECORD + annotations(9, (1.5, 0, "tap\x14é"))
    recording = opened(tmp_path / "a.edf", header({}, ANNOTATIONS, records=2, variant="EDF+C") + first + second)
    markers = [(marker.stamp, marker.duration_s, marker.text) for marker in recording.markers]
    assert markers == [(0.5, 2, "rest"), (1, None, "tap"), (1, None, "é")]
    assert recording.duration_s == 2


def three_records(variant, starts_s):
    records = b"".join(RECORD + annotations(start_s) for start_s in starts_s)
    return header({}, ANNOTATIONS, records=3, variant=variant) + records


@pytest.mark.parametrize(
    ("variant", "start_s", "first_s", "duration_s"),
    [("EDF+C", 1.9, 1, 3), ("EDF+D", 0, 0, 9), ("EDF+D", 4.9, 0, 9), ("EDF+D", 5, 5, 9)],
)
def test_reading_begins_at_the_record_that_holds_the_start(tmp_path, variant, start_s, first_s, duration_s):
    recording = opened(tmp_path / "a.edf", three_records(variant, [2, 7, 10]))
    (chunks,) = recording.tracks(start_s).values()
    assert (next(chunks).start_s, recording.duration_s) == (first_s, duration_s)


def test_discontinuous_records_must_start_one_after_the_other(tmp_path):
    with pytest.raises(TremorscopeError, match="lack rising start times"):
        opened(tmp_path / "a.edf", three_records("EDF+D", [0, 5, 5]))


def test_filled_gaps_and_padding_are_left_out_of_their_signals(tmp_path):
    gaps = annotations(0, (0.25, 0.25, "BAD_gap in signals 1-1"), (1.5, 0.5, "BAD_gap"))
    content = header({"samples": 8}, {}, ANNOTATIONS, record_s=2) + 3 * RECORD + gaps
    recording = opened(tmp_path / "a.edf", content)
    assert [track.times.tolist() for track in tracks_of(recording)] == [[0, 0.5, 0.75, 1, 1.25], [0, 0.5, 1]]
    assert (list(recording.sample_counts.values()), recording.duration_s, recording.markers) == ([5, 3], 1.5, [])


def test_annotations_alone_keep_their_times(tmp_path):
    recording = opened(tmp_path / "a.edf", header(ANNOTATIONS, record_s=0) + annotations(3, (4, 0, "sleep")))
    assert (recording.markers[0].stamp, recording.duration_s, recording.tracks(0)) == (4, 0, {})


def test_a_faulty_header_names_the_file_and_the_reason(tmp_path):
    with pytest.raises(TremorscopeError, match=r"a\.edf cannot be read as EDF or BDF: it ends within the header"):
        opened(tmp_path / "a.edf", "0")
