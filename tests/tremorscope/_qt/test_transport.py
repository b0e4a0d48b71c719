from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


@pytest.fixture
def monitor(open_monitor):
    """At 1:15 of a replay that claims to last five minutes."""
    monitor = open_monitor(files=[Path("a.csv")], window_s=20)
    monitor.view.player.recording.duration_s = 300
    monitor.view.player.position_s = 75
    return monitor


@pytest.mark.parametrize(("action", "time_s"), [("jump_back", 65), ("jump_on", 85), ("to_start", 0)])
def test_a_jump_rushes_through_a_window_and_two_seconds(monitor, monkeypatch, action, time_s):
    seeks = []
    monkeypatch.setattr(monitor.view.player, "seek", lambda time_s, lead_in_s: seeks.append((time_s, lead_in_s)))
    monitor.trigger(action)
    assert seeks == [(time_s, 22)]


def test_pause_is_switched_on_and_off(monitor):
    monitor.trigger("pause")
    assert monitor.view.player.paused
    monitor.trigger("pause")
    assert not monitor.view.player.paused


def test_the_speed_steps_down_from_max_and_stops_at_both_ends(monitor):
    monitor.trigger("faster")
    assert monitor.find("speed").currentText() == "max speed"
    monitor.trigger("slower")
    assert (monitor.view.player.speed, monitor.find("speed").currentText()) == (16, "16× speed")
    monitor.trigger(*["slower"] * 9, "faster")
    assert monitor.view.player.speed == 0.5


def test_the_slider_follows_the_player_unless_it_is_held_and_seeks_where_it_is_let_go(monitor):
    slider = monitor.find("position_slider")
    monitor.tick()
    assert slider.value() / slider.maximum() == 0.25
    assert monitor.find("position_text").text().strip() == "1:15 of 5:00"

    QTest.mousePress(slider, Qt.MouseButton.LeftButton)  # in its middle
    monitor.tick()
    assert monitor.view.player.position_s == 75
    QTest.mouseRelease(slider, Qt.MouseButton.LeftButton)
    assert monitor.view.player.position_s == pytest.approx(150, abs=3)
