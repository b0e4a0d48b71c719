"""Made-up signals with a known truth, and ways to run the product."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import signal

from acquire.channels.labels import describe
from acquire.events import Chunk, Opened, Stream
from realtime.engine import Engine
from realtime.readout.result import read_result
from tremorscope import Settings

_COMMAND_TIMEOUT_S = 300
"""Only against a command that hangs, so it leaves room for a busy machine."""
_BACKGROUND_TIMEOUT_S = 300
WAIT_S = 150
"""Generous, since Qt and software OpenGL are slow on a busy machine."""
_POLL_S = 0.02


def python(code, env=None, **options):
    """Run the code in a fresh interpreter, as `cli` runs a command."""
    return _run([sys.executable, "-c", code], env, **options)


def cli(*arguments, env=None, **options):
    """Run the command line to its end, with its output captured as text.

    `env` adds to the environment, and the other options go to `subprocess.run`.
    """
    return _run(_command_line(arguments), env, **options)


@contextmanager
def running(*arguments, env=None, **options):
    """The command line in the background, with its output piped as text.

    It is killed when the block ends, or after a time limit, so that a test that waits for its output cannot hang.
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(_command_line(arguments), env=_environment(env), **pipes, **options) as process:
        watchdog = threading.Timer(_BACKGROUND_TIMEOUT_S, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def _command_line(arguments):
    return [sys.executable, "-m", "tremorscope", *map(str, arguments)]


def _environment(additions):
    return {**os.environ, **(additions or {})}


def _run(command, env, timeout=_COMMAND_TIMEOUT_S, **options):
    return subprocess.run(command, capture_output=True, text=True, env=_environment(env), timeout=timeout, **options)


def lines(text):
    """The objects of a text in JSON Lines."""
    return [json.loads(line) for line in text.splitlines()]


def refusal(done):
    """The one message of a command that refused its input."""
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    assert done.stderr.count("Error") == 1, done.stderr
    return done.stderr


def until(condition, timeout_s=WAIT_S):
    """Call `condition` until it returns something true, and return that. The test fails if it takes too long."""
    deadline = time.monotonic() + timeout_s
    while True:
        value = condition()
        if value:
            return value
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(_POLL_S)


def sine(times, frequency_hz=5.3, lag_s=0.0):
    """A steady tremor of amplitude 1, at those times in seconds."""
    return np.sin(2 * np.pi * frequency_hz * (times - lag_s))


def raw_emg(rng, drive, rate_hz):
    """Band-limited noise whose amplitude follows 1 + 0.8·drive."""
    highest_hz = min(300, 0.45 * rate_hz)
    band_pass = signal.butter(2, (30, highest_hz), "bandpass", fs=rate_hz, output="sos")
    carrier = signal.sosfilt(band_pass, rng.standard_normal(len(drive)))
    return 100 * (1 + 0.8 * drive) * carrier


def stream(name, rate_hz, *labels, **options):
    """A stream whose channels are described by their labels alone."""
    return Stream(name, rate_hz, tuple(map(describe, labels)), **options)


def write_table(path, columns, **options):
    """Write a CSV file from a dictionary of columns, and return its path. The options go to `numpy.savetxt`."""
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, header=",".join(columns), comments="", delimiter=",", **options)
    return path


def interleave(tracks, cuts):
    """The events of several streams as they would arrive live, from a (stream, stamps, data) for each.

    All streams open, and then take turns with a chunk each. The chunks end at the times `cuts`, and may be empty.
    """
    for source, _, _ in tracks:
        yield Opened(source)
    chunks_by_stream = [_cut_into_chunks(*track, cuts) for track in tracks]
    for turn in zip(*chunks_by_stream, strict=True):
        yield from turn


def _cut_into_chunks(source, stamps, data, cuts):
    latest_so_far = np.maximum.accumulate(stamps)  # sorted, even if the stamps step back
    edges = np.searchsorted(latest_so_far, [-np.inf, *cuts, np.inf])
    rows = data.reshape(len(stamps), -1)  # (samples, channels)
    for start, stop in pairwise(edges):
        yield Chunk(source, stamps[start:stop], rows[start:stop])


def run_engine(events, settings=None, every=True):
    """Feed the events to a new engine. Returns the result of every hop, or with `every=False` the last result alone."""
    engine = Engine(settings or Settings(), origin_s=0.0)
    results = []
    for _ in _hops(engine, events):
        if every:
            results.append(read_result(engine.window()))
    return results if every else read_result(engine.window())


def _hops(engine, events):
    for event in events:
        yield from engine.feed(event)
    yield from engine.finish()


class Samples(NamedTuple):
    """All that a stream delivered."""

    times_s: np.ndarray  # (samples,), on the common clock
    values: np.ndarray  # (samples, channels)


def samples_of(recording):
    """The `Samples` of each of a recording's streams that has any."""
    by_stream = {}
    for source, track in recording.tracks(0.0).items():
        chunks = list(track)
        if chunks:
            times_s = np.concatenate([chunk.stamps + chunk.offset_s for chunk in chunks])
            values = np.concatenate([chunk.data for chunk in chunks])
            by_stream[source] = Samples(times_s, values)
    return by_stream
