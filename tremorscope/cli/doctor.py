"""What this computer offers: its sources, and whether the libraries that we need work on it."""

import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator

from serial.tools import list_ports

from acquire.errors import TremorscopeError
from drivers.lsl import library
from drivers.lsl.source import list_streams
from drivers.simulate.catalogue import ABOUT
from tremorscope._version import __version__
from tremorscope.cli.run import has_screen


def list_sources(network: bool) -> Iterator[str]:
    yield "LSL streams"
    try:
        streams = list_streams(network)
        for s in sorted(streams, key=lambda stream: stream["name"]):
            rate = f"{s['rate_hz']:g} Hz" if s["rate_hz"] else "irregular"
            yield f"  lsl:{s['name']}  ({s['type'] or 'no type'}, {s['channels']} channels, {rate}, on {s['host']})"
        if not streams:
            yield f"  No stream found. {library.configuration(network).scope}"
    except TremorscopeError as error:
        yield f"  {error}"
    yield "Serial ports"
    yield from [f"  {port.device}  ({port.description})" for port in list_ports.comports()] or ["  none"]
    yield "Simulated patients"
    yield from (f"  sim:{name:<15}{about}" for name, about in ABOUT.items())


def _lsl() -> str:
    major, minor = divmod(library.load().library_version(), 100)
    return f"version {major}.{minor}. {library.configuration(False).scope}"


def _opengl() -> str:
    from realtime.display._vispy.canvas import Offscreen

    return Offscreen().renderer


def _window() -> str:
    if not has_screen():
        return "there is no screen; use --headless, with --screenshot for a picture"
    # In a process of its own, since Qt aborts when it cannot reach the screen.
    probe = "from tremorscope._qt.application import probe; probe()"
    try:
        done = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, timeout=30, check=False)
    except subprocess.TimeoutExpired:
        raise TremorscopeError("Qt did not start within 30 s.") from None
    if done.returncode:
        raise TremorscopeError((done.stderr.strip().splitlines() or ["Qt crashed."])[-1].removeprefix("Error: "))
    return "Qt opens a window with OpenGL"


def _ports() -> str:
    ports = [port.device for port in list_ports.comports()]
    barred = [port for port in ports if os.name == "posix" and not os.access(port, os.R_OK | os.W_OK)]
    if barred:
        raise TremorscopeError(
            f"no permission for {', '.join(barred)}. Join the group that owns it (often dialout), and log in again."
        )
    return f"{', '.join(ports)} may be opened" if ports else "none found"


def run_checks() -> list[tuple[str, str, str]]:
    """Each check's name, verdict and detail."""
    checks: dict[str, Callable[[], str]] = {
        "tremorscope": lambda: f"{__version__} on Python {platform.python_version()}, {platform.system()}",
        "liblsl": _lsl,
        "OpenGL": _opengl,
        "window": _window,
        "serial ports": _ports,
    }
    outcomes = []
    for name, check in checks.items():
        try:
            outcomes.append((name, "ok", check()))
        except TremorscopeError as error:
            outcomes.append((name, "PROBLEM", str(error)))
    return outcomes
