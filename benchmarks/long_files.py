"""Time and peak memory for 74 channels at 1000 Hz: `python -m benchmarks.long_files [MINUTES...]`. POSIX."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.loads import cortical_patient
from drivers.export import write_recording

_DEFAULT_MINUTES = (6, 60)
_OPTIONS_BY_COMMAND = {"info": [], "analyze": [], "replay": ["--headless", "--speed", "max", "--hop", "1"]}

_METER = """
import resource, subprocess, sys

subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"{used.ru_utime + used.ru_stime:.0f} s of processor time, {used.ru_maxrss / 1024:.0f} MB", end="")
"""
"""Runs a command and prints its cost. It is a small process of its own, since a child starts out with the peak memory
of its parent."""


def cost(*arguments: object) -> str:
    """The processor time and peak memory of the command line with those arguments, in words."""
    command = [sys.executable, "-m", "tremorscope", *map(str, arguments)]
    return subprocess.check_output([sys.executable, "-c", _METER, *command], text=True)


def measure(minutes: int) -> None:
    """Write a recording of that length, and print what each command costs on it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.xdf")
        write_recording(cortical_patient(60 * minutes), path)
        for command, options in _OPTIONS_BY_COMMAND.items():
            print(f"{minutes} min, {command}: {cost(command, *options, path)}", flush=True)
        print(f"{minutes} min, export to EDF: {cost('export', path, '--out', path.with_suffix('.edf'))}", flush=True)


if __name__ == "__main__":
    for length in sys.argv[1:] or _DEFAULT_MINUTES:
        measure(int(length))
