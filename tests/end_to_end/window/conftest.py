import os

import pytest

from tests.conftest import virtual_screen


@pytest.fixture
def user(tmp_path):
    """The environment of a new user, whose PDF viewer notes in `opened.txt` what it is asked to show."""
    viewer = tmp_path / "bin" / "xdg-open"
    viewer.parent.mkdir()
    viewer.write_text(f'#!/bin/sh\necho "$1" >> "{tmp_path}/opened.txt"\n')
    viewer.chmod(0o755)
    return {
        "HOME": str(tmp_path),
        "TREMORSCOPE_HOME": str(tmp_path / "memory"),
        "PATH": f"{viewer.parent}{os.pathsep}{os.environ['PATH']}",
    }


@pytest.fixture(params=[1, 2], ids=["1366x768", "scale 2"])
def laptop(request):
    """The environment of a small screen, plain or dense."""
    scale = request.param
    with virtual_screen(1366 * scale, 768 * scale) as environment:
        yield environment | {"QT_SCALE_FACTOR": str(scale)}
