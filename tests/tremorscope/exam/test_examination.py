import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from acquire.events import Marker
from acquire.recordings.conditions import EXAM
from drivers.arrays import from_arrays
from drivers.export import write_recording
from tests.support import sine
from tests.tremorscope.exam.stand_in import StandInSession
from tremorscope import TremorscopeError
from tremorscope.exam import examination
from tremorscope.exam.examination import Examination
from tremorscope.reporting import pdf

PROTOCOL = """\
countdown_s = 3
[[condition]]
name = "tapping"
instruction = "Tap along."
duration_s = 10
tapping_hz = 4
"""


class StandInRecordingControl:
    """When it is stopped it writes a tremor of so many seconds, or no file for 0, and then raises any `error`."""

    def __init__(self, seconds, error=None):
        self._seconds = seconds
        self._error = error
        self.stop_count = 0

    def start(self, path, **about):
        self.path = path
        self.about = about

    def stop(self):
        self.stop_count += 1
        if self._seconds:
            recording = from_arrays({"acc": sine(np.arange(100 * self._seconds) / 100)}, 100)
            recording.markers = [Marker(EXAM, 0.0, "tapping")]
            write_recording(recording, self.path)
        if self._error:
            raise self._error


@pytest.fixture(autouse=True)
def in_folder_with_protocol(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("short.toml").write_text(PROTOCOL)


@pytest.fixture(autouse=True)
def metronome_calls(monkeypatch):
    calls = []
    silent = SimpleNamespace(start=lambda *arguments: calls.append(arguments), stop=lambda: calls.append("stop"))
    monkeypatch.setattr(examination, "Metronome", lambda: silent)
    return calls


@pytest.fixture(autouse=True)
def report_in_one_line(monkeypatch):
    """In place of the PDF, which is slow to draw, the report is the name of the recording."""

    def write_report(visits, path):
        path.write_text(visits[0].recording.name)
        return []

    monkeypatch.setattr(pdf, "write_report", write_report)


def begun(*, record=Path("a.xdf"), report=None, in_window=True, in_real_time=False, seconds=0, error=None):
    """An examination at its signal check, with its stand-ins and what it has announced."""
    said = []
    exam = Examination("short.toml", "P 17", record, report, announce=said.append)
    session = StandInSession(in_real_time=in_real_time)
    control = StandInRecordingControl(seconds, error)
    exam.begin(SimpleNamespace(session=session, recording_control=control), in_window=in_window)
    session.deliver()
    return SimpleNamespace(exam=exam, session=session, control=control, said=said)


def test_the_recording_is_named_after_pseudonym_protocol_and_time_and_stores_the_first_two():
    control = begun(record=None).control
    assert re.fullmatch(r"exam-P_17-short-\d{8}-\d{6}\.xdf", str(control.path))
    assert control.about["pseudonym"] == "P 17"
    assert json.loads(control.about["protocol"])["condition"][0]["tapping_hz"] == 4


def test_a_report_that_exists_is_refused_before_anything_begins():
    Path("taken.pdf").write_text("an earlier report")
    with pytest.raises(TremorscopeError, match="not overwritten"):
        Examination("short.toml", None, None, Path("taken.pdf"), announce=print)


@pytest.mark.parametrize(("in_window", "said"), [(True, []), (False, ["Next, for 10 s: tapping. Tap along."])])
def test_without_a_window_it_goes_on_by_itself_and_announces_each_condition(in_window, said):
    run = begun(in_window=in_window)
    if in_window:
        run.exam.guide.start()
    for _ in range(4):
        run.session.deliver(10)
    assert run.said == said
    assert run.session.marker_texts == ([] if in_window else ["tapping", "end tapping"])


@pytest.mark.parametrize(("in_real_time", "calls"), [(True, ["stop", (4, 13)]), (False, ["stop", "stop"])])
def test_in_real_time_the_metronome_runs_from_the_countdown_to_the_end(metronome_calls, in_real_time, calls):
    run = begun(in_real_time=in_real_time)
    run.exam.guide.start()
    run.exam.guide.start()
    run.session.deliver(3)
    assert metronome_calls == calls
    run.session.deliver(10)
    assert metronome_calls == [*calls, "stop"]


def test_finishing_leaves_the_rest_out_and_writes_the_report_once():
    run = begun(seconds=5)
    run.exam.guide.start()
    run.exam.finish()
    run.exam.finish()
    run.exam.close()
    assert run.exam.written_report == Path("a.pdf")
    assert run.exam.is_over
    run.exam.close()
    assert run.control.stop_count == 1
    assert run.said == [run.exam.guide.outcome] == ["The report is in a.pdf."]
    assert Path("a.pdf").read_text() == "a.xdf"


def test_closing_early_silences_the_metronome_and_says_why_there_is_no_report(metronome_calls):
    run = begun(seconds=1)
    run.exam.close()
    assert metronome_calls == ["stop"]
    (outcome,) = run.said
    assert outcome.startswith("There is no report: a.xdf is too short")


def test_what_was_recorded_is_reported_even_if_the_recording_ends_in_an_error():
    run = begun(report=Path("other.pdf"), seconds=5, error=TremorscopeError("The disk is full."))
    with pytest.raises(TremorscopeError, match="disk is full"):
        run.exam.close()
    assert run.said == ["The report is in other.pdf."]


def test_without_a_recording_nothing_is_said_of_a_report():
    run = begun(seconds=0)
    run.exam.close()
    assert run.said == []
