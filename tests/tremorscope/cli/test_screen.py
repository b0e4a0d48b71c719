import sys
from pathlib import Path

import pytest

from tremorscope.cli.screen import has_screen, opens_main_window, stays_open
from tremorscope.config.options import LiveOptions


@pytest.mark.parametrize(
    ("platform", "environment", "expected"),
    [
        ("linux", {}, False),
        ("linux", {"DISPLAY": ""}, False),
        ("linux", {"DISPLAY": ":0"}, True),
        ("linux", {"WAYLAND_DISPLAY": "wayland-0"}, True),
        ("linux", {"DISPLAY": ":0", "QT_QPA_PLATFORM": "offscreen"}, False),
        ("win32", {}, True),
        ("darwin", {"QT_QPA_PLATFORM": "minimal"}, False),
    ],
)
def test_the_environment_tells_whether_there_is_a_screen(monkeypatch, platform, environment, expected):
    monkeypatch.setattr(sys, "platform", platform)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert has_screen() is expected


@pytest.mark.parametrize(
    ("options", "opens", "stays"),
    [
        (LiveOptions(record=Path("a.xdf")), True, True),
        (LiveOptions(duration_s=5), True, False),
        (LiveOptions(screenshot=Path("a.png")), True, False),
        (LiveOptions(headless=True), False, False),
    ],
)
def test_the_main_window_stays_unless_the_run_has_an_end_of_its_own(monkeypatch, options, opens, stays):
    monkeypatch.setenv("DISPLAY", ":0")
    assert (opens_main_window(options), stays_open(options)) == (opens, stays)
