import threading
from contextlib import closing

import numpy as np
import pytest

import tremorscope
from benchmarks.validation.tracker import apart_deg
from tests.outlets import Sender
from tests.support import cli, refusal, running, sine, until, write_table
from tremorscope import Feedback


def subscribe(lsl, name):
    (found,) = lsl.resolve_byprop("name", name, timeout=20)
    inlet = lsl.StreamInlet(found)
    inlet.open_stream(5)
    assert found.source_id() == name
    return inlet, inlet.info(5).get_channel_labels()


def test_the_three_outlets_carry_readouts_events_and_the_track(lsl):
    start = lsl.local_clock()
    arguments = ["monitor", "lsl", "--headless", "--publish", "--track", "acc", "--threshold", "acc=1", "--jsonl", "-"]
    level = [1.0]
    with (
        Sender(lsl, "imu", 200, start=start, signal=lambda t: level[0] * sine(t)) as sender,
        running(*arguments) as process,
    ):
        (events, _), (tracker, labels) = subscribe(lsl, "tremorscope-events"), subscribe(lsl, "tremorscope-tracker")
        readouts, names = subscribe(lsl, "tremorscope-readouts")
        assert labels == ["amplitude", "frequency_hz", "phase_rad", "valid"]
        assert events.pull_sample(20)[0] == ["tremor_onset acc"]
        level[0], changed = 2.0, lsl.local_clock()
        sample, stamp = events.pull_sample(20)
        assert (sample, stamp) == (["above_threshold acc"], pytest.approx(changed + 0.25, abs=0.3))
        assert dict(zip(names, readouts.pull_chunk(max_samples=1000)[0][-1], strict=True))[
            "acc.frequency_hz"
        ] == pytest.approx(5.3, abs=0.1)

        rows, stamps = tracker.pull_chunk(max_samples=10_000, as_numpy=True)
        valid = rows[:, 3] == 1
        assert np.abs(stamps[valid, None] - np.concatenate(sender.stamps)).min(axis=1).max() < 1e-3
        assert np.median(np.diff(stamps)) == pytest.approx(0.01)
        assert np.median(apart_deg(rows[:, 2], 2 * np.pi * 5.3 * (stamps - start) - np.pi / 2)[valid]) < 3
        sender.muted = True
        until(lambda: tracker.pull_sample(5)[0][3] == 0)
        process.terminate()
        assert '"tremorscope-' not in process.communicate()[0]  # it never subscribed to itself


def test_callbacks_that_fail_or_hang_stop_neither_results_nor_recording(tmp_path, caplog):
    release, tracked = threading.Event(), []
    feedback = Feedback(
        track="right_acc",
        on_result=lambda result: 1 / 0,
        on_track=lambda track: (tracked.append(track), release.wait(30)),
    )
    with closing(
        tremorscope.monitor("sim:parkinson", feedback=feedback, record=tmp_path / "a.xdf", duration_s=3.5)
    ) as results:
        last = next(result for result in results if result.stop_s == 3.5)
        assert len(tracked) == 1
        release.set()
    assert "ZeroDivisionError" in last.warnings[0]
    assert "failed" in caplog.text
    assert tremorscope.info(tmp_path / "a.xdf")["duration_s"] >= 3.5


def test_onset_and_offset_follow_a_tremor_that_comes_and_goes(tmp_path):
    times, events = np.arange(4000) / 100, []
    samples = sine(times) * ((times > 10) & (times < 20)) + np.random.default_rng(0).normal(0, 0.2, len(times))
    path = write_table(tmp_path / "a.csv", {"time": times, "acc": samples})
    list(tremorscope.replay(path, feedback=Feedback(on_event=events.append)))
    assert [(event.name, event.time_s) for event in events] == [
        ("tremor_onset", pytest.approx(12, abs=1)),
        ("tremor_offset", pytest.approx(22, abs=1)),
    ]


@pytest.mark.parametrize("option", [["--track", "nose"], ["--threshold", "nose=1"]])
def test_an_unknown_sensor_lists_the_known_ones(option):
    assert "right_acc" in refusal(cli("demo", "--headless", *option))
