"""Checks whether the libraries that we need work on this computer.

Each check returns what it found, or raises `TremorscopeError` with the remedy.
"""

import os
import platform
import subprocess
import sys
from typing import NamedTuple

from serial.tools import list_ports

from acquire.errors import TremorscopeError
from acquire.failures import log_path
from drivers.lsl import library
from tremorscope._version import __version__
from tremorscope.cli.screen import has_screen

_QT_PATIENCE_S = 30


class Check(NamedTuple):
    """What came of one check."""

    name: str
    passed: bool
    detail: str


def run_checks() -> list[Check]:
    """Every check, whether or not an earlier one failed."""
    checks = {
        "tremorscope": _check_version,
        "liblsl": _check_lsl,
        "OpenGL": _check_opengl,
        "window": _check_qt,
        "serial ports": _check_serial_ports,
        "log of failures": _check_log,
    }
    outcomes = []
    for name, check in checks.items():
        try:
            outcomes.append(Check(name, passed=True, detail=check()))
        except TremorscopeError as error:
            outcomes.append(Check(name, passed=False, detail=str(error)))
    return outcomes


def _check_version() -> str:
    return f"{__version__} on Python {platform.python_version()}, {platform.system()}"


def _check_lsl() -> str:
    major, minor = divmod(library.load().library_version(), 100)
    return f"version {major}.{minor}. {library.configuration(False).scope}"


def _check_opengl() -> str:
    from realtime.display._vispy.canvas import Offscreen

    return Offscreen().renderer


def _check_qt() -> str:
    if not has_screen():
        return "there is no screen; use --headless, with --screenshot for a picture"
    # In a process of its own, since Qt aborts when it cannot reach the screen.
    command = [sys.executable, "-c", "from tremorscope._qt.application import probe; probe()"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=_QT_PATIENCE_S, check=False)
    except subprocess.TimeoutExpired:
        raise TremorscopeError(f"Qt did not start within {_QT_PATIENCE_S} s.") from None
    if done.returncode:
        messages = done.stderr.strip().splitlines()
        last_message = messages[-1] if messages else "Qt crashed."
        raise TremorscopeError(last_message.removeprefix("Error: "))
    return "Qt opens a window with OpenGL"


def _check_serial_ports() -> str:
    ports = [port.device for port in list_ports.comports()]
    if not ports:
        return "none found"
    barred = [port for port in ports if os.name == "posix" and not os.access(port, os.R_OK | os.W_OK)]
    if barred:
        raise TremorscopeError(
            f"no permission for {', '.join(barred)}. Join the group that owns it (often dialout), and log in again."
        )
    return f"{', '.join(ports)} may be opened"


def _check_log() -> str:
    path = log_path()
    return f"{path}, which holds no patient data" if path.is_file() else f"none so far; they would go to {path}"
