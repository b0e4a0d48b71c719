"""A fault in each part of a live session in turn: an alarm shows, and every sample is in the file."""

import itertools
import threading
from contextlib import nullcontext

import numpy as np
import pytest
import pyxdf

from acquire.events import Chunk, Opened
from acquire.failures import log_path
from acquire.source import Source, host_clock
from tests.support import sine, stream
from tremorscope import Feedback, Settings, TremorscopeError, Trigger
from tremorscope.live.listeners import Stage
from tremorscope.live.runner import run_session
from tremorscope.live.session import Session

SAMPLES = sine(np.arange(1000) / 100)


class Device(Source):
    """A live source that delivers ten seconds in a fifth of one, and may fail half way."""

    def __init__(self, label="hand", fails=None):
        self.label = label
        self._fails = fails

    def events(self, stop):
        source = stream(self.label, 100, f"{self.label}_acc")
        yield Opened(source)
        began_s = host_clock()
        for part in np.split(np.arange(1000), 50):
            if self._fails and part[0] == 500:
                raise self._fails
            stop.wait(0.004)
            yield Chunk(source, began_s + part / 100, SAMPLES[part, None])


def fail(*_, **__):
    raise ZeroDivisionError


def run_and_check(session, tmp_path, job, feedback=None, raises=None):
    """Returns the results."""
    results = []
    with pytest.raises(raises) if raises else nullcontext():
        results.extend(run_session(session, feedback, tmp_path / "a.xdf", False))
    streams, _ = pyxdf.load_xdf(tmp_path / "a.xdf", synchronize_clocks=False, dejitter_timestamps=False)
    (hand,) = [each for each in streams if each["info"]["name"] == ["hand"]]
    assert np.array_equal(hand["time_series"][:, 0], SAMPLES)
    assert job in session.alarms.shown
    assert "failed" in log_path().read_text()
    return results


@pytest.fixture
def session(tmp_path, monkeypatch):
    monkeypatch.setenv("TREMORSCOPE_LOG", str(tmp_path / "failures.log"))
    return Session([Device()], Settings(hop_s=1))


@pytest.mark.parametrize("stage", Stage)
def test_a_listener_that_raises_suffers_alone(session, tmp_path, stage):
    heard = []
    session.listeners.on_event(stage, fail)
    session.listeners.on_event(Stage.DISPLAY, heard.append)
    results = run_and_check(session, tmp_path, "ZeroDivisionError")
    assert sum(len(event.stamps) for event in heard if isinstance(event, Chunk)) == 1000
    assert session.alarms.shown in results[-1].warnings


def test_a_listener_that_hangs_suffers_alone(session, tmp_path):
    goes_on = threading.Event()
    session.listeners.on_event(Stage.GUIDE, lambda event: goes_on.wait(60))
    for result in run_session(session, None, tmp_path / "a.xdf", False):
        if result.stop_s >= 9:
            goes_on.set()
    assert result.streams["hand"].samples == 1000


def test_a_window_listener_that_raises(session, tmp_path):
    session.listeners.on_window(fail)
    assert run_and_check(session, tmp_path, "Making the picture")


@pytest.mark.parametrize(
    ("target", "job"),
    [
        ("realtime.tracking.tracker.Tracker.push", "The tracker"),
        ("tremorscope.live.feedback.tracking.Tracking._check_silence", "watch for silence"),
        ("tremorscope.live.feedback.dispatcher.FeedbackDispatcher.take_result", "The feedback"),
        ("tremorscope.live.triggers.pacing.ClockPacer._wait_for_pulse", "The trigger"),
        ("acquire.stall_watch.StallWatch.new_stalls", "watch for stalls"),
    ],
)
def test_a_background_job_that_raises(session, tmp_path, monkeypatch, target, job):
    monkeypatch.setattr(target, fail)
    feedback = Feedback(track="hand_acc", trigger=Trigger(on_pulse=print))
    assert run_and_check(session, tmp_path, job, feedback)


@pytest.mark.usefixtures("session")
@pytest.mark.parametrize("error", [KeyError, TremorscopeError])
def test_a_source_that_raises_ends_only_its_own_streams(tmp_path, error):
    session = Session([Device(), Device("foot", fails=error)], Settings(hop_s=1))
    assert run_and_check(session, tmp_path, "A source")[-1].stop_s > 9.5


@pytest.mark.parametrize("target", ["tremorscope.live.session.read_result", "realtime.engine.Engine._condition"])
def test_the_recording_outlasts_an_analysis_that_keeps_failing(session, tmp_path, monkeypatch, target):
    monkeypatch.setattr(target, fail)
    assert run_and_check(session, tmp_path, "The analysis", raises=ZeroDivisionError) == []


def test_the_analysis_begins_anew_after_one_failure(session, tmp_path, monkeypatch):
    from realtime.engine import Engine

    calls = itertools.count()
    condition = Engine._condition
    monkeypatch.setattr(Engine, "_condition", lambda *both: fail() if next(calls) == 10 else condition(*both))
    last = run_and_check(session, tmp_path, "The analysis", raises=ZeroDivisionError)[-1]
    assert last.sensors["hand_acc"].frequency_hz == pytest.approx(5.3, abs=0.1)
