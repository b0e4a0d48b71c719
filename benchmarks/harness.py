"""What the benchmarks need around the program: a virtual screen, child processes and a stopwatch."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from drivers.lsl.library import LOCAL

_XVFB = ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset"]
"""It takes a free display, and prints its number."""


@contextmanager
def bench() -> Iterator[Path]:
    """A temporary folder, a virtual screen with software OpenGL, and LSL on loopback in a session of its own.

    The last two are set in this process's environment, which its children inherit.
    """
    with tempfile.TemporaryDirectory() as name, subprocess.Popen(_XVFB, stdout=subprocess.PIPE, text=True) as server:
        try:
            lsl_config = Path(name, "lsl_api.cfg")
            lsl_config.write_text(f"{LOCAL}SessionID = {uuid.uuid4().hex}\n")
            display_number = server.stdout.readline().strip()
            os.environ.update(DISPLAY=f":{display_number}", LSLAPICFG=str(lsl_config), LIBGL_ALWAYS_SOFTWARE="1")
            yield Path(name)
        finally:
            server.terminate()


@contextmanager
def started(module: str, *arguments: object, **options) -> Iterator[subprocess.Popen]:
    """`python -m MODULE ARGUMENT...` in the background, until the block ends. The options go to `Popen`."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Timing(NamedTuple):
    """The median wall time of some work, and what it returned the last time."""

    seconds: float
    result: object


def timed(work: Callable[[], object], repeats: int) -> Timing:
    """Do the work so many times."""
    taken_s = []
    for _ in range(repeats):
        began_s = time.perf_counter()
        result = work()
        taken_s.append(time.perf_counter() - began_s)
    return Timing(statistics.median(taken_s), result)
