"""Runs the command line, and logs each frame of its main window: `python -m benchmarks.probe LOG.json ARGUMENT...`.

The product is imported only inside the functions, so that NumPy starts with one thread, as it does in the command line.
"""

import json
import os
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import psutil


class Frame(NamedTuple):
    """One painting of the main window."""

    wall_s: float
    """When it was complete, by `time.time`."""
    shown_s: float
    """The same moment on the host's clock, which stamps the samples."""
    cost_s: float
    """From the request for it until OpenGL had finished."""
    sample_s: float
    """The time up to which all streams had delivered when it was requested; 0 before the first sample."""
    memory_bytes: int


class Log(NamedTuple):
    """What a run under the probe leaves behind."""

    frames: list[Frame]
    delivered: dict[str, int]
    """The number of samples that reached the display, by stream."""


def read_log(path: Path) -> Log:
    """The log of a run that has ended."""
    logged = json.loads(path.read_text())
    return Log([Frame(*values) for values in logged["frames"]], logged["delivered"])


class _Probe:
    """Wraps methods of the viewer and its surface, and collects a `Log` through them."""

    def __init__(self) -> None:
        self.log = Log(frames=[], delivered=Counter())
        self._newest_sample_s: dict[str, float] = {}  # by stream
        self._requested_s: float | None = None
        self._sample_s = 0.0

    def watch_samples(self) -> None:
        """Note each chunk of measured samples that reaches the display."""
        from acquire.events import DERIVED, Chunk
        from tremorscope.live.listeners import Stage
        from tremorscope.viewer.monitor_view import MonitorView

        original_init = MonitorView.__init__

        def on_event(event):
            if isinstance(event, Chunk) and event.stream.type != DERIVED:
                self._newest_sample_s[event.stream.name] = event.stop_s
                self.log.delivered[event.stream.name] += len(event.stamps)

        def init(view, runner, **options):
            original_init(view, runner, **options)
            runner.session.listeners.on_event(Stage.DISPLAY, on_event)

        MonitorView.__init__ = init

    def watch_frames(self) -> None:
        """Note when each frame is requested, and when it is complete."""
        from vispy.gloo import gl

        from acquire.source import host_clock
        from tremorscope._qt.widgets.surface import Surface

        original_refresh = Surface.refresh
        original_paint = Surface._paint
        process = psutil.Process()

        def refresh(surface):
            self._sample_s = min(self._newest_sample_s.values(), default=0.0)
            self._requested_s = host_clock()
            original_refresh(surface)

        def _paint(surface, event):  # vispy looks its callback up by name, so this must be the method's
            original_paint(surface, event)
            gl.glFinish()
            now_s = host_clock()
            cost_s = 0.0 if self._requested_s is None else now_s - self._requested_s
            self.log.frames.append(Frame(time.time(), now_s, cost_s, self._sample_s, process.memory_info().rss))

        Surface.refresh = refresh
        Surface._paint = _paint


def main() -> None:
    """Run the command to its end, and then write the log."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from tremorscope.cli import cli

    log_path, *arguments = sys.argv[1:]
    probe = _Probe()
    probe.watch_samples()
    probe.watch_frames()
    cli(arguments, standalone_mode=False)
    Path(log_path).write_text(json.dumps(probe.log._asdict()))


if __name__ == "__main__":
    main()
