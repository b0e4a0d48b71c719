from pathlib import Path

import pytest
from PySide6.QtWidgets import QMenu

from acquire.events import Adjust, Notice

COMMON_KEYS = {
    "open": "Ctrl+O",
    "save_picture": "S",
    "save_setup": "Ctrl+S",
    "quit": "Ctrl+Q",
    "freeze": "F",
    "reset": "R",
    "sensors_and_pairs": "C",
    "absolute": "A",
    "fit": "P",
    "map": "E",
    "graph": "G",
    "traces": "Esc",
    "subject_screen": "V",
    "shorter_window": "[",
    "longer_window": "]",
    "full_screen": "F11",
    "channel_roles": "Ctrl+L",
    "emg": "B",
    "all_warnings": "W",
    "shorter_sweep": ",",
    "longer_sweep": ".",
    "hold_gains": "H",
    "link_gains": "L",
}
LIVE_KEYS = {"record": "Ctrl+R", "mark": "M", "note": "N", **{f"marker_{digit}": digit for digit in "123456789"}}
LIVE_KEYS |= {
    "examine": "Ctrl+E",
    "start_condition": "Space",
    "repeat_condition": "Backspace",
    "skip_condition": "X",
    "add_condition": "+",
    "report_texts": "",
    "write_report": "Return",
    **dict.fromkeys(("open_report", "review_exam", "next_exam", "leave_exam"), ""),
}
REPLAY_KEYS = {
    "review_file": "Ctrl+T",
    "pause": "Space",
    "jump_back": "Left",
    "jump_on": "Right",
    "to_start": "Home",
    "slower": "Down",
    "faster": "Up",
}


@pytest.mark.parametrize(("files", "own_keys"), [((), LIVE_KEYS), ([Path("a.csv")], REPLAY_KEYS)])
def test_the_menus_suit_the_session_and_have_their_keys(open_monitor, files, own_keys):
    menu_bar = open_monitor(files=files).main_window.monitor.menuBar()
    menus = [menu for menu in menu_bar.findChildren(QMenu) if menu.title()]
    keys = {action.objectName(): action.shortcut().toString() for menu in menus for action in menu.actions()}
    assert keys == COMMON_KEYS | own_keys


def test_freezing_holds_the_view_and_the_side_panel_until_a_page_is_chosen(open_monitor):
    monitor = open_monitor()
    monitor.trigger("freeze")
    monitor.tick()
    assert monitor.view.frozen
    assert not monitor.find("chooser").isEnabled()
    monitor.trigger("traces")
    monitor.tick()
    assert not monitor.find("freeze").isChecked()
    assert monitor.find("chooser").isEnabled()


def test_reset_empties_the_window(open_monitor):
    monitor = open_monitor()
    monitor.trigger("reset")
    assert monitor.adjustments == [Adjust({}, reset=True)]


def test_window_lengths_hold_two_segments_and_the_keys_step_through_them(open_monitor):
    monitor = open_monitor(window_s=15, segment_s=5)
    lengths = monitor.find("window_length")
    labels = [lengths.itemText(index) for index in range(lengths.count())]
    assert labels == ["10 s", "15 s", "20 s", "30 s", "60 s", "120 s", "300 s"]
    monitor.trigger("shorter_window", "shorter_window", "longer_window", "longer_window")
    assert monitor.adjustments == [Adjust({"window_s": length_s}) for length_s in (10, 15, 20)]


def test_the_full_screen_is_switched_on_and_off(open_monitor):
    monitor = open_monitor()
    monitor.trigger("full_screen")
    assert monitor.main_window.isFullScreen()
    monitor.trigger("full_screen")
    assert not monitor.main_window.isFullScreen()


def test_the_subjects_screen_has_the_same_keys_and_goes_with_escape(open_monitor, qt):
    monitor = open_monitor()
    monitor.trigger("subject_screen")
    monitor.tick()
    (widget,) = [widget for widget in qt.topLevelWidgets() if widget.objectName() == "subject_widget"]
    assert widget.isVisible()
    assert monitor.find("subject_screen").isChecked()
    assert monitor.find("mark") in widget.actions()
    monitor.trigger("traces")
    monitor.tick()
    assert not widget.isVisible()
    assert not monitor.find("subject_screen").isChecked()


def test_quitting_stops_the_session_and_closes_only_once_that_has_ended(open_monitor, monkeypatch):
    monitor = open_monitor()
    calls = []
    monkeypatch.setattr(monitor.view.session, "stop", lambda: calls.append("stop"))
    monkeypatch.setattr("tremorscope._qt.main_window.QApplication.exit", lambda: calls.append("exit"))
    monitor.trigger("quit")
    monitor.tick()
    assert set(calls) == {"stop"}
    assert monitor.main_window.isVisible()

    monkeypatch.setattr(type(monitor.main_window.run), "is_running", False)
    monitor.tick()
    assert calls[-1] == "exit"
    assert monitor.main_window.close()


@pytest.mark.parametrize(("answer", "stops"), [("decline", []), ("agree", ["stop"])])
def test_closing_during_a_recording_asks_first(open_monitor, monkeypatch, answer, stops):
    monitor = open_monitor()
    calls = []
    monkeypatch.setattr(monitor.view.session, "stop", lambda: calls.append("stop"))
    monitor.trigger("record")
    assert not monitor.main_window.close()
    monitor.tick()
    assert calls == []
    monitor.find(answer).click()
    monitor.tick()
    assert calls == stops


def test_the_emg_is_refused_without_a_muscle_and_the_sweep_and_gains_reach_the_traces(open_monitor):
    monitor = open_monitor()
    monitor.trigger("emg", "shorter_sweep", "link_gains", "hold_gains")
    monitor.tick()
    assert "No channel is EMG" in monitor.warning
    assert not monitor.find("emg").isChecked()
    traces = monitor.view.traces
    assert (traces.sweep_s, traces.rows.gains.is_linked, traces.rows.gains.is_fixed("acc")) == (2, True, True)


def test_an_alarm_is_shown_behind_another_pane_too(open_monitor):
    monitor = open_monitor()
    monitor.trigger("channel_roles")
    monitor.view.session.send(Notice("The disk is full.", is_alarm=True))
    monitor.tick()
    assert monitor.warning == "The disk is full."
