"""The review of long recordings of the bedside load, on screen: `python -m benchmarks.review [HOURS...]`. Linux.

Each is written as the recorder writes it live, in 80 small chunks a second, which is the slowest form to read. An hour
is also tried as EDF.
"""

import os
import re
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import bench

_DEFAULT_HOURS = (1, 10)
_CHUNK_SAMPLES = 25
_ACC_CHANNELS = 6
_GESTURE_S = 6.0
_ZOOM_NOTCHES = 44
"""From ten hours to a few dozen samples."""


def write_as_recorded(seconds: int, path: Path) -> None:
    """The accelerometers and the muscles as two streams."""
    from acquire.events import Chunk
    from acquire.xdf.encoder import XdfEncoder, file_header
    from benchmarks.loads import bedside_patient

    patient = bedside_patient(seconds)
    (whole,) = patient.streams
    parts = {"imu": slice(_ACC_CHANNELS), "emg": slice(_ACC_CHANNELS, None)}
    streams = {
        name: replace(whole, name=name, channels=whole.channels[part], dtype="float32") for name, part in parts.items()
    }
    encoder = XdfEncoder()
    with path.open("wb") as file:
        file.write(file_header({"order": "arrival"}))
        for block in patient.tracks(0.0)[whole]:
            for start in range(0, len(block.stamps), _CHUNK_SAMPLES):
                chunk = block.part(start, start + _CHUNK_SAMPLES)
                for name, part in parts.items():
                    file.write(encoder.samples(Chunk(streams[name], chunk.stamps, chunk.data[:, part])))
        file.write(encoder.footers())


class _Window:
    """The application's window, whose loop is turned by hand. It counts its frames, and its longest pause."""

    def __init__(self) -> None:
        from PySide6.QtCore import QEventLoop
        from PySide6.QtWidgets import QApplication

        from tremorscope._qt.application import Application
        from tremorscope._qt.widgets.surface import Surface

        self.frames = 0
        self.longest_pause_s = 0.0
        paint = Surface._paint

        def _paint(surface, event):  # vispy looks its callback up by name, so this must be the method's
            paint(surface, event)
            self.frames += 1

        Surface._paint = _paint
        self.main = Application(network=False).main_window
        self.main.show()
        self._turn = lambda: QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def run_until(self, is_done) -> float:
        """Returns how long that took."""
        began_s = time.perf_counter()
        while not is_done():
            before_s = time.perf_counter()
            self._turn()
            self.longest_pause_s = max(self.longest_pause_s, time.perf_counter() - before_s)
        return time.perf_counter() - began_s

    def frames_per_s(self, move) -> float:
        """While `move` is called with the share of the gesture that has passed."""
        began_s = time.perf_counter()
        self.frames = 0

        def go_on() -> bool:
            share = (time.perf_counter() - began_s) / _GESTURE_S
            move(min(1.0, share))
            return share >= 1

        taken_s = self.run_until(go_on)
        return self.frames / taken_s


def measure(path: Path) -> None:
    """Open the file, zoom and pan while the background work goes on, and select the longest stretch there may be."""
    from acquire.recordings.spans import Span

    window = _Window()
    settled_s = time.perf_counter() + 1
    window.run_until(lambda: time.perf_counter() > settled_s)
    window.longest_pause_s = 0.0
    began_s = time.perf_counter()
    window.main.review([path])
    pane = window.main.review_pane
    window.run_until(lambda: pane.review)
    opened_s = time.perf_counter() - began_s
    review = pane.review
    window.run_until(lambda: review.scene().work != "Reading the recording")
    overview_s = time.perf_counter() - began_s
    print(
        f"open after {opened_s:.1f} s, overview after {overview_s:.1f} s; longest pause {window.longest_pause_s:.2f} s"
    )

    navigation = review.navigation
    whole_s = navigation.duration_s
    rates = {
        "zoom": window.frames_per_s(
            lambda share: navigation.show_around(whole_s / 2, whole_s / 1.35 ** (_ZOOM_NOTCHES * share))
        )
    }
    for length_s in (whole_s / 2, 45, 2):
        rates[f"pan over {length_s:g} s"] = window.frames_per_s(
            lambda share, length_s=length_s: navigation.show(
                whole_s / 4 + share * min(3 * length_s, whole_s / 4), length_s
            )
        )
    print("  frames a second:", ", ".join(f"{name} {rate:.0f}" for name, rate in rates.items()))

    navigation.select(Span(whole_s - 899, whole_s))
    review.follow()
    stretch_s = window.run_until(lambda: review.frame)
    course = ""
    if whole_s <= 3600:
        course = f", all episodes {window.run_until(lambda: not review.is_busy):.0f} s later"
    peak_mb = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    print(f"  15 min analysed in {stretch_s:.0f} s{course}; at most {peak_mb:.0f} MB")
    window.main.end_all()


def _measure_apart(title: str, path: Path) -> None:
    os.sync()  # or writing the file out would take a core from the measurement
    print(f"{title}: ", end="", flush=True)
    subprocess.run([sys.executable, "-m", "benchmarks.review", path], check=True)
    path.unlink()


def main() -> None:
    """Each file is measured in a process of its own, so that the peak of its memory is its own."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:] and Path(sys.argv[1]).is_file():
        measure(Path(sys.argv[1]))
        return
    from benchmarks.loads import bedside_patient
    from drivers.export import write_recording

    with bench() as folder:
        os.environ["TREMORSCOPE_HOME"] = str(folder)
        for hours in map(int, sys.argv[1:] or _DEFAULT_HOURS):
            write_as_recorded(3600 * hours, folder / "long.xdf")
            _measure_apart(f"{hours} h as recorded", folder / "long.xdf")
        write_recording(bedside_patient(3600), folder / "hour.edf")
        _measure_apart("1 h of EDF", folder / "hour.edf")


if __name__ == "__main__":
    main()
