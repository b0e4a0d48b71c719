from pathlib import Path

import pytest

from acquire.errors import TremorscopeError


def test_the_switch_starts_and_ends_a_recording_under_a_dated_name(open_monitor):
    monitor = open_monitor()
    assert not monitor.find("record").isChecked()
    monitor.trigger("record")
    path = monitor.view.recording_control.recorder.path
    assert path.match("tremorscope-????????-??????.xdf")
    assert path.parent == Path.cwd()
    assert monitor.status == f"Recording to {path}"
    monitor.trigger("mark")
    assert monitor.status == "Marked: mark 1"
    monitor.trigger("record")
    assert monitor.view.recording_control.recorder is None
    assert monitor.status == f"Saved {path}"


def test_the_switch_does_not_claim_a_recording_that_failed_to_start(open_monitor, monkeypatch):
    def refuse(path):
        raise TremorscopeError("Cannot create it.")

    monitor = open_monitor()
    monkeypatch.setattr(monitor.view.recording_control, "start", refuse)
    monitor.trigger("record")
    assert not monitor.find("record").isChecked()
    assert monitor.warning == "Cannot create it."


def test_marks_are_numbered_and_say_if_they_are_not_saved(open_monitor):
    monitor = open_monitor()
    monitor.trigger("mark", "marker_7", "mark")
    assert [marker.text for marker in monitor.markers] == ["mark 1", "7", "mark 2"]
    assert monitor.status == "Marked: mark 2 (not saved, since nothing is being recorded)"


@pytest.mark.parametrize(("typed", "text"), [(" arm raised ", "arm raised"), ("", "note")])
def test_a_note_belongs_to_the_moment_of_its_key(open_monitor, monkeypatch, typed, text):
    monitor = open_monitor()
    session_class = type(monitor.view.session)
    monkeypatch.setattr(session_class, "now_s", 3.0)
    monitor.trigger("note")
    monkeypatch.setattr(session_class, "now_s", 9.0)
    dialog = monitor.find("note_dialog")
    dialog.setTextValue(typed)
    dialog.accept()
    assert [(marker.text, marker.start_s) for marker in monitor.markers] == [(text, 3)]
