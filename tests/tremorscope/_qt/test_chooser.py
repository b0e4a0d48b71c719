import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from acquire.events import Adjust
from realtime.display.model.selection import Selection


@pytest.fixture
def monitor(open_monitor):
    monitor = open_monitor()
    monitor.view.selection = Selection(("acc", "gyro"), (("gyro", "acc"),))
    monitor.trigger("sensors_and_pairs")
    monitor.tick()
    return monitor


def ticks_in(checklist):
    items = [checklist.item(row) for row in range(checklist.count())]
    return {item.text(): item.checkState() == Qt.CheckState.Checked for item in items}


def click_row(checklist, text):
    (item,) = checklist.findItems(text, Qt.MatchFlag.MatchExactly)
    QTest.mouseClick(checklist.viewport(), Qt.MouseButton.LeftButton, pos=checklist.visualItemRect(item).center())


def test_what_is_chosen_is_ticked(monitor):
    assert ticks_in(monitor.find("shown_sensors")) == {"acc": True, "force": False, "gyro": True}
    assert ticks_in(monitor.find("shown_pairs")) == {"force – acc": False, "gyro – acc": True}


def test_without_a_choice_what_is_shown_is_ticked(open_monitor):
    monitor = open_monitor()
    monitor.trigger("sensors_and_pairs")
    monitor.tick()
    ticked = {name for name, is_ticked in ticks_in(monitor.find("shown_sensors")).items() if is_ticked}
    assert ticked == {shown.sensor.name for shown in monitor.view.frame.sensors}


def test_a_click_toggles_its_row_and_leaves_the_other_list_alone(monitor):
    click_row(monitor.find("shown_sensors"), "gyro")
    assert monitor.view.selection == Selection(("acc",), (("gyro", "acc"),))
    click_row(monitor.find("shown_pairs"), "force – acc")
    assert monitor.view.selection == Selection(("acc",), (("force", "acc"), ("gyro", "acc")))


def test_an_added_pair_is_analysed_with_the_others_and_shown(monitor):
    monitor.find("add_pair").click()
    assert monitor.adjustments == [Adjust({"pairs": [("force", "acc"), ("gyro", "acc"), ("acc", "force")]})]
    assert monitor.view.selection.pairs == (("gyro", "acc"), ("acc", "force"))


def test_a_sensor_is_not_paired_with_itself(monitor):
    monitor.find("second_sensor").setCurrentText("acc")
    monitor.find("add_pair").click()
    assert monitor.adjustments == []


def test_closing_the_panel_releases_its_switch(monitor):
    monitor.find("chooser").close()
    assert not monitor.find("sensors_and_pairs").isChecked()
