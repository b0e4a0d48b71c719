"""Whether a live command opens the main window, and for how long."""

import os
import sys

from tremorscope.config.options import LiveOptions


def has_screen() -> bool:
    """Whether there seems to be a screen, told from the environment, since Qt aborts if it finds none."""
    if os.environ.get("QT_QPA_PLATFORM") in ("offscreen", "minimal"):
        return False
    if sys.platform.startswith("linux"):
        return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    return True


def opens_main_window(options: LiveOptions) -> bool:
    """Whether the results are shown in the main window, and not at the terminal."""
    return not options.headless and has_screen()


def stays_open(options: LiveOptions) -> bool:
    """Whether there is a main window that stays until the user closes it."""
    ends_by_itself = options.duration_s or options.screenshot
    return opens_main_window(options) and not ends_by_itself
