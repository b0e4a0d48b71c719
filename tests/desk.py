"""The real window under Xvfb, driven from outside as a user would."""

import os
import subprocess
import time
from contextlib import contextmanager

import numpy as np
from PIL import ImageGrab

from tests.support import lines, running, until


class Desk:
    def __init__(self, screen, process, log):
        self._screen, self.process, self._log = screen, process, log

    def xdo(self, *arguments):
        done = subprocess.run(
            ["xdotool", *map(str, arguments)], env={**os.environ, **self._screen}, capture_output=True, text=True
        )
        return done.stdout

    def focus(self, title="tremorscope"):
        window = until(lambda: self.xdo("search", "--onlyvisible", "--name", title)).split()[-1]
        self.xdo("windowfocus", "--sync", window)

    def press(self, *keys):
        self.xdo("key", "--delay", 60, *keys)

    def click(self, x, y):
        self.xdo("mousemove", x, y, "click", 1)

    def grab(self):
        return ImageGrab.grab(xdisplay=self._screen["DISPLAY"])

    def results(self):
        return lines(self._log.read_text().rpartition("\n")[0]) if self._log.exists() else []

    def newest(self, condition=lambda result: True, timeout_s=30):
        """Wait until the newest result meets the condition."""
        return until(lambda: next(filter(condition, self.results()[-1:]), None), timeout_s)

    def stands_still(self, look):
        before = look()
        time.sleep(0.7)
        return np.array_equal(look(), before)

    def quit(self):
        self.press("ctrl+q")
        errors = self.process.communicate(timeout=30)[1]
        assert self.process.returncode == 0, errors
        assert "Traceback" not in errors


@contextmanager
def desk(screen, folder, *arguments):
    log = folder / "results.jsonl"
    with running(*arguments, "--jsonl", log, env=screen, cwd=folder) as process:
        opened = Desk(screen, process, log)
        opened.focus()
        yield opened
