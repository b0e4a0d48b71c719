import subprocess
from unittest.mock import Mock

import pytest

import tremorscope
from acquire.errors import TremorscopeError
from acquire.failures import log_path


@pytest.fixture(autouse=True)
def without_opengl(monkeypatch):
    from realtime.display._vispy import canvas

    monkeypatch.setattr(canvas, "Offscreen", Mock(side_effect=TremorscopeError("Install a driver.")))


def test_the_doctor_goes_on_after_a_problem_and_fails_at_the_end(run):
    done = run("doctor")
    version, lsl, opengl, qt, ports, log = done.stdout.splitlines()
    assert version.startswith(f"ok      tremorscope: {tremorscope.__version__} on Python 3.")
    assert lsl.startswith("ok      liblsl: version 1.")
    assert opengl == "PROBLEM OpenGL: Install a driver."
    assert qt.startswith("ok      window: there is no screen")
    assert "serial ports: " in ports
    assert str(log_path()) in log
    assert done.returncode == 1


@pytest.mark.parametrize(
    ("outcome", "line"),
    [
        (subprocess.CompletedProcess([], 0, "", "chatter"), "ok      window: Qt opens a window with OpenGL"),
        (subprocess.CompletedProcess([], 1, "", "chatter\nError: No screen.\n"), "PROBLEM window: No screen."),
        (subprocess.CompletedProcess([], -11, "", ""), "PROBLEM window: Qt crashed."),
        (subprocess.TimeoutExpired([], 30), "PROBLEM window: Qt did not start within 30 s."),
    ],
)
def test_the_doctor_reports_how_the_process_that_tries_qt_ended(run, monkeypatch, outcome, line):
    run("doctor")  # loads the libraries, which may start processes of their own
    monkeypatch.setenv("DISPLAY", ":7777")
    monkeypatch.setattr(subprocess, "run", Mock(side_effect=[outcome]))
    assert line in run("doctor").stdout.splitlines()
