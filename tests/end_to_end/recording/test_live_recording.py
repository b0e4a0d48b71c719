import logging
import os
import signal
import struct
import time
import tracemalloc
from contextlib import closing

import numpy as np
import pytest
import pyxdf

import tremorscope
from acquire.events import Chunk, Marker, Notice, Opened, Stream
from acquire.recordings.base import MARKERS
from acquire.xdf import encoder as xdf
from acquire.xdf.recorder import Recorder
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from tests.outlets import Sender, outlet
from tests.support import cli, lines, refusal, running, samples_of, sine, stream, until
from tremorscope import Settings, TremorscopeError

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def record(path, events):
    recorder = Recorder(path, {}, print)
    for event in events:
        recorder(event)
    recorder.close()
    return path


def load(path):
    return {
        s["info"]["name"][0]: s for s in pyxdf.load_xdf(path, dejitter_timestamps=False, synchronize_clocks=False)[0]
    }


def test_the_worked_samples_chunk_with_an_omitted_stamp(tmp_path):
    chunk = (
        "01 22 03 00 01 00 00 00 01 02 08 00 00 00 00 00 00 24 40 00 00 80 3F 00 00 00 C0 00 00 00 00 3F 00 00 00 00"
    )
    header = xdf.file_header({}) + xdf.XdfEncoder().open(stream("s", 100, "a", "b", dtype="float32"))
    (tmp_path / "a.xdf").write_bytes(header + bytes.fromhex(chunk))
    ((times, values),) = samples_of(open_file(tmp_path / "a.xdf", ReadOptions())).values()
    assert (times.tolist(), values.tolist()) == ([10, 10.01], [[1, -2], [0.5, 0]])


def test_rows_10_12_14_15_empty_streams_exact_counts_and_markers_at_rate_0(tmp_path, caplog):
    streams = [stream(f"has {count}", 100, "a <&> ж") for count in range(3)]
    chunks = [Chunk(s, 5 + np.arange(count) / 100, np.ones((count, 1))) for count, s in enumerate(streams)]
    sparse = Stream("sparse", 10_000.0)
    path = record(
        tmp_path / "a.xdf",
        [*map(Opened, [*streams, sparse]), *chunks, Marker(sparse, 5.0, "=<a>\0"), Marker(sparse, 9.7, "ж")],
    )
    with caplog.at_level(logging.WARNING):
        theirs = {s["info"]["name"][0]: s for s in pyxdf.load_xdf(path)[0]}
    assert [int(theirs[s.name]["footer"]["info"]["sample_count"][0]) for s in streams] == [0, 1, 2]
    assert theirs["has 2"]["info"]["desc"][0]["channels"][0]["channel"][0]["label"] == ["a <&> ж"]
    assert (theirs["sparse"]["time_series"], list(theirs["sparse"]["time_stamps"])) == ([["=<a>\0"], ["ж"]], [5.0, 9.7])
    assert [s["samples"] for s in tremorscope.info(path)["streams"]] == [0, 1, 2, 2]


def test_row_11_a_file_cut_at_any_byte_gives_its_whole_samples_and_says_so(tmp_path):
    source, values = stream("s", 100, "a", dtype="int16"), np.arange(1, 13)[:, None]
    chunks = [Chunk(source, np.arange(k, k + 4) / 100, values[k : k + 4]) for k in (0, 4, 8)]
    whole = record(tmp_path / "a.xdf", [Opened(source), *chunks, Marker(MARKERS, 0.1, "x"), Notice("y")]).read_bytes()
    ends = [whole.index(struct.pack("<Bdh", 8, k / 100, k + 1)) + 11 for k in range(12)]
    for size in range(len(whole)):
        (tmp_path / "cut.xdf").write_bytes(whole[:size])
        try:
            recording = open_file(tmp_path / "cut.xdf", ReadOptions())
        except TremorscopeError:
            assert size < ends[0]
            continue
        found = [value for _, data in samples_of(recording).values() for value in data[:, 0]]
        assert found == [k + 1 for k, end in enumerate(ends) if end <= size]
        assert recording.warnings


def test_damage_in_the_middle_costs_only_up_to_the_next_boundary(tmp_path):
    cli("simulate", "--out", tmp_path / "a.xdf", "--seed", 0, check=True)
    content = bytearray((tmp_path / "a.xdf").read_bytes())
    content[1_000_000:1_100_000] = bytes(100_000)
    (tmp_path / "a.xdf").write_bytes(content)
    result = tremorscope.analyze(tmp_path / "a.xdf")
    assert "damaged" in result.warnings[0]
    assert (result.stop_s, result.sensors["right_acc"].tremor) == (60, True)


def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak(seconds):
        source = stream("s", 1000, *"abcdefgh")
        chunks = (Chunk(source, k + np.arange(1000) / 1000, np.zeros((1000, 8))) for k in range(seconds))
        path = record(tmp_path / f"{seconds}.xdf", [Opened(source), *chunks])
        tracemalloc.start()
        count = sum(isinstance(event, Chunk) for event in open_file(path, ReadOptions()).events())
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert count == seconds
        return found

    peak(2)
    assert peak(400) < 1.2 * peak(20)


def test_row_6_a_spoilt_last_clock_offset_is_distrusted(tmp_path):
    source, encoder = stream("s", 100, "a"), xdf.XdfEncoder()
    chunks = [Chunk(source, 6 * k + np.arange(600) / 100, np.zeros((600, 1)), 1000 if k == 5 else 2) for k in range(6)]
    (tmp_path / "a.xdf").write_bytes(xdf.file_header({}) + b"".join(map(encoder.samples, chunks)))
    assert tremorscope.info(tmp_path / "a.xdf")["duration_s"] == 36


def test_a_recording_never_overwrites_a_file(tmp_path):
    (tmp_path / "a.xdf").write_text("precious")
    assert "not overwritten" in refusal(cli("demo", "--headless", "--record", tmp_path / "a.xdf"))
    assert (tmp_path / "a.xdf").read_text() == "precious"


def test_rows_1_and_9_with_the_analysis_blocked_for_10_s_the_recording_is_what_was_sent(lsl, tmp_path):
    rng, markers = np.random.default_rng(0), outlet(lsl, "events", 0, ["m"], "string", "Markers")
    results = tremorscope.monitor("lsl", settings=Settings(window_s=4), record=tmp_path / "a.xdf", duration_s=60)
    with (
        closing(results),
        Sender(
            lsl, "fast", 2048, ["a", "b"], form="double64", signal=lambda t: rng.standard_normal((len(t), 2))
        ) as sender,
    ):
        blocked_s = next(results).stop_s
        markers.push_sample(["ahead of the data"], lsl.local_clock() + 2)
        time.sleep(10)
        assert any(next(results).stop_s > blocked_s + 8 for _ in range(12))  # it skips to the newest window
        sender.muted = True
        next(result for result in results if result.streams["fast"].state == "stalled")
    stored = load(tmp_path / "a.xdf")
    np.testing.assert_array_equal(stored["fast"]["time_series"], np.concatenate(sender.sent))
    np.testing.assert_array_equal(stored["fast"]["time_stamps"], np.concatenate(sender.stamps))
    assert stored["events"]["time_series"] == [["ahead of the data"]]


def test_rows_3_and_5_a_stream_that_stalls_dies_or_resets_its_clock_and_the_replay_of_it(lsl, tmp_path):
    shown, rng = [], np.random.default_rng(0)
    noisy = lambda t: sine(t) + rng.standard_normal(len(t))  # noqa: E731

    def wait(state, name="shaky", seconds=0):
        """How much signal passes on the other stream until the state has lasted so long."""
        began_s, since_s = shown[-1].stop_s if shown else 0, None
        for result in results:
            shown.append(result)
            assert result.streams["steady"].state == "live"
            since_s = (
                (since_s or result.stop_s) if name in result.streams and result.streams[name].state == state else None
            )
            if since_s and result.stop_s >= since_s + seconds:
                return since_s - began_s

    settings = Settings(window_s=8, alpha=0.01, channels=["b=force"], pairs=[("acc", "b")])
    with (
        Sender(lsl, "steady", signal=noisy),
        closing(tremorscope.monitor("lsl", settings=settings, record=tmp_path / "a.xdf", duration_s=80)) as results,
    ):
        with Sender(lsl, "shaky", 250, ["b"], signal=noisy) as shaky:
            wait("live", seconds=5)
            shaky.muted = True
            assert wait("stalled") <= 2
            shaky.muted = False
            wait("live", seconds=2)
        assert wait("stalled") <= 2
        with Sender(lsl, "shaky", 250, ["b"], signal=noisy, source_id="another") as shaky:
            wait("live", seconds=2)
            shaky.stamp = lambda t: t - 5000
            wait("live", seconds=6)
    assert list(shown[-1].streams) in (["steady", "shaky"], ["shaky", "steady"])
    assert shown[-1].streams["shaky"].lost > 250
    assert shown[-1].sensors["b"].frequency_hz == pytest.approx(5.3, abs=0.1)
    assert "was reset" in " ".join(shown[-1].warnings)
    replayed = {result.stop_s: result for result in tremorscope.replay(tmp_path / "a.xdf")}
    for live in shown:
        again = replayed[live.stop_s]
        assert (again.sensors, again.pairs, again.streams) == (live.sensors, live.pairs, live.streams)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_ends_the_file_properly_and_a_kill_costs_less_than_a_second(lsl, tmp_path, name):
    with (
        Sender(lsl, "s") as sender,
        running("monitor", "lsl", "--headless", "--record", tmp_path / "a.xdf", "--jsonl", "-") as process,
    ):
        process.stdout.readline()
        sent = sum(map(len, sender.sent))
        process.send_signal(getattr(signal, name))
        process.communicate()
    described = tremorscope.info(tmp_path / "a.xdf")
    assert described["streams"][0]["samples"] >= sent - 100
    assert (process.returncode, bool(described["warnings"])) == ((-9, True) if name == "SIGKILL" else (0, False))
    assert ("footer" in load(tmp_path / "a.xdf")["s"]) == (name != "SIGKILL")


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs Linux's prlimit")
@pytest.mark.parametrize("freed", [False, True])
def test_a_full_disk_is_announced_while_monitoring_goes_on(tmp_path, freed):
    import resource

    path = tmp_path / "a.xdf"
    with running("demo", "--speed", 2, "--duration", 10, "--record", path, "--jsonl", "-") as process:
        until(path.exists)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (150_000, resource.RLIM_INFINITY))
        assert any("RECORDING FAILS" in line for line in process.stdout)
        if freed:
            resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        rest, errors = process.stdout.read(), process.stderr.read()
        assert process.wait() == (0 if freed else 1)
    assert lines(rest)[-1]["stop_s"] == 10
    assert "disk full" in errors
    assert (len(load(path)["emg"]["time_stamps"]) >= 20_000) == freed
