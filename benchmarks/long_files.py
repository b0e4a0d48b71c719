"""Time and peak memory for 74 channels at 1000 Hz: `python -m benchmarks.long_files [MINUTES...]`. POSIX."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def cost(*arguments):
    process = subprocess.Popen([sys.executable, "-m", "tremorscope", *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return f"{usage.ru_utime + usage.ru_stime:.0f} s of processor time, {usage.ru_maxrss / 1024:.0f} MB"


if __name__ == "__main__":
    for minutes in map(int, sys.argv[1:] or (6, 60)):
        with tempfile.TemporaryDirectory() as folder:
            cost("simulate", "cortical", "--duration", 60 * minutes, "--out", path := Path(folder, "long.xdf"))
            for command in (["info"], ["analyze"], ["replay", "--headless", "--speed", "max", "--hop", 1]):
                print(f"{minutes} min, {command[0]}: {cost(*command, path)}", flush=True)
