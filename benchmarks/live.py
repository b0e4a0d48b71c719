"""The program in real time, through real LSL: `python -m benchmarks.live [PART...]`. Linux."""

import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path
from threading import Thread

import numpy as np
import psutil

import tremorscope
from benchmarks.harness import bench, started, timed
from benchmarks.loads import LOADS, labels, samples
from benchmarks.probe import Frame, read_log
from drivers.lsl.library import load
from tests.outlets import Sender, outlet
from tests.support import sine, until
from tests.trigger_box import TREMOR_HZ, run_loop

_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
_REPEATS = 5

_MONITOR_S = 50
"""Long enough for the analysis window to fill before the measured time begins."""
_DENSE_SETTLING_S = 35
"""The analysis window is full by then."""
_MEASURED_S = 20

_MODES = {"headless": ["--headless"], "with the window": []}
_TRACKED_HZ = 200
_TRACKED_S = 30
_TRACKER_SETTLING_S = 8


def _frames_of(folder: Path, *arguments: object) -> list[Frame]:
    """Run the command line under the probe, to its end."""
    log_path = folder / "log.json"
    with started("benchmarks.probe", log_path, *arguments, **_QUIET) as process:
        process.wait()
    return read_log(log_path).frames


def _python_s(*arguments: str) -> float:
    """The wall time of a fresh interpreter with those arguments."""
    return timed(lambda: subprocess.run([sys.executable, *arguments], check=True, **_QUIET), _REPEATS).seconds


def start(folder: Path) -> None:
    """The waits for the help, for the demo's first samples, and for a small analysis."""
    help_s = _python_s("-m", "tremorscope", "--help")
    numpy_s = _python_s("-c", "import numpy")
    print(f"--help: {help_s:.2f} s; importing NumPy: {numpy_s:.2f} s")

    began_s = time.time()
    frames = _frames_of(folder, "demo", "--duration", 3)
    first_with_samples = next(frame for frame in frames if frame.sample_s > 0)
    print(f"the demo's first frame with samples: {first_with_samples.wall_s - began_s:.2f} s")

    rate_hz = 1000
    noise = samples(2, rate_hz, seconds=30)
    emg, acc = noise.T + sine(np.arange(len(noise)) / rate_hz)
    analysis = timed(lambda: tremorscope.analyze({"emg": emg, "acc": acc}, rate_hz=rate_hz), _REPEATS)
    print(f"analyze, 30 s of two channels: {analysis.seconds:.3f} s")


def window(folder: Path) -> None:
    """The main window's frame rate, and how long a sample can wait to be shown."""
    with started("tremorscope", "simulate", "parkinson", "--lsl", **_QUIET):
        all_frames = _frames_of(folder, "monitor", "lsl", "--duration", _MONITOR_S)
    frames = [frame for frame in all_frames if frame.shown_s > all_frames[-1].shown_s - _MEASURED_S]
    cost_ms = 1e3 * np.median([frame.cost_s for frame in frames])
    # The sample that waits longest is the one that just missed the frame before.
    ages_ms = [1e3 * (frame.shown_s - before.sample_s) for before, frame in pairwise(frames)]
    print(
        f"window: {len(frames) / _MEASURED_S:.1f} frames a second, {cost_ms:.0f} ms each; "
        f"the oldest new sample of a frame is {np.median(ages_ms):.0f} ms old "
        f"(95%: {np.percentile(ages_ms, 95):.0f} ms)"
    )


def dense(folder: Path) -> None:
    """Whether a headless monitor keeps up with the largest load and records all of it, and on how many cores."""
    channels, rate_hz = LOADS["dense"]
    noise = samples(channels, rate_hz, seconds=10)
    recording = folder / "dense.xdf"
    results = folder / "dense.jsonl"

    def repeated_noise(times):
        return noise[np.rint(times * rate_hz).astype(int) % len(noise)]

    arguments = ["monitor", "lsl", "--headless", "--record", recording, "--jsonl", results]
    with (
        Sender(load(), "dense", rate_hz, labels(channels), signal=repeated_noise) as sender,
        started("tremorscope", *arguments, **_QUIET) as monitor,
    ):
        time.sleep(_DENSE_SETTLING_S)
        before_s = _processor_s(monitor.pid)
        time.sleep(_MEASURED_S)
        cores = (_processor_s(monitor.pid) - before_s) / _MEASURED_S
        sender.muted = True
        time.sleep(1)  # for the last samples to arrive

    sent = sum(len(chunk) for chunk in sender.sent)
    recorded = tremorscope.info(recording)["streams"][0]["samples"]
    hops = len(results.read_text().splitlines())
    sent_s = sent / rate_hz
    print(f"dense: {sent} samples sent, {recorded} recorded; {cores:.2f} cores; {hops} results in {sent_s:.0f} s")


def _processor_s(pid: int) -> float:
    used = psutil.Process(pid).cpu_times()
    return used.user + used.system


def tracker(folder: Path) -> None:
    """The delay from pushing a sample to pulling its tracked phase, without and with the main window."""
    lsl = load()
    for number, (mode, options) in enumerate(_MODES.items()):
        delays_s = _tracker_delays_s(lsl, f"hand{number}", options)
        median_ms, worst_ms = 1e3 * np.percentile(delays_s, [50, 99])
        print(f"tracker, {mode}: {median_ms:.1f} ms from push to pull (99%: {worst_ms:.1f} ms)")


def _tracker_delays_s(lsl, name: str, options: list[str]) -> list[float]:
    """Feed a monitor from an outlet of that name, and note how old each sample of its track is on arrival."""
    source = outlet(lsl, name, _TRACKED_HZ, ["acc"])
    delays_s = []
    with started("tremorscope", "monitor", f"lsl:{name}", "--track", "acc", "--publish", *options, **_QUIET):
        tracks = until(lambda: [info for info in lsl.resolve_streams(0.3) if "track" in info.name().lower()])
        inlet = lsl.StreamInlet(tracks[0])
        origin_s = lsl.local_clock()
        inlet.open_stream(timeout=5)
        pusher = Thread(target=_push_sine, args=(lsl, source, origin_s))
        pusher.start()
        while pusher.is_alive():
            _, stamp_s = inlet.pull_sample(timeout=0.1)
            if stamp_s and _TRACKER_SETTLING_S < stamp_s - origin_s < _TRACKED_S - 1:
                delays_s.append(lsl.local_clock() - stamp_s)
    return delays_s


def _push_sine(lsl, source, origin_s: float) -> None:
    """Push each sample by itself, at the time of its stamp."""
    for number in range(1, _TRACKED_S * _TRACKED_HZ):
        time_s = number / _TRACKED_HZ
        stamp_s = origin_s + time_s
        time.sleep(max(0.0, stamp_s - lsl.local_clock()))
        source.push_sample([float(sine(time_s))], stamp_s)


def pulses(folder: Path) -> None:
    """The phase that pulses meet on a wandering tremor, 50 ms after a pseudo-terminal gets them."""
    for mode, options in _MODES.items():
        loop = run_loop(load(), _TRACKED_S, *options)
        errors_deg = loop.errors_deg
        print(
            f"pulses, {mode}: {len(errors_deg)}, {np.abs(errors_deg).mean():.1f}° off on average "
            f"({errors_deg.mean():+.1f}° ± {errors_deg.std():.1f}°); last {loop.last_after_end_s:+.2f} s from the end"
        )
        on_sine = run_loop(load(), _TRACKED_S, *options, wander_hz=0).errors_deg / 360 / TREMOR_HZ * 1e3
        worst_ms = np.percentile(np.abs(on_sine - np.median(on_sine)), 99)
        print(
            f"  on a pure sine: {on_sine.mean():+.2f} ms late, jitter {on_sine.std():.2f} ms (99%: {worst_ms:.1f} ms)"
        )


PARTS = {"start": start, "window": window, "dense": dense, "tracker": tracker, "pulses": pulses}

if __name__ == "__main__":
    with bench() as scratch_folder:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](scratch_folder)
