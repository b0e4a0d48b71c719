"""Made-up signals with a known truth, and ways to run the product."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import numpy as np
from scipy import signal

from acquire.channels.labels import describe
from acquire.events import Chunk, Opened, Stream
from realtime.engine import Engine
from realtime.readout.result import read_result
from tremorscope import Settings


def python(code, env=None, **options):
    return _run(["-c", code], env, **options)


def cli(*arguments, env=None, **options):
    return _run(["-m", "tremorscope", *map(str, arguments)], env, **options)


def _run(arguments, env, timeout=90, **options):
    environment = {**os.environ, **(env or {})}
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=environment, timeout=timeout, **options
    )


@contextmanager
def running(*arguments, env=None, **options):
    """The command line in the background."""
    command = [sys.executable, "-m", "tremorscope", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env={**os.environ, **(env or {})}, **pipes, **options) as process:
        watchdog = threading.Timer(100, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def lines(text):
    return [json.loads(line) for line in text.splitlines()]


def refusal(done):
    """The one message of a command that refused its input."""
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    assert done.stderr.count("Error") == 1, done.stderr
    return done.stderr


def until(condition, timeout_s=20):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def sine(times, frequency_hz=5.3, lag_s=0.0):
    return np.sin(2 * np.pi * frequency_hz * (times - lag_s))


def raw_emg(rng, drive, rate_hz):
    """Band-limited noise whose amplitude follows 1 + 0.8·drive."""
    band = signal.butter(2, (30, min(300, 0.45 * rate_hz)), "bandpass", fs=rate_hz, output="sos")
    return 100 * (1 + 0.8 * drive) * signal.sosfilt(band, rng.standard_normal(len(drive)))


def stream(name, rate_hz, *labels, **options):
    return Stream(name, rate_hz, tuple(map(describe, labels)), **options)


def write_table(path, columns, **options):
    np.savetxt(
        path, np.column_stack(list(columns.values())), header=",".join(columns), comments="", delimiter=",", **options
    )
    return path


def interleave(tracks, cuts):
    """Events for (stream, stamps, data) tracks, cut at the given times."""
    yield from (Opened(track[0]) for track in tracks)
    edges = [np.searchsorted(np.maximum.accumulate(stamps), [-np.inf, *cuts, np.inf]) for _, stamps, _ in tracks]
    for index in range(len(cuts) + 1):
        for (source, stamps, data), edge in zip(tracks, edges, strict=True):
            part = slice(edge[index], edge[index + 1])
            yield Chunk(source, stamps[part], data.reshape(len(stamps), -1)[part])


def run_engine(events, settings=None, every=True):
    engine, results = Engine(settings or Settings(), origin_s=0.0), []
    for hops in (*map(engine.feed, events), engine.finish()):
        results += [read_result(engine.window()) for _ in hops if every]
    return results if every else read_result(engine.window())


def samples_of(recording):
    """Each stream's times on the common clock, and its samples."""
    found = {}
    for source, chunks in recording.tracks(0.0).items():
        if chunks := list(chunks):
            found[source] = (
                np.concatenate([c.stamps + c.offset_s for c in chunks]),
                np.concatenate([c.data for c in chunks]),
            )
    return found
