import tomllib
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from tests.tremorscope.made_up import hand_table
from tremorscope.config.options import Reading, Setup

BY_MOUSE = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)


def dragged(url):
    data = QMimeData()
    data.setUrls([url])
    return data


def test_a_picture_is_saved_under_a_dated_name(open_monitor):
    monitor = open_monitor()
    monitor.trigger("save_picture")
    (picture,) = Path.cwd().glob("tremorscope-*.png")
    assert monitor.status == f"Saved {picture}"


def test_a_saved_setup_has_the_sources_the_settings_and_the_roles(open_monitor):
    open_monitor(setup=Setup(sources=("lsl",)), window_s=12).trigger("save_setup")
    (path,) = Path.cwd().glob("tremorscope-*.toml")
    content = tomllib.loads(path.read_text())
    assert (content["sources"], content["window_s"], content["channels"][0]) == (["lsl"], 12, "acc_g=acc:g")


@pytest.mark.parametrize(("url", "accepted"), [("file:///a.csv", True), ("mailto:someone", False)])
def test_only_files_can_be_dropped(open_monitor, url, accepted):
    data = dragged(QUrl(url))
    event = QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *BY_MOUSE)  # a drag's events are of this kind too
    open_monitor().main_window.dragEnterEvent(event)
    assert event.isAccepted() is accepted


def test_a_dropped_file_is_reviewed_without_this_sessions_options_and_the_session_goes_on(open_monitor):
    path = hand_table(Path("b.csv").resolve(), 4)
    monitor = open_monitor(setup=Setup(reading=Reading(rate_hz=50)))
    data = dragged(QUrl.fromLocalFile(path))
    monitor.main_window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *BY_MOUSE))
    review = monitor.tick_until(lambda: monitor.main_window.review_pane.review)
    assert review.navigation.duration_s == pytest.approx(4)
    monitor.trigger("to_monitor")
    assert monitor.main_window.monitor.isVisible()


def test_a_file_that_is_chosen_in_the_menu_is_reviewed(open_monitor):
    monitor = open_monitor()
    monitor.trigger("open")
    monitor.find("file_dialog").filesSelected.emit([str(hand_table(Path("b.csv"), 4))])
    assert monitor.main_window.windowTitle() == "tremorscope – b.csv"


def test_a_replay_leads_to_its_channels_and_to_its_review(open_monitor):
    monitor = open_monitor(files=[hand_table(Path("a.csv"), 4, timed=False)], setup=Setup(reading=Reading(rate_hz=50)))
    monitor.trigger("channel_roles")
    monitor.tick_until(lambda: monitor.find("kind of acc_g"))
    assert monitor.find("found") is None
    monitor.trigger("to_monitor", "review_file")
    assert monitor.tick_until(lambda: monitor.main_window.review_pane.review).navigation.duration_s == 8
