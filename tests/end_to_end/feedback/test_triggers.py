"""Pulses through real LSL outlets and pseudo-terminals, and the experiment from one command to its response."""

import json
import math
import time
from contextlib import closing

import numpy as np
import pytest

import tremorscope
from tests.end_to_end.feedback.test_feedback import subscribe
from tests.outlets import Sender
from tests.support import cli, python, refusal, running, until
from tests.trigger_box import TriggerBox, run_loop
from tremorscope import Feedback, Trigger

PATIENT = "sim:responsive,seed=1"


def test_pulses_meet_a_wandering_tremor_through_a_delay_end_with_it_and_are_all_recorded(lsl, tmp_path):
    loop = run_loop(lsl, 8, "--headless", "--record", tmp_path / "a.xdf")
    assert len(loop.errors_deg) > 15
    assert np.abs(loop.errors_deg).mean() < 15
    assert loop.last_after_end_s < 1
    count = loop.levels.count(1)
    assert loop.levels == [0, *[1, 0] * count, 0]
    markers = [json.loads(marker["text"]) for marker in tremorscope.info(tmp_path / "a.xdf")["markers"]]
    assert [(each["event"], each["phase_deg"], each["delay_s"]) for each in markers] == [("pulse", 90, 0.05)] * count


def test_pulses_can_be_lsl_markers(lsl):
    with running("monitor", PATIENT, "--track", "right_acc", "--trigger", "lsl", "--trigger-phase", -90):
        inlet, _ = subscribe(lsl, "tremorscope-triggers")
        (text,), stamp_s = inlet.pull_sample(60)
        assert json.loads(text)["phase_deg"] == 270
        assert stamp_s == pytest.approx(lsl.local_clock(), abs=1)


def test_a_port_that_is_unplugged_ends_the_pulses_with_a_warning_and_the_monitor_goes_on():
    warnings = []
    with TriggerBox() as box:
        feedback = Feedback(track="right_acc", trigger=Trigger(port=box.path))
        for result in tremorscope.monitor(PATIENT, feedback=feedback, duration_s=60):
            if 1 in box.levels:
                box.unplug()
            warnings += [text for text in result.warnings if "trigger failed" in text]
            if len(warnings) == 3:
                break
    assert len(warnings) == 3


def test_an_experiment_whose_port_is_unplugged_ends_with_an_error():
    with TriggerBox() as box, pytest.raises(tremorscope.TremorscopeError, match=r"line is low.*cut short"):
        trigger = Trigger(port=box.path, experiment="rehearsal")
        for _ in tremorscope.monitor(PATIENT, feedback=Feedback(track="right_acc", trigger=trigger)):
            box.unplug()


def test_pulses_stop_when_nobody_takes_the_results_any_more(lsl):
    pulses = []
    feedback = Feedback(track="acc", trigger=Trigger(on_pulse=pulses.append))
    with Sender(lsl, "left alone"), closing(tremorscope.monitor("lsl:left alone", feedback=feedback)) as results:
        while not pulses:
            next(results)
        left_s = pulses[-1].time_s
        time.sleep(6)
        assert pulses[-1].time_s < left_s + 4.5


def test_live_pulses_that_would_go_nowhere_are_refused():
    with pytest.raises(tremorscope.TremorscopeError, match="go nowhere"):
        next(tremorscope.monitor("lsl", feedback=Feedback(track="acc", trigger=Trigger())))


def test_the_line_is_left_low_by_a_script_that_dies_during_a_pulse():
    with TriggerBox() as box:
        done = python(f"""
import tremorscope
pulses = []
trigger = tremorscope.Trigger(port={box.path!r}, on_pulse=pulses.append, width_s=0.5, dead_time_s=31)
results = tremorscope.monitor({PATIENT!r}, feedback=tremorscope.Feedback(track="right_acc", trigger=trigger))
while not pulses:
    next(results)
1 / 0
""")
        until(lambda: len(box.levels) >= 3)
    assert "ZeroDivisionError" in done.stderr
    assert box.levels == [0, 1, 0]


def test_one_command_rehearses_an_experiment_and_response_finds_the_best_phase(tmp_path):
    protocol = tmp_path / "short.toml"
    protocol.write_text("phases = 6\nrepeats = 3\nblock_s = 2\npause_s = 2\nseed = 1\n")
    patient = "responsive,best=200,delay=0.05,push=0.08,seed=1"
    loop = ["--track", "right_acc", "--experiment", protocol, "--trigger-delay", 0.05]
    done = cli("demo", patient, *loop, "--speed", "max", "--hop", 2, "--headless", cwd=tmp_path)
    assert "The amplitude depends on the phase" in done.stdout, done.stderr
    (recording,) = tmp_path.glob("*.xdf")
    assert [path.name for path in tmp_path.glob("*.png")] == [f"{recording.stem}-response.png"]

    response = json.loads(cli("response", recording, "--json").stdout)
    assert (response["significant"], response["simulated"], response["sham"]["pulses"]) == (True, True, 0)
    assert response["best_phase_deg"] == pytest.approx(200, abs=30)
    for phase in response["phases"]:
        assert phase["blocks"] == 3
        assert abs(math.remainder(phase["achieved_deg"] - phase["phase_deg"], 360)) < 10
    assert "no markers" in refusal(cli("analyze", recording, "--by-marker"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--trigger-phase", 90], "--track"),
        (["--track", "right_acc", "--trigger", "no-such-port"], "was not found"),
        (["--track", "right_acc", "--trigger", "no-such-port", "--speed", 2], "only in real time"),
        (["--track", "right_acc", "--experiment", "phases", "--trigger-phase", 0], "its own phases"),
    ],
)
def test_an_impossible_trigger_is_refused(options, message, tmp_path):
    assert message in refusal(cli("demo", "responsive", "--headless", *options, cwd=tmp_path))
    assert not list(tmp_path.iterdir())
