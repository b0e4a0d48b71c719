import itertools
import threading
from queue import SimpleQueue

import numpy as np
import pytest
import pyxdf

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Jump, Marker, Notice, Opened, Status
from acquire.recordings.base import MARKERS
from acquire.xdf.encoder import boundary
from acquire.xdf.recorder import Recorder
from tests.acquire.xdf.small_disk import FileOnSmallDisk
from tests.support import stream, until

STREAM = stream("s", 1, "a")
PATIENCE_S = 20


@pytest.fixture
def path(tmp_path, monkeypatch):
    """Where to record, with a writer thread that does not keep the test waiting."""
    monkeypatch.setattr("acquire.xdf.recorder._WRITE_EVERY_S", 0.001)
    return tmp_path / "a.xdf"


@pytest.fixture
def full_file(path, monkeypatch):
    """The file that the next recorder gets, on a disk with room for 10 bytes."""
    file = FileOnSmallDisk(path.with_name("full.xdf"), room=10)
    monkeypatch.setattr("acquire.xdf.recorder.create", lambda path, buffering: file)
    return file


def chunk(*stamps, offset_s=0.0):
    return Chunk(STREAM, np.array(stamps, float), np.array(stamps, float)[:, None], offset_s)


def record(recorder, *events):
    for event in events:
        recorder(event)
    recorder.close()


def streams_in(path):
    streams, _ = pyxdf.load_xdf(path, synchronize_clocks=False, dejitter_timestamps=False)
    return {each["info"]["name"][0]: each for each in streams}


def test_samples_markers_and_the_log_reach_a_properly_ended_file(path):
    recorder = Recorder(path, {"who": "us"}, print)
    samples = [chunk(1, 2, offset_s=10), chunk(), chunk(4, offset_s=10)]
    record(recorder, Opened(STREAM), *samples, Marker(MARKERS, 3.0, "x"), Status(STREAM, "stalled"), Notice("y"))
    streams = streams_in(path)
    assert streams["s"]["time_series"].tolist() == [[1], [2], [4]]
    assert streams["s"]["footer"]["info"]["sample_count"] == ["3"]
    assert streams["markers"]["time_series"] == [["x"]]
    log = streams["tremorscope-log"]
    assert log["time_series"] == [['{"stream": "s", "id": 1, "state": "stalled"}'], ['{"notice": "y"}']]
    assert log["time_stamps"].tolist() == [14, 14]
    assert b"<order>arrival</order><who>us</who>" in path.read_bytes()
    assert (recorder.recorded_s, recorder.is_empty, recorder.alarm) == (3, False, None)


def test_a_recording_without_streams_is_empty(path):
    recorder = Recorder(path, {}, print)
    recorder.close()
    assert (recorder.recorded_s, recorder.is_empty) == (0, True)


def test_even_an_empty_file_is_not_recorded_over(path):
    path.touch()
    with pytest.raises(TremorscopeError, match="exists already"):
        Recorder(path, {}, print)


def test_a_jump_ends_the_recording_and_says_so_once(path):
    said = []
    record(Recorder(path, {}, said.append), chunk(1), Jump(0.0), chunk(2), Jump(0.0))
    assert streams_in(path)["s"]["time_stamps"].tolist() == [1]
    assert said == [Notice(f"The recording to {path} ended where the replay jumped.")]


@pytest.mark.parametrize(("elapsed_s", "boundaries"), [(5.0, 0), (5.1, 1)])
def test_a_boundary_is_written_after_5_s(path, monkeypatch, elapsed_s, boundaries):
    readings_s = itertools.chain([0.0], itertools.repeat(elapsed_s))
    monkeypatch.setattr("acquire.xdf.recorder.host_clock", lambda: next(readings_s))
    recorder = Recorder(path, {}, print)
    for stamp in (1, 2, 3):
        recorder(chunk(stamp))
        until(lambda stamp=stamp: recorder.recorded_s == stamp - 1 and not recorder.is_empty)
    recorder.close()
    assert path.read_bytes().count(boundary()) == boundaries


def test_a_full_disk_raises_one_alarm_and_costs_nothing_once_there_is_room(path, full_file):
    said = SimpleQueue()
    recorder = Recorder(path, {}, said.put)
    recorder(chunk(1, 2))
    alarm = said.get(timeout=PATIENCE_S).text
    assert alarm.startswith("RECORDING FAILS, disk full or lost (No space left)")
    assert recorder.alarm == alarm
    full_file.room = 10_000
    recorder.close()
    assert said.get_nowait().text == f"The recording to {path} goes on; nothing was lost."
    assert recorder.alarm is None
    assert streams_in(full_file.name)["s"]["time_stamps"].tolist() == [1, 2]


def test_a_disk_that_stays_full_is_an_error_and_the_file_ends_with_a_whole_chunk(path, full_file):
    with pytest.raises(TremorscopeError, match="is incomplete"):
        record(Recorder(path, {}, print), chunk(1))
    assert full_file.name.read_bytes() == b""


def test_beyond_the_memory_for_unsaved_data_samples_are_dropped_and_counted(path, full_file, monkeypatch):
    monkeypatch.setattr("acquire.xdf.recorder._MOST_UNSAVED_BYTES", 50)
    said = []
    recorder = Recorder(path, {}, said.append)
    recorder(chunk(1, 2, 3))
    recorder(Marker(MARKERS, 3.0, "kept"))
    until(lambda: said and not recorder.is_empty)
    full_file.room = 10_000
    with pytest.raises(TremorscopeError, match="is incomplete"):
        recorder.close()
    assert said[-1].text.endswith("goes on; 3 samples were lost.")
    assert list(streams_in(full_file.name)) == ["markers"]


def test_a_chunk_that_cannot_be_encoded_is_lost_alone_with_an_alarm(path):
    said = []
    recorder = Recorder(path, {}, said.append)
    unfit = Chunk(STREAM, np.array([2.0]), np.zeros((3, 1)))
    with pytest.raises(TremorscopeError, match="incomplete, since 1 of its pieces"):
        record(recorder, chunk(1), unfit, chunk(3))
    assert streams_in(path)["s"]["time_stamps"].tolist() == [1, 3]
    assert said == [Notice(recorder.alarm, is_alarm=True)]


def test_a_write_that_fails_in_any_other_way_is_tried_again(path, full_file, monkeypatch):
    full_file.room = 10_000
    write = full_file.write
    failures = [KeyError()]

    def write_or_fail(content):
        if failures:
            raise failures.pop()
        return write(content)

    monkeypatch.setattr(full_file, "write", write_or_fail)
    recorder = Recorder(path, {}, print)
    record(recorder, chunk(1), chunk(2))
    assert "RECORDER failed (KeyError)" in recorder.alarm
    assert streams_in(full_file.name)["s"]["time_stamps"].tolist() == [1, 2]


def test_a_write_that_hangs_raises_the_alarm_and_the_queue_stays_bounded(path, full_file, monkeypatch):
    monkeypatch.setattr("acquire.xdf.recorder._HANG_S", 0.05)
    monkeypatch.setattr("acquire.xdf.recorder._MOST_UNSAVED_BYTES", 1000)
    full_file.room = 100_000
    write = full_file.write
    answers = threading.Event()
    monkeypatch.setattr(full_file, "write", lambda content: answers.wait(PATIENCE_S) and write(content))
    recorder = Recorder(path, {}, print)
    stamps = itertools.count()
    until(lambda: [recorder(chunk(next(stamps))) for _ in range(100)] and recorder.alarm)
    assert "does not answer" in recorder.alarm
    answers.set()
    with pytest.raises(TremorscopeError, match="incomplete"):
        recorder.close()
    assert 0 < len(streams_in(full_file.name)["s"]["time_stamps"]) < next(stamps)
