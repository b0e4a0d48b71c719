"""Recording in real time, while streams, the analysis, the process or the disk fail."""

import os
import signal
import time
from contextlib import closing

import numpy as np
import pytest
import pyxdf

import tremorscope
from tests.outlets import Sender, outlet
from tests.support import cli, lines, refusal, running, sine, until
from tremorscope import Settings

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def load(path):
    """The streams by name, with their stamps as they were written."""
    streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False, synchronize_clocks=False)
    return {stream["info"]["name"][0]: stream for stream in streams}


def test_a_recording_never_overwrites_a_file(tmp_path):
    (tmp_path / "a.xdf").write_text("precious")
    assert "not overwritten" in refusal(cli("demo", "--headless", "--record", tmp_path / "a.xdf"))
    assert (tmp_path / "a.xdf").read_text() == "precious"


def test_with_the_analysis_blocked_for_10_s_the_recording_is_what_was_sent(lsl, tmp_path):
    rng = np.random.default_rng(0)

    def noise(times):
        return rng.standard_normal((len(times), 2))

    markers = outlet(lsl, "events", 0, ["m"], "string", "Markers")
    results = tremorscope.monitor("lsl", settings=Settings(window_s=4), record=tmp_path / "a.xdf", duration_s=60)
    with closing(results), Sender(lsl, "fast", 2048, ["a", "b"], form="double64", signal=noise) as sender:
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


def wait_until_shaky_is(state, results, shown, for_s=0):
    """Move results into `shown` until the stream "shaky" has been in this state for so long.

    Returns how much signal passed on the stream "steady", which must stay live, before that state began.
    """
    began_s = shown[-1].stop_s if shown else 0
    since_s = None
    for result in results:
        shown.append(result)
        assert result.streams["steady"].state == "live"
        if "shaky" not in result.streams or result.streams["shaky"].state != state:
            since_s = None
            continue
        since_s = since_s or result.stop_s
        if result.stop_s >= since_s + for_s:
            return since_s - began_s
    pytest.fail(f"the stream was never {state} for {for_s} s")


def test_a_stream_that_stalls_dies_and_resets_its_clock_is_followed_and_replays_as_it_was_shown(lsl, tmp_path):
    rng = np.random.default_rng(0)

    def noisy(times):
        return sine(times) + rng.standard_normal(len(times))

    shown = []
    settings = Settings(window_s=8, alpha=0.01, channels=["b=force"], pairs=[("acc", "b")])
    with (
        Sender(lsl, "steady", signal=noisy),
        closing(tremorscope.monitor("lsl", settings=settings, record=tmp_path / "a.xdf", duration_s=80)) as results,
    ):
        with Sender(lsl, "shaky", 250, ["b"], signal=noisy) as shaky:
            wait_until_shaky_is("live", results, shown, for_s=5)
            shaky.muted = True
            assert wait_until_shaky_is("stalled", results, shown) <= 2
            shaky.muted = False
            wait_until_shaky_is("live", results, shown, for_s=2)
        assert wait_until_shaky_is("stalled", results, shown) <= 2
        with Sender(lsl, "shaky", 250, ["b"], signal=noisy, source_id="another") as shaky:
            wait_until_shaky_is("live", results, shown, for_s=2)
            shaky.stamp = lambda times: times - 5000
            wait_until_shaky_is("live", results, shown, for_s=6)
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
    was_killed = name == "SIGKILL"
    assert process.returncode == (-9 if was_killed else 0)
    assert bool(described["warnings"]) == was_killed
    assert ("footer" in load(tmp_path / "a.xdf")["s"]) != was_killed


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
        rest = process.stdout.read()
        errors = process.stderr.read()
        assert process.wait() == (0 if freed else 1)
    assert lines(rest)[-1]["stop_s"] == 10
    assert "disk full" in errors
    assert (len(load(path)["emg"]["time_stamps"]) >= 20_000) == freed
