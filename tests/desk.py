"""The real main window under Xvfb, driven from outside with the keyboard and the mouse, as a user would."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import numpy as np
from PIL import ImageGrab

from tests.support import WAIT_S, until

WATCHDOG_S = 600
_STILL_S = 0.05
_POPUP_GUARD_S = 0.45
"""A list that has just dropped down takes a click for the end of a double click."""


class Desk:
    """A running command. Widgets and toolbar buttons are found by their object names, through `tests.locator`."""

    def __init__(self, screen, process, log):
        self.process = process
        self._screen = screen
        self._log = log

    def xdo(self, *arguments):
        """What xdotool prints for these arguments."""
        command = ["xdotool", *map(str, arguments)]
        return subprocess.run(command, env={**os.environ, **self._screen}, capture_output=True, text=True).stdout

    def focus(self, title="tremorscope"):
        """Wait for a window with this in its title, and give it the keyboard."""
        window_ids = until(lambda: self.xdo("search", "--onlyvisible", "--name", title)).split()
        self.xdo("windowfocus", "--sync", window_ids[-1])

    def press(self, *keys):
        self.xdo("key", "--delay", 60, *keys)

    def click(self, x, y):
        """Click on a pixel, which is for what is drawn on the canvas."""
        self.xdo("mousemove", x, y, "click", 1)

    def click_on(self, name, row=None):
        """Click on the middle of a widget, of an action's button, or of the row of a list that has this text."""
        left, top, right, bottom = self.box_of(name, row)
        self.click((left + right) // 2, (top + bottom) // 2)

    def choose(self, name, row):
        """Open a drop-down list by its arrow, and click on a row."""
        _, top, right, bottom = self.box_of(name)
        self.click(right - 8, (top + bottom) // 2)
        self.box_of(name, row)
        time.sleep(_POPUP_GUARD_S)
        self.click_on(name, row)
        until(lambda: self.ask("text", name) == row and not self.ask("box", name, row))

    def drag(self, start, stop, button=1):
        """From one place on the screen to another."""
        self.xdo("mousemove", *start, "mousedown", button, "mousemove", *stop, "mouseup", button)

    def ask(self, *question):
        """The answer to one of the locator's questions."""
        print(json.dumps(question), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def box_of(self, name, row=None):
        """Wait until it is visible, enabled and still, and return its left, top, right and bottom on the screen."""

        def box_if_still():
            before = self.ask("box", name, row)
            time.sleep(_STILL_S)
            return before if before == self.ask("box", name, row) else None

        return tuple(until(box_if_still))

    def reads(self, words):
        """Wait until the canvas has these words."""
        until(lambda: words in self.ask("words"))

    def grab(self, name=None):
        """A picture of the screen, or of one widget."""
        return ImageGrab.grab(self.box_of(name) if name else None, xdisplay=self._screen["DISPLAY"])

    def results(self):
        """All results so far."""
        return [json.loads(line) for line in self._logged_lines()]

    def newest(self, condition=lambda result: True):
        """Wait until the newest result meets the condition."""

        def newest_if_it_fits():
            logged = self._logged_lines()
            result = json.loads(logged[-1]) if logged else None
            return result if result and condition(result) else None

        return until(newest_if_it_fits)

    def _logged_lines(self):
        """Without a line that is still being written."""
        text = self._log.read_text() if self._log.exists() else ""
        return text.split("\n")[:-1]

    def stands_still(self, look):
        """Whether `look` gives the same again after a few hops."""
        before = look()
        time.sleep(0.7)
        return np.array_equal(look(), before)

    def quit(self):
        """Quit by the key, which must end the command without an error."""
        self.press("ctrl+q")
        self.has_ended()

    def quit_recording(self):
        """The same during a recording, when the window asks first."""
        self.press("ctrl+q")
        self.click_on("agree")
        self.has_ended()

    def has_ended(self):
        """Wait for the command to end, which it must do without an error."""
        _, errors = self.process.communicate(timeout=WAIT_S)
        assert self.process.returncode == 0, errors
        assert "Traceback" not in errors


@contextmanager
def desk(screen, folder, *arguments):
    """Run a command in `folder`, with its main window in focus. A live one logs its results."""
    log = folder / "results.jsonl"
    command = [sys.executable, "-m", "tests.locator", *map(str, arguments)]
    if arguments and arguments[0] not in ("app", "review"):
        command += ["--jsonl", str(log)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, env={**os.environ, **screen}, cwd=folder, text=True, **pipes) as process:
        watchdog = threading.Timer(WATCHDOG_S, process.kill)
        watchdog.start()
        try:
            opened = Desk(screen, process, log)
            opened.focus()
            yield opened
        finally:
            watchdog.cancel()
            process.kill()
