"""Runs the command line with its window watched: `python -m benchmarks.probe LOG.json ARGUMENT...`."""

import json
import os
import subprocess
import sys
import tempfile
import time
import uuid
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import psutil


@contextmanager
def bench():
    """A folder, a virtual screen of 1440 x 900 with software OpenGL, and LSL on loopback."""
    from drivers.lsl.library import LOCAL

    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset"]
    with tempfile.TemporaryDirectory() as name, subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        (config := Path(name, "lsl_api.cfg")).write_text(f"{LOCAL}SessionID = {uuid.uuid4().hex}\n")
        os.environ.update(
            DISPLAY=f":{server.stdout.readline().strip()}", LSLAPICFG=str(config), LIBGL_ALWAYS_SOFTWARE="1"
        )
        try:
            yield Path(name)
        finally:
            server.terminate()


@contextmanager
def started(module, *arguments, **options):
    with subprocess.Popen([sys.executable, "-m", module, *map(str, arguments)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does, before NumPy loads
    from vispy.gloo import gl

    from acquire.events import DERIVED, Chunk
    from acquire.source import host_clock
    from tremorscope._qt.surface import Surface
    from tremorscope.cli import cli
    from tremorscope.live.listeners import Stage
    from tremorscope.viewer.monitor_view import MonitorView

    frames, newest, delivered, drawn, process = [], {}, Counter(), {}, psutil.Process()
    begin, refresh, paint = MonitorView.__init__, Surface.refresh, Surface._paint

    def tap(event):
        if isinstance(event, Chunk) and event.stream.type != DERIVED:
            newest[event.stream.name] = event.stop_s
            delivered[event.stream.name] += len(event.stamps)

    def begin_watched(view, runner, **options):
        begin(view, runner, **options)
        runner.session.listeners.on_event(Stage.DISPLAY, tap)

    def refresh_watched(surface):
        drawn.update(sample_s=min(newest.values(), default=0.0), began_s=host_clock())
        refresh(surface)

    def _paint(surface, event):
        paint(surface, event)
        gl.glFinish()
        now_s = host_clock()
        frames.append(
            (
                time.time(),
                now_s,
                now_s - drawn.get("began_s", now_s),
                drawn.get("sample_s", 0.0),
                process.memory_info().rss,
            )
        )

    MonitorView.__init__, Surface.refresh, Surface._paint = begin_watched, refresh_watched, _paint
    cli(sys.argv[2:], standalone_mode=False)
    Path(sys.argv[1]).write_text(json.dumps({"frames": frames, "delivered": delivered}))


if __name__ == "__main__":
    main()
