"""Time and peak memory for 74 channels at 1000 Hz: `python -m benchmarks.long_files [MINUTES...]`. POSIX."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.loads import cortical_patient
from drivers.export import write_recording


def cost(*arguments):
    """In a small process of its own, since a child starts out with the peak memory of its parent."""
    code = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(f'{used.ru_utime + used.ru_stime:.0f} s of processor time, {used.ru_maxrss / 1024:.0f} MB', end='')"
    )
    command = [sys.executable, "-c", code, sys.executable, "-m", "tremorscope", *map(str, arguments)]
    return subprocess.check_output(command, text=True)


if __name__ == "__main__":
    for minutes in map(int, sys.argv[1:] or (6, 60)):
        with tempfile.TemporaryDirectory() as folder:
            write_recording(cortical_patient(60 * minutes), path := Path(folder, "long.xdf"))
            for command in (["info"], ["analyze"], ["replay", "--headless", "--speed", "max", "--hop", 1]):
                print(f"{minutes} min, {command[0]}: {cost(*command, path)}", flush=True)
