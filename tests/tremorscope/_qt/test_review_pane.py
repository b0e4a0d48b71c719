import threading
from pathlib import Path

import pytest

import tremorscope
from acquire.recordings.spans import Span
from tests.tremorscope.made_up import hand_table


def reviewed(window, path):
    window.main_window.review([path])
    window.review = window.tick_until(lambda: window.main_window.review_pane.review)
    return window.review


def answer(window, name, text):
    dialog = window.find(name)
    dialog.setTextValue(text)
    dialog.accept()
    dialog.setObjectName("answered")


def save_as(window, action, name):
    window.trigger(action)
    answer_file_dialog(window, name)


def answer_file_dialog(window, name):
    dialog = window.find("file_dialog")
    dialog.fileSelected.emit(name)
    dialog.reject()
    dialog.setObjectName("answered")


def test_a_table_without_times_asks_for_its_rate(application):
    application.main_window.review([hand_table(Path("a.csv"), 10, timed=False)])
    application.tick_until(lambda: application.find("reading_dialog"))
    application.find("rate").setValue(50)
    application.find("open_button").click()
    assert application.tick_until(lambda: application.main_window.review_pane.review).navigation.duration_s == 20


def test_edits_are_made_undone_and_honoured_by_the_api(application):
    path = hand_table(Path("a.csv"))
    review = reviewed(application, path)
    application.trigger("exclude")
    assert "First drag" in application.warning
    application.find("selection_start").setValue(2)
    application.find("selection_stop").setValue(18)
    application.trigger("name_condition")
    answer(application, "name_dialog", "cup")
    application.trigger("add_note")
    answer(application, "note_dialog", "=coughs")
    review.navigation.select(Span(5, 6))
    application.trigger("exclude")
    application.tick()
    assert review.navigation.selection == (2, 18)

    (cup,) = tremorscope.analyze_by_marker(path)
    assert application.tick_until(lambda: review.frame).result.sensors == cup.sensors
    assert (cup.condition, cup.warnings[-1]) == ("cup", "Excluded from the analysis, as asked: 5 to 6 s.")
    assert [(marker["time_s"], marker["text"]) for marker in tremorscope.info(path)["markers"]] == [(2, "=coughs")]
    application.trigger("undo", "undo", "undo")
    assert list(Path().glob("a.csv.*")) == []


def test_a_role_is_corrected_in_the_dialog_and_a_bad_name_goes_back(application):
    path = hand_table(Path("a.csv"), 6)
    reviewed(application, path)
    application.trigger("channel_roles")
    name = application.find("name of force_N")
    for text in ("left_grip", "a=b"):
        name.setEditText(text)
        name.lineEdit().editingFinished.emit()
    assert (name.currentText(), application.find("side of force_N").currentText()) == ("left_grip", "left")
    assert tremorscope.analyze(path).sensors["left_grip"].side == "left"


def test_a_report_opens_an_export_has_the_edits_and_nothing_is_overwritten(application):
    review = reviewed(application, hand_table(Path("a.csv"), 10))
    review.editor.exclude(Span(1, 2))
    application.tick()
    save_as(application, "export", "b")
    application.tick_until(lambda: "Wrote b.edf" in application.status)
    assert "1 to 2 s" in " ".join(tremorscope.analyze("b.edf").warnings)
    save_as(application, "export", "a.csv")
    assert "exists already" in application.tick_until(lambda: application.warning)
    application.trigger("report")
    application.find("examiner").setText("second examiner")
    application.find("keep_texts").click()
    application.tick()
    answer_file_dialog(application, "r.pdf")
    assert 'examiner = "second examiner"' in Path("a.csv.edits.toml").read_text()
    assert application.tick_until(lambda: application.opened) == [str(Path("r.pdf").absolute())]
    assert Path("r.pdf").read_bytes().startswith(b"%PDF")


def test_playing_begins_at_the_position_with_a_full_window_and_stops_where_it_is(application):
    review = reviewed(application, hand_table(Path("a.csv"), 400))
    review.navigation.position_s = 100
    application.trigger("play")
    frame = application.tick_until(lambda: review.playback.frame)
    assert frame.result.stop_s - frame.result.start_s == pytest.approx(30, abs=3)
    application.trigger("play")
    assert review.playback is None
    assert 100 <= review.navigation.position_s < 300


def test_edits_that_cannot_be_saved_are_not_lost_unasked(application):
    review = reviewed(application, hand_table(Path("a.csv"), 6))
    Path("a.csv.edits.toml").mkdir()
    review.editor.exclude(Span(1, 2))
    assert "not saved" in review.scene().situation.alarm
    application.main_window.review([hand_table(Path("b.csv"), 6)])
    application.find("decline").click()
    assert application.main_window.review_pane.review is review


def test_edits_of_another_recording_are_put_aside_by_a_button(application):
    Path("a.csv.edits.toml").write_text("duration_s = 99\nexclude = [{start_s = 1, stop_s = 2}]")
    application.main_window.review([hand_table(Path("a.csv"), 6)])
    application.tick_until(lambda: application.find("edits_aside")).trigger()
    application.tick_until(lambda: application.main_window.review_pane.review)
    assert "99" in Path("a.csv.edits-2.toml").read_text()


def test_no_other_recording_is_opened_while_a_file_is_written(application):
    review = reviewed(application, hand_table(Path("a.csv"), 6))
    goes_on = threading.Event()
    review.write(lambda progress: goes_on.wait(60))
    application.main_window.review([hand_table(Path("b.csv"), 6)])
    goes_on.set()
    assert "still writing" in application.warning
    assert application.main_window.review_pane.review is review


def test_the_file_that_is_being_recorded_is_not_reviewed(open_monitor):
    monitor = open_monitor()
    monitor.trigger("record")
    monitor.main_window.review([monitor.view.recording_control.recorder.path])
    assert "still being recorded" in monitor.warning
    assert monitor.main_window.review_pane is None
