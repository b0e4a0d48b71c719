import os
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings

from drivers.lsl.library import LOCAL

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Keep LSL on loopback, in a session of its own, and keep windows off the user's screen."""
    folder = tempfile.TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    path = Path(folder.name, "lsl_api.cfg")
    path.write_text(f"{LOCAL}SessionID = {uuid.uuid4().hex}\n")
    os.environ["LSLAPICFG"] = str(path)
    os.environ["TREMORSCOPE_LOG"] = str(Path(folder.name, "failures.log"))
    os.environ["TREMORSCOPE_HOME"] = str(Path(folder.name, "home"))
    os.environ["PYTHONPATH"] = str(Path(__file__).parents[1])
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of hundreds of commands would compile the program anew


def needs(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("TREMORSCOPE_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")
    needs(folder.is_dir(), "the public recordings are absent; set TREMORSCOPE_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def opengl():
    from tests.support import python

    probe = python("from realtime.display._vispy.canvas import Offscreen; Offscreen()")
    needs(probe.returncode == 0, "there is no OpenGL without a screen; install Mesa's EGL")


@pytest.fixture(scope="session")
def screen():
    """The environment of a virtual screen."""
    with virtual_screen(1440, 900) as environment:
        yield environment


@contextmanager
def virtual_screen(width, height):
    needs(shutil.which("Xvfb") and shutil.which("xdotool"), "Xvfb and xdotool are not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{width}x{height}x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield {"DISPLAY": f":{server.stdout.readline().strip()}"}
        finally:
            server.terminate()


@pytest.fixture
def lsl():
    from drivers.lsl import library

    return library.load()
